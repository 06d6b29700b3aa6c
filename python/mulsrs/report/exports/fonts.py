"""Which installed fonts have the letters of a figure."""

from contextlib import suppress

from matplotlib import font_manager

from mulsrs.report.kit.drawing import FONTS

_BUNDLED_FONT = "DejaVu Sans"
_REGULAR_WEIGHT = 400
_PLACEHOLDER_FONT = "Last Resort"
"""It has a sign for every letter, and the letter itself for none."""

_files_tried: set[str] = set()


def fonts_for(text: str) -> tuple[list[str], set[str]]:
    """The families to set the text in, the page's own first; and the letters that none has."""
    families, missing = _known_fonts_for(text)
    if missing and _learn_new_fonts():
        return _known_fonts_for(text)
    return families, missing


def _known_fonts_for(text: str) -> tuple[list[str], set[str]]:
    files = _regular_faces()
    others = sorted(files, key=lambda name: ("Sans" not in name, "Mono" in name, name))
    families = []
    # With a Latin letter, so that even a figure without text gets a font.
    missing = set(text) | {"a"}
    for family in (name for name in (*FONTS, _BUNDLED_FONT, *others) if name in files):
        if found := _letters_in(files[family], missing):
            families.append(family)
            missing -= found
        if not missing:
            break
    return families, missing


def _regular_faces() -> dict[str, str]:
    """The file of each family's plainest face. Some Chinese fonts have none of regular weight."""

    def plainness(font: font_manager.FontEntry) -> tuple[bool, float]:
        weight = font_manager.weight_dict.get(str(font.weight), font.weight)
        return font.style == "normal", -abs(float(weight) - _REGULAR_WEIGHT)

    plainest_last = sorted(font_manager.fontManager.ttflist, key=plainness)
    return {font.name: font.fname for font in plainest_last if _PLACEHOLDER_FONT not in font.name}


def _letters_in(file: str, letters: set[str]) -> set[str]:
    try:
        font = font_manager.get_font(file)
    except (OSError, RuntimeError):  # it was removed after Matplotlib listed it
        return set()
    return {letter for letter in letters if font.get_char_index(ord(letter))}


def _learn_new_fonts() -> bool:
    """Matplotlib lists the fonts once and keeps the list on disk, so it misses later ones."""
    known = {font.fname for font in font_manager.fontManager.ttflist}
    new_files = set(font_manager.findSystemFonts()) - known - _files_tried
    _files_tried.update(new_files)
    for file in sorted(new_files):
        with suppress(OSError, RuntimeError, ValueError):  # such as a font of bitmaps
            font_manager.fontManager.addfont(file)
    return bool(new_files)
