"""Reading any of our JSON files, with a clear error for whatever is not in its format."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from mulsrs.errors import Fault, InputError
from mulsrs.plans.storage.json_node import JsonNode, MalformedError

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class StoredFormat:
    """`interpret` gets a file's root once its `format` is known, and may raise MalformedError."""

    newest: int
    max_megabytes: int
    remedy: str

    def read(self, file: Path, interpret: Callable[[JsonNode], T]) -> T:
        max_bytes = self.max_megabytes * 1_000_000
        try:
            with file.open("rb") as stream:
                content = stream.read(max_bytes + 1)
        except OSError as error:
            raise self.refusal(f"cannot be read ({error.strerror})", file) from None
        if len(content) > max_bytes:
            raise self.refusal(f"is larger than {self.max_megabytes} MB", file)
        return self.parse(content, str(file), interpret)

    def parse(self, text: str | bytes, name: str, interpret: Callable[[JsonNode], T]) -> T:
        """`name` is what an error calls the text."""
        root = JsonNode(self._decoded(text, name))
        try:
            self._check_version(root["format"], name)
            return interpret(root)
        except MalformedError as error:
            raise self.refusal(str(error), name) from None

    def refusal(self, problem: str, file: Path | str) -> InputError:
        return InputError(Fault(problem, self.remedy, str(file)))

    def _decoded(self, text: str | bytes, name: str) -> object:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            problem = f"is not valid JSON (line {error.lineno}, column {error.colno}: {error.msg})"
        except (ValueError, RecursionError):
            problem = "is not JSON text in UTF-8"
        raise self.refusal(problem, name)

    def _check_version(self, version: JsonNode, name: str) -> None:
        if version.whole() > self.newest:
            problem = f"has format {version.whole()}, and this mulsrs reads up to format"
            raise InputError(Fault(f"{problem} {self.newest}", "Upgrade mulsrs.", name))
        if version.whole() < 1:
            version.refuse(str(self.newest))
