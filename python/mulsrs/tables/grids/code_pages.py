"""Telling a code page from the text that it gives."""

import re

# ASCII, and the Greek letters and numerals that stand as symbols in any text.
_ANY_LANGUAGE = re.compile(r"[\0-\x7f\u0391-\u03c9\u2160-\u216b\u2460-\u2469]")
_WESTERN = re.compile("[À-ÏÑ-ÖØ-Üß-ïñ-öø-üœŒ€£°ºª«»·–—\u2018\u2019“”…\xa0]+")
# How UTF-8, or a Central European or Cyrillic code page, comes out when it is read as cp1252.
_MISREAD_AS_WESTERN = re.compile(
    "[ÂÃ][^\0-\x7fÇ]|[À-ÿ]{4}|[ìù][a-z]|[øØ][áéí]|(?<![A-Za-zÀ-ÿ])[À-ÿ]{2,}(?![A-Za-zÀ-ÿ])"
)
# The first bytes of GB 2312's punctuation and its 3,755 commonest characters.
_EVERYDAY_LEADS = {0xA1, 0xA3, *range(0xB0, 0xD8)}
_LEAST_GB2312_TRAIL = 0xA1
_LAST_HANGUL_LEAD = 0xC8  # Korean's code page has its syllables up to here
_LEAST_EVERYDAY_SHARE = 0.7
_ENOUGH_TO_TELL_KOREAN = 5  # distinct characters


def fitting_code_pages(data: bytes) -> list[str]:
    """The code pages under which the bytes read as the language that each is for."""
    tests = {"gbk": _is_chinese, "cp932": _is_japanese, "cp1252": _is_western}
    return [name for name, fits in tests.items() if fits(data)]


def _is_chinese(data: bytes) -> bool:
    """Mostly everyday characters, and not as likely to be Korean."""
    try:
        characters = "".join(set(data.decode("gb18030")))
    except UnicodeDecodeError:
        return False
    codes = [character.encode("gb18030") for character in _ANY_LANGUAGE.sub("", characters)]
    everyday = [
        code[0] for code in codes if code[0] in _EVERYDAY_LEADS and code[1] >= _LEAST_GB2312_TRAIL
    ]
    may_be_korean = len(everyday) >= _ENOUGH_TO_TELL_KOREAN and max(everyday) <= _LAST_HANGUL_LEAD
    return len(everyday) >= _LEAST_EVERYDAY_SHARE * len(codes) and not may_be_korean


def _is_japanese(data: bytes) -> bool:
    """Words with kana, and no half-width ones as other code pages give."""
    text = data.decode("cp932", "replace")
    return bool(re.search("[ぁ-ヶ]{2}", text)) and not re.search("[\uff61-\uff9f\ufffd]", text)


def _is_western(data: bytes) -> bool:
    """Latin words with the accents of Western Europe."""
    text = data.decode("cp1252", "replace")
    accents = "".join(character for character in set(text) if not character.isascii())
    return bool(_WESTERN.fullmatch(accents)) and not _MISREAD_AS_WESTERN.search(text)
