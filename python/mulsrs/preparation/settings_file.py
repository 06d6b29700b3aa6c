"""Adding figures to a case.toml, which keeps its user's values and comments."""

from collections.abc import Mapping
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from mulsrs.case import SourcedValue, Value


class SettingsFile:
    def __init__(self, text: str) -> None:
        self._document = tomlkit.parse(text if text.endswith("\n") or not text else text + "\n")

    def __str__(self) -> str:
        return tomlkit.dumps(self._document)

    def has(self, key: str) -> bool:
        section, name = self._place(key)
        return section is not None and name in section

    def has_as_written(self, key: str, figure: SourcedValue) -> bool:
        """Whether the value and its comment are still as `put` wrote this figure."""
        if not self.has(key):
            return False
        section, name = self._place(key)
        trivia = getattr(section[name], "trivia", None)
        comment = trivia.comment if trivia else ""
        return bool(section[name] == figure.value) and comment == f"# {figure.source}"

    def put(self, key: str, value: Value, comment: str = "") -> None:
        """Without a comment, any that the key has stays."""
        section, name = self._place(key)
        if section is None:
            section = self._document[key.partition(".")[0]] = tomlkit.table()
        item = tomlkit.item(value)
        if comment and not isinstance(section, InlineTable):
            item.comment(comment)
        section[name] = item

    def _place(self, key: str) -> tuple[Any, str]:
        """The section, if it is there, and the name in it; both in the file's own letter case."""
        section_name, _, name = key.rpartition(".")
        section: Any = self._document
        if section_name:
            section = section.get(_as_spelled(section_name, section))
        return section, _as_spelled(name, section or {})


def _as_spelled(name: str, section: Mapping[str, object]) -> str:
    return next((key for key in section if key.lower() == name), name)
