"""A study's folder: `study.json` says what is studied, and `runs/` has a file for each run."""

import json
from pathlib import Path
from typing import Any

from mulsrs.errors import Fault, InputError
from mulsrs.files import write_text
from mulsrs.plans import door_to_door
from mulsrs.studies.runs.fingerprint import digest
from mulsrs.studies.runs.job import Outcome

FORMAT = 2
"""Format 2 is door to door's alone, so that earlier releases still resume every other study."""
_RECORD = "study.json"
_REMEDY = "Choose another folder, or delete this one to start afresh."
_UNREADABLE = (OSError, ValueError, KeyError, TypeError)


def plan_name(number: int) -> str:
    """Where in a study's folder the plan of a run is."""
    return f"plans/{number:04}.json"


def holds_study(folder: Path) -> bool:
    return (folder / _RECORD).exists()


def stored_identity(folder: Path) -> dict[str, Any]:
    """What the folder's study was made with. Empty if it holds none."""
    record = folder / _RECORD
    if not record.exists():
        return {}
    try:
        stored = json.loads(record.read_bytes())
        if stored["format"] <= FORMAT:
            return dict(stored["study"])
    except _UNREADABLE:
        raise InputError(Fault("is not the record of a study", _REMEDY, str(record))) from None
    problem = f"has format {stored['format']}, and this mulsrs reads up to format {FORMAT}"
    raise InputError(Fault(problem, "Upgrade mulsrs.", str(record)))


class Store:
    """The runs of one study. It refuses a folder that holds another's."""

    def __init__(self, folder: Path, identity: dict[str, Any]) -> None:
        self._folder = folder
        # An option that is not given is not recorded, so a new one leaves old studies as they are.
        given = {key: value for key, value in identity.items() if value not in (None, {}, [])}
        self._identity = json.loads(json.dumps(given, default=lambda number: number.item()))
        self._digest = digest(self._identity)
        self._record = folder / _RECORD
        if self._record.exists():
            self._refuse_another_study()

    def finished(self, count: int) -> dict[int, Outcome]:
        """The runs that need not be made again."""
        stored = ((number, self._read(number)) for number in range(1, count + 1))
        return {number: outcome for number, outcome in stored if outcome and outcome.settled}

    def plan_json(self, number: int) -> str | None:
        """None if the run's plan is missing or damaged."""
        try:
            text = (self._folder / plan_name(number)).read_text(encoding="utf-8")
            json.loads(text)
        except _UNREADABLE:
            return None
        return text

    def claim(self) -> None:
        """Marks the folder as this study's."""
        is_door_to_door = self._identity.get("scenario") == door_to_door.SCENARIO
        record = {"format": FORMAT if is_door_to_door else 1, "study": self._identity}
        write_text(self._record, json.dumps(record, indent=2, ensure_ascii=False) + "\n")

    def add(self, number: int, outcome: Outcome) -> None:
        if outcome.plan_json:
            write_text(self._folder / plan_name(number), outcome.plan_json)
        record = {
            "study": self._digest,
            "run": number,
            "version": outcome.version,
            "error": outcome.error,
            "settled": outcome.settled,
            "figures": outcome.figures,
        }
        write_text(self._run_file(number), json.dumps(record) + "\n")

    def _run_file(self, number: int) -> Path:
        return self._folder / "runs" / f"{number:04}.json"

    def _read(self, number: int) -> Outcome | None:
        """None if the run's file is missing or damaged, so that the run is made again."""
        file = self._run_file(number)
        try:
            record = json.loads(file.read_bytes())
            is_ours = record["study"] == self._digest and record["run"] == number
            outcome = Outcome(
                figures=dict(record["figures"]),
                error=record["error"],
                settled=record["settled"],
                version=record["version"],
            )
        except _UNREADABLE:
            return None
        if not is_ours:
            raise InputError(Fault("is a run of another study", _REMEDY, str(file)))
        return outcome

    def _refuse_another_study(self) -> None:
        theirs = stored_identity(self._folder)
        ours = self._identity
        changed = [key for key in theirs | ours if theirs.get(key) != ours.get(key)]
        if not changed:
            return
        if "kind" in changed:
            other = f"a {theirs.get('kind')} study"
        else:
            other = f"a study that differs in its {', '.join(changed)}"
        raise InputError(Fault(f"holds the runs of {other}", _REMEDY, str(self._folder)))
