"""How every study's page opens."""

from collections.abc import Sequence

from mulsrs.case import Case
from mulsrs.report import case_warnings
from mulsrs.report.kit import Block, Notes, Paragraph, Section

Findings = Sequence[tuple[str, str]]
"""Sentences, each with the label that it has in a summary."""

VERDICT = "Verdict"


def opening(case: Case, findings: Findings, *key_figures: Block | None) -> Section:
    """The case's warnings, on which all else may hang; the verdict; and the other findings."""
    verdicts = [Paragraph(text, lead=True) for label, text in findings if label == VERDICT]
    others = [f"{label}: {text}" for label, text in findings if text and label != VERDICT]
    blocks = [
        case_warnings(case),
        *verdicts,
        *key_figures,
        Notes("In short", others),
    ]
    return Section("", blocks)


def left_out(omissions: Sequence[str]) -> Findings:
    """What the model leaves out, if its verdicts must say so."""
    return [("Left out", f"The model leaves out {'; '.join(omissions)}.")] if omissions else []


def notes(*sentences: str) -> Findings:
    return [("Note", sentence) for sentence in sentences]
