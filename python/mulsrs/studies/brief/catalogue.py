"""The brief's words in one language. Each file in `catalogues/` is a language."""

import tomllib
from collections.abc import Iterable, Mapping
from importlib.resources import files
from typing import Any

from mulsrs import words
from mulsrs.errors import Fault, InputError

_FOLDER = files(__package__) / "catalogues"
_SUFFIX = ".toml"


def languages() -> list[str]:
    names = (file.name for file in _FOLDER.iterdir())
    return sorted(name.removesuffix(_SUFFIX) for name in names if name.endswith(_SUFFIX))


def check_language(language: str) -> None:
    if language not in languages():
        problem = f"the brief has no words in {language!r}"
        raise InputError(Fault(problem, f"Use {' or '.join(languages())}."))


class Translator:
    def __init__(self, language: str, currency: str = "") -> None:
        check_language(language)
        self.language = language
        self.entries = tomllib.loads((_FOLDER / f"{language}{_SUFFIX}").read_text("utf-8"))
        self._currency = currency
        marks = self.entries["marks"]
        self._marks = str.maketrans({",": marks["thousands"], ".": marks["decimal"], "-": "−"})

    def __call__(self, key: str, **values: object) -> str:
        """The entry with a dotted key, with its gaps filled."""
        return str(self._entry(key)).format(**values)

    def counted(self, key: str, count: int) -> str:
        """From an entry with the form `other`, and `one` if the language has it."""
        forms: Mapping[str, str] = self._entry(key)
        form = forms.get("one" if count == 1 else "other", forms["other"])
        return form.format(count=self.whole(count))

    def series(self, items: Iterable[str]) -> str:
        *most, last = items
        if not most:
            return last
        return self("marks.series", most=self("marks.comma").join(most), last=last)

    def sentences(self, sentences: Iterable[str]) -> str:
        return self("marks.between_sentences").join(filter(None, sentences))

    def whole(self, value: float) -> str:
        return f"{value:z,.0f}".translate(self._marks)

    def amount(self, value: float) -> str:
        return words.amount(value).translate(self._marks)

    def price(self, value: float) -> str:
        """Without the currency."""
        return words.money("", value).translate(self._marks) if value else "0"

    def money(self, value: float) -> str:
        return self("marks.money", sum=self.price(value), currency=self._currency).strip()

    def percent(self, share: float, decimals: int = 0) -> str:
        return words.percent(share, decimals).translate(self._marks)

    def _entry(self, key: str) -> Any:
        entry = self.entries
        for name in key.split("."):
            entry = entry[name]
        return entry
