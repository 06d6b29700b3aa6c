"""Named variants, each in a numbered folder with its edits, its case and its plan."""

import json
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from mulsrs.case import Case, load
from mulsrs.errors import Fault, InputError
from mulsrs.files import FolderLock, explaining_failure, write_text
from mulsrs.plans import JsonNode, StoredFormat, check_folder, load_any_plan
from mulsrs.report.maps import BASE_MAP_FILE
from mulsrs.studies.case_files import write_case
from mulsrs.tables import quoted
from mulsrs.workbench.edits import Edits, read_edits
from mulsrs.workbench.families import AnyPlan

FORMAT = 2
_FILE = "variant.json"
_STORED = StoredFormat(
    newest=FORMAT,
    max_megabytes=5,
    remedy="The variant is left out. Restore the file, or delete its folder.",
)
_MOST_LETTERS = 80
_HEADING = "# A variant from the workbench of mulsrs. Its edits of settings are in its plan.\n"


@dataclass(frozen=True, kw_only=True)
class Variant:
    folder: Path
    name: str
    edits: Edits
    words: Mapping[str, str]
    """The edits in words."""
    outcome: str
    case_digest: str
    """Of the user's case when the variant was kept."""

    @property
    def number(self) -> int:
        return int(self.folder.name)

    @property
    def case_folder(self) -> Path:
        return self.folder / "case"

    def load_plan(self) -> AnyPlan:
        return plan_in(self.folder)


def plan_in(folder: Path) -> AnyPlan:
    """The checked plan of the variant in this folder."""
    return load_any_plan(load(folder / "case"), folder / "plan.json")


def default_folder(case: Case) -> Path:
    """out/workbench/CASE, below the current folder or, if that is the case's, beside it."""
    source = case.source.resolve() if case.source else Path("case")
    home = source.parent if Path.cwd().resolve().is_relative_to(source) else Path()
    return home / "out" / "workbench" / source.name


class Variants:
    def __init__(self, folder: Path, case: Case) -> None:
        """Reads those that the folder has, and is its only writer until `close`.

        `faults` tells of any that cannot be read.
        """
        check_folder(folder, case)
        if case.source and folder.resolve().is_relative_to(case.source.resolve()):
            problem = "lies inside the case, which the workbench never writes to"
            raise InputError(Fault(problem, "Give another folder as --out.", str(folder)))
        self._lock = FolderLock(folder, "a workbench")
        self._folder = folder.absolute() / "variants"
        self._last_number = 0
        self._by_number: dict[int, Variant] = {}
        self.faults: list[str] = []
        for number in self._numbers_in_use():
            try:
                self._by_number[number] = _read(self._folder / str(number))
            except InputError as error:
                self.faults.append(str(error))

    def close(self) -> None:
        self._lock.close()

    def all(self) -> list[Variant]:
        return list(self._by_number.values())

    def numbered(self, number: int) -> Variant:
        if number not in self._by_number:
            raise InputError("There is no such variant. It may have been removed.")
        return self._by_number[number]

    def keep(self, draft: Variant, case: Case, plan: AnyPlan) -> None:
        """Writes all of a variant, or nothing. `case` is the plan's, without its overrides."""
        self._check_name(draft.name)
        with explaining_failure(self._folder):
            self._folder.mkdir(parents=True, exist_ok=True)
            with self._scratch() as scratch:
                stage = Path(scratch, "variant")
                _write(draft, case, plan, stage)
                # Never a removed variant's, which a page may still show.
                number = max([self._last_number, *self._numbers_in_use()]) + 1
                folder = stage.rename(self._folder / str(number))
        self._by_number[number] = _read(folder)

    def remove(self, variant: Variant) -> None:
        with explaining_failure(variant.folder), self._scratch() as scratch:
            variant.folder.rename(Path(scratch, "variant"))  # so that no half of it can stay
        self._last_number = max(self._last_number, variant.number)
        del self._by_number[variant.number]

    def _scratch(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(prefix=".", dir=self._folder)

    def _numbers_in_use(self) -> list[int]:
        names = [folder.name for folder in self._folder.glob("[1-9]*")]
        return sorted(int(name) for name in names if name.isascii() and name.isdigit())

    def _check_name(self, name: str) -> None:
        if not 0 < len(name) <= _MOST_LETTERS:
            raise InputError(f"Give the variant a name of 1 to {_MOST_LETTERS} letters.")
        if any(variant.name == name for variant in self.all()):
            raise InputError(f"A variant is already called {quoted(name)}. Choose another name.")


def _write(variant: Variant, case: Case, plan: AnyPlan, folder: Path) -> None:
    write_case(case, folder / "case", _HEADING)
    if case.source:
        home = case.source if case.source.is_dir() else case.source.parent
        if (home / BASE_MAP_FILE).is_file():
            shutil.copyfile(home / BASE_MAP_FILE, folder / "case" / BASE_MAP_FILE)
    write_text(folder / "plan.json", variant.edits.family.plan_json(plan))
    document = {
        "format": FORMAT,
        "name": variant.name,
        "edits": variant.edits.to_json(),
        "words": variant.words,
        "outcome": variant.outcome,
        "case_digest": variant.case_digest,
    }
    write_text(folder / _FILE, json.dumps(document, indent=2, ensure_ascii=False) + "\n")
    plan_in(folder)  # what could not be opened again is not reported as kept


def _read(folder: Path) -> Variant:
    def variant(root: JsonNode) -> Variant:
        return Variant(
            folder=folder,
            name=root["name"].text(),
            edits=read_edits(root["edits"]),
            words={subject: text.text() for subject, text in root["words"].entries()},
            outcome=root["outcome"].text(),
            case_digest=root["case_digest"].text(),
        )

    return _STORED.read(folder / _FILE, variant)
