"""A study's folder: `study.json` says what is studied, and `runs/` holds one file for each finished run."""

import json
from pathlib import Path
from typing import Any

from mulsrs.errors import Fault, InputError
from mulsrs.files import write_text
from mulsrs.studies.runs.fingerprint import digest
from mulsrs.studies.runs.job import Outcome

FORMAT = 1
_REMEDY = "Choose another folder, or delete this one to start afresh."


class Store:
    """The runs of one study. It refuses a folder that holds another's."""

    def __init__(self, folder: Path, identity: dict[str, Any]) -> None:
        self._folder = folder
        # An option that is not given is not recorded, so that a new option leaves old studies as they are.
        given = {key: value for key, value in identity.items() if value not in (None, {}, [])}
        self._identity = json.loads(json.dumps(given, default=lambda number: number.item()))
        self._digest = digest(self._identity)
        self._manifest = folder / "study.json"
        if self._manifest.exists():
            self._refuse_another_study()

    def finished(self, count: int) -> dict[int, Outcome]:
        """The runs that need not be made again."""
        outcomes = {number: self._read(number) for number in range(1, count + 1)}
        return {
            number: outcome for number, outcome in outcomes.items() if outcome and outcome.settled
        }

    def claim(self) -> None:
        """Marks the folder as this study's."""
        text = json.dumps({"format": FORMAT, "study": self._identity}, indent=2, ensure_ascii=False)
        write_text(self._manifest, f"{text}\n")

    def add(self, number: int, outcome: Outcome) -> None:
        if outcome.plan_json:
            write_text(self._file("plans", number), outcome.plan_json)
        record = {
            "study": self._digest,
            "run": number,
            "version": outcome.version,
            "error": outcome.error,
            "settled": outcome.settled,
            "figures": outcome.figures,
        }
        write_text(self._file("runs", number), json.dumps(record) + "\n")

    def _file(self, kind: str, number: int) -> Path:
        return self._folder / kind / f"{number:04}.json"

    def _read(self, number: int) -> Outcome | None:
        file = self._file("runs", number)
        try:
            record = json.loads(file.read_bytes())
            owner = record["study"], record["run"]
            outcome = Outcome(
                dict(record["figures"]), None, record["error"], record["settled"], record["version"]
            )
        except (OSError, ValueError, KeyError, TypeError):
            return None  # missing or damaged: the run is made again
        if owner != (self._digest, number):
            raise InputError(Fault("is a run of another study", _REMEDY, str(file)))
        return outcome

    def _refuse_another_study(self) -> None:
        try:
            stored = json.loads(self._manifest.read_bytes())
            if stored["format"] > FORMAT:
                problem = (
                    f"has format {stored['format']}, and this mulsrs reads up to format {FORMAT}"
                )
                raise InputError(Fault(problem, "Upgrade mulsrs.", str(self._manifest)))
            theirs = dict(stored["study"])
        except InputError:
            raise
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(
                Fault("is not the record of a study", _REMEDY, str(self._manifest))
            ) from None
        if changed := [
            key for key in theirs | self._identity if theirs.get(key) != self._identity.get(key)
        ]:
            what = (
                f"a {theirs.get('kind')} study"
                if "kind" in changed
                else f"a study that differs in its {', '.join(changed)}"
            )
            raise InputError(Fault(f"holds the runs of {what}", _REMEDY, str(self._folder)))
