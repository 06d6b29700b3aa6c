"""Planning the latest edits, one run at a time: an answer at once, and then better ones."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

from mulsrs.case import Case
from mulsrs.errors import InfeasibleError
from mulsrs.plans import Interrupted
from mulsrs.solver import solve_any
from mulsrs.workbench.edits import Edits
from mulsrs.workbench.failures import failure_message
from mulsrs.workbench.families import AnyPlan, Try

_SECONDS_TO_WIND_DOWN = 10
_ANSWERS_REMEMBERED = 12


@dataclass(frozen=True, eq=False)
class Question:
    case: Case
    """With the edits applied."""
    edits: Edits
    known: AnyPlan | None = None
    """A plan for just this case and these choices, to show at once and then improve."""
    is_settled: bool = False
    """Whether the known plan is to stay as it is."""
    cancel: threading.Event = field(default_factory=threading.Event)


@dataclass(frozen=True, eq=False)
class Answer:
    question: Question
    plan: AnyPlan
    before: AnyPlan | None
    """The last answer to an earlier question."""
    is_final: bool


@dataclass(frozen=True)
class Status:
    phase: Literal["planning", "improving", "done", "failed"] = "planning"
    stage: str = ""
    share: float = 0.0
    fault: str = ""


class Replanner:
    """Its one thread calls `on_answer` with each better plan, and `on_status` as a run goes on."""

    def __init__(
        self,
        on_answer: Callable[[Answer], None],
        on_status: Callable[[Question, Status], None],
        threads: int | None,
    ) -> None:
        self._on_answer = on_answer
        self._on_status = on_status
        self._threads = threads
        self._latest: Question | None = None
        self._is_waiting = False
        self._is_closed = False
        self._wake = threading.Condition()
        self._answers: list[Answer] = []  # the newest last
        self._starts: dict[str, AnyPlan] = {}  # by scenario
        self._thread = threading.Thread(target=self._work, name="replanner", daemon=True)
        self._thread.start()

    def ask(self, question: Question) -> None:
        """Cancels the run under way, and takes the place of any question that waits."""
        with self._wake:
            self._cancel()
            self._latest = question
            self._is_waiting = True
            self._wake.notify()

    def close(self) -> None:
        with self._wake:
            self._cancel()
            self._is_closed = True
            self._wake.notify()
        self._thread.join(_SECONDS_TO_WIND_DOWN)

    def _cancel(self) -> None:
        if self._latest:
            self._latest.cancel.set()

    def _next_question(self) -> Question | None:
        with self._wake:
            self._wake.wait_for(lambda: self._is_waiting or self._is_closed)
            self._is_waiting = False
            return None if self._is_closed else self._latest

    def _work(self) -> None:
        while question := self._next_question():
            try:
                self._answer(question)
                self._on_status(question, Status("done"))
            except Interrupted:
                continue  # a newer question waits
            except BaseException as error:  # a panic in Rust is no Exception
                self._on_status(question, Status("failed", fault=failure_message(error)))

    def _answer(self, question: Question) -> None:
        """Edits that come back, as after an undo, get back the plan that they had."""
        before = self._answers[-1].plan if self._answers else None
        earlier = next((one for one in self._answers if one.question.edits == question.edits), None)
        best = earlier.plan if earlier else question.known
        family = question.edits.family
        tries = family.tries
        if best:
            is_final = earlier.is_final if earlier else question.is_settled
            self._give(Answer(question, best, before, is_final))
            tries = () if is_final else tries[1:]
        for attempt in tries:
            is_final = attempt is tries[-1]
            try:
                found = self._search(question, attempt, has_answer=best is not None)
            except InfeasibleError:
                if is_final:
                    raise
                continue  # a longer search may find a plan
            best = family.better_of(best, found) if best else found
            self._give(Answer(question, best, before, is_final))

    def _give(self, answer: Answer) -> None:
        if answer.question.cancel.is_set():
            raise Interrupted
        others = [one for one in self._answers if one.question.edits != answer.question.edits]
        self._answers = [*others, answer][-_ANSWERS_REMEMBERED:]
        self._starts[answer.plan.scenario] = answer.plan
        self._on_answer(answer)

    def _search(self, question: Question, attempt: Try, has_answer: bool) -> AnyPlan:
        status = Status("improving" if has_answer else "planning")

        def report(stage: str, share: float) -> None:
            self._on_status(question, replace(status, stage=stage, share=share))

        if question.cancel.is_set():
            raise Interrupted
        edits = question.edits
        return solve_any(
            question.case,
            edits.options(threads=self._threads, time_limit=attempt.time_limit),
            start=self._starts.get(edits.scenario),
            progress=report,
            cancel=question.cancel,
            **attempt.switches,
        )
