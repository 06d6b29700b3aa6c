"""What can be done with kept variants: compare, export, study and remove them."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any

from mulsrs.case import Case
from mulsrs.errors import InputError
from mulsrs.studies.runs import case_digest
from mulsrs.workbench.edited_case import with_edited_tables
from mulsrs.workbench.export import Export, export
from mulsrs.workbench.replanner import Answer
from mulsrs.workbench.studies import STUDIES, StudyRun, report_of
from mulsrs.workbench.variants import Variant, Variants
from mulsrs.workbench.views import comparison_view
from mulsrs.workbench.wording import edits_in_words


class Shelf:
    def __init__(
        self, case: Case, folder: Path, threads: int | None, on_change: Callable[[], None]
    ) -> None:
        self.variants = Variants(folder, case)
        self._case = case
        self._folder = folder
        self._threads = threads
        self._on_change = on_change
        self._runs: dict[tuple[int, str], StudyRun] = {}
        self._lock = threading.Lock()

    @cached_property
    def _case_digest(self) -> str:
        return case_digest(self._case)

    def state(self) -> list[dict[str, Any]]:
        return [self._state_of(variant) for variant in self.variants.all()]

    def is_current(self, variant: Variant) -> bool:
        """Whether the user's case is still as it was when the variant was kept."""
        return variant.case_digest == self._case_digest

    def keep(self, name: str, answer: Answer) -> None:
        edits = answer.question.edits
        draft = Variant(
            folder=Path(),
            name=" ".join(name.split()),
            edits=edits,
            words=edits_in_words(self._case, answer.question.case, edits),
            outcome=edits.family.outcome(answer.plan),
            case_digest=self._case_digest,
        )
        with self._lock:
            self.variants.keep(draft, with_edited_tables(self._case, edits), answer.plan)
        self._on_change()

    def remove(self, number: int) -> None:
        with self._lock:
            variant = self.variants.numbered(number)
            for kind in STUDIES:
                if run := self._runs.pop((number, kind), None):
                    run.stop()
            self.variants.remove(variant)
        self._on_change()

    def compare(self, first_number: int, second_number: int) -> str:
        first = self.variants.numbered(first_number)
        second = self.variants.numbered(second_number)
        if first.name == second.name:
            raise InputError("Choose two different variants.")
        return comparison_view(first, second, (first.load_plan(), second.load_plan()))

    def export(self, number: int) -> Export:
        with self._lock:
            return export(self.variants.numbered(number), self._folder / "exports")

    def start_study(self, number: int, kind: str, values: Mapping[str, str]) -> None:
        """A field that is not given has its default."""
        kinds = self.variants.numbered(number).edits.family.studies
        if kind not in kinds:
            raise InputError(f"The studies are {', '.join(kinds)}.")
        given = {field.key: values.get(field.key, field.value) for field in STUDIES[kind].fields}
        with self._lock:
            variant = self.variants.numbered(number)
            if any(run.is_running for run in self._runs.values()):
                raise InputError("A study is running, and uses every core. Wait, or stop it.")
            run = StudyRun(variant, kind, given, self._threads, self._on_change)
            self._runs[number, kind] = run
        self._on_change()

    def stop_studies(self) -> None:
        for run in list(self._runs.values()):
            run.stop()

    def close(self) -> None:
        """Ends its studies, and leaves the folder to the next workbench."""
        self.stop_studies()
        with self._lock:
            self.variants.close()

    def report(self, number: int, kind: str) -> Path | None:
        """The path is made of what is known here, never of what a request says."""
        known = {
            (variant.number, study): report_of(variant, study)
            for variant in self.variants.all()
            for study in STUDIES
        }
        path = known.get((number, kind))
        return path if path and path.is_file() else None

    def _state_of(self, variant: Variant) -> dict[str, Any]:
        studies = {}
        for kind in variant.edits.family.studies:
            run = self._runs.get((variant.number, kind))
            status = asdict(run.status) if run else {}
            studies[kind] = status | {"hasReport": report_of(variant, kind).is_file()}
        return {
            "number": variant.number,
            "name": variant.name,
            "words": list(variant.words.items()),
            "outcome": variant.outcome,
            "isOfAnEarlierCase": not self.is_current(variant),
            "studies": studies,
        }
