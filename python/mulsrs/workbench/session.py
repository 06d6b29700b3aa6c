"""The state of a workbench: the edits with their history, the run, and its latest answer."""

import threading
from dataclasses import asdict, dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from mulsrs.case import Case
from mulsrs.errors import InputError
from mulsrs.plans import JsonNode
from mulsrs.workbench.edited_case import edited_case
from mulsrs.workbench.edits import Edits
from mulsrs.workbench.families import AnyPlan, families_for
from mulsrs.workbench.form import form_of, sites_of
from mulsrs.workbench.replanner import Answer, Question, Replanner, Status
from mulsrs.workbench.shelf import Shelf
from mulsrs.workbench.studies import STUDIES
from mulsrs.workbench.views import answer_view
from mulsrs.workbench.wording import edits_in_words


@dataclass(frozen=True)
class _Shown:
    number: int
    answer: Answer
    view: dict[str, Any]


class Session:
    """Any thread may call it. `revision` changes whenever `state()` does."""

    def __init__(
        self, case: Case, folder: Path, threads: int | None = None, plan: AnyPlan | None = None
    ) -> None:
        """`plan`, of this case, is shown first and as it is. Its options are the first edits."""
        self._saved = (Edits.of_plan(plan), plan) if plan else None
        first_edits = self._saved[0] if self._saved else Edits(scenario=case.scenario)
        edited_case(case, first_edits)  # refuses them before the folder is taken
        self.revision = 0
        self.is_closed = False
        self.shelf = Shelf(case, folder, threads, self._note_change)
        self._case = case
        self.folder = folder
        self._revisions = count(1)
        self._lock = threading.RLock()
        self._undone: list[Edits] = []
        self._earlier: list[Edits] = []
        self._shown: _Shown | None = None
        self._replanner = Replanner(self._show, self._note_status, threads)
        self._ask(first_edits)

    def description(self) -> dict[str, Any]:
        """What stays the same while the workbench runs."""
        families = families_for(self._case)
        studies = [
            {
                "kind": kind,
                "title": study.title,
                "fields": list(map(asdict, study.fields)),
                "scenarios": [name for name, one in families.items() if kind in one.studies],
            }
            for kind, study in STUDIES.items()
        ]
        return {
            "name": self._case.name,
            "notes": self._case.notes,
            "folder": str(self.folder),
            "faults": self.shelf.variants.faults,
            "form": form_of(self._case),
            "sites": sites_of(self._case),
            "studies": [study for study in studies if study["scenarios"]],
        }

    def state(self) -> dict[str, Any]:
        with self._lock:
            state = {
                "revision": self.revision,
                "isClosed": self.is_closed,
                "edits": self._question.edits.to_json(),
                "words": list(self._words.items()),
                "canUndo": bool(self._earlier),
                "canRedo": bool(self._undone),
                "run": asdict(self._status),
                "answer": self._shown.number if self._shown else 0,
                "isAnswered": self._current_answer() is not None,
            }
        return state | {"variants": self.shelf.state()}

    def answer(self) -> dict[str, Any]:
        """The latest, which may be to earlier edits."""
        shown = self._shown
        if shown is None:
            raise InputError("There is no plan yet.")
        return shown.view | {"number": shown.number}

    def edit(self, change: JsonNode) -> None:
        with self._lock:
            self._go_to(self._question.edits.changed(change))

    def reset(self) -> None:
        self._go_to(Edits(scenario=self._case.scenario))

    def open_variant(self, number: int) -> None:
        variant = self.shelf.variants.numbered(number)
        self._go_to(variant.edits, variant.load_plan() if self.shelf.is_current(variant) else None)

    def undo(self) -> None:
        self._step(self._earlier, self._undone)

    def redo(self) -> None:
        self._step(self._undone, self._earlier)

    def keep(self, name: str) -> None:
        """Keeps the edits with their best plan so far."""
        with self._lock:
            answer = self._current_answer()
        if answer is None:
            raise InputError("These edits have no plan yet, so there is nothing to keep.")
        self.shelf.keep(name, answer)

    def close(self) -> None:
        """Ends every run."""
        if self.is_closed:
            return
        self.is_closed = True
        self._note_change()
        self.shelf.close()
        self._replanner.close()

    def _go_to(self, edits: Edits, known: AnyPlan | None = None) -> None:
        with self._lock:
            current = self._question.edits
            if edits != current:
                self._ask(edits, known)
                self._earlier.append(current)
                self._undone.clear()

    def _step(self, source: list[Edits], target: list[Edits]) -> None:
        with self._lock:
            if source:
                target.append(self._question.edits)
                self._ask(source.pop())

    def _ask(self, edits: Edits, known: AnyPlan | None = None) -> None:
        """Edits that cannot be made raise InputError, and change nothing."""
        question = Question(edited_case(self._case, edits), edits, known)
        if self._saved and edits == self._saved[0] and known is None:
            question = replace(question, known=self._saved[1], is_settled=True)
        self._words = edits_in_words(self._case, question.case, edits)
        self._question = question
        self._status = Status()
        self._replanner.ask(question)
        self._note_change()

    def _current_answer(self) -> Answer | None:
        if self._shown and self._shown.answer.question is self._question:
            return self._shown.answer
        return None

    def _show(self, answer: Answer) -> None:
        view = answer_view(answer)
        with self._lock:
            if answer.question is self._question:
                number = self._shown.number + 1 if self._shown else 1
                self._shown = _Shown(number, answer, view)
                self._note_change()

    def _note_status(self, question: Question, status: Status) -> None:
        with self._lock:
            if question is self._question:
                self._status = status
                self._note_change()

    def _note_change(self) -> None:
        self.revision = next(self._revisions)
