"""The page of a case that has no plan yet."""

from collections.abc import Sequence

import polars as pl

from mulsrs.case import SCHEMAS, Case
from mulsrs.report.case.findings import Finding
from mulsrs.report.case.map import case_map
from mulsrs.report.kit import Block, Notes, Page, PageColumn, Paragraph, Section, Table, amount
from mulsrs.words import counted, series


def case_page(case: Case, findings: Sequence[Finding]) -> Page:
    lead = Paragraph(case_overview(case, findings), lead=True)
    notes = Notes("Notes", case.notes) if case.notes else None
    blocks: list[Block | None] = [lead, case_map(case, findings), _findings_table(findings), notes]
    return Page(case.name, "The case, without a plan", [Section("", blocks)])


def case_overview(case: Case, findings: Sequence[Finding]) -> str:
    """What is drawn, what a plan would still need, and how much is wrong or suspect."""
    tables = case._origin.files
    sizes = {
        "line": case.lines.height,
        "station": case.stations.height,
        "depot": case.depots.height,
        "customer": case.customers.height,
        "terminal": case.terminals.height if "terminals" in tables else 0,
    }
    drawn = [counted(size, noun) for noun, size in sizes.items() if size]
    if parcels := float(case.demand["parcels"].sum()):
        drawn.append(f"{amount(parcels)} parcels a day")
    sentences = [f"{series(drawn)}."]

    faults = sum(finding.is_fault for finding in findings)
    sentences.append(f"{counted(faults, 'fault')}, {counted(len(findings) - faults, 'warning')}.")
    if faults:
        sentences.append("What a fault makes unusable is neither drawn nor counted.")
    lacking = [name for name, schema in SCHEMAS.items() if schema.required and name not in tables]
    if lacking:
        sentences.append(f"A plan still needs {series(lacking)}.")
    return " ".join(sentences)


def _findings_table(findings: Sequence[Finding]) -> Table | None:
    rows = [
        {
            "mark": f"!{number}" if finding.places else "",
            "kind": "Fault" if finding.is_fault else "Warning",
            "text": str(finding.fault),
        }
        for number, finding in enumerate(findings, 1)
    ]
    if not rows:
        return None
    columns = [
        PageColumn("mark", "On the map"),
        PageColumn("kind", "Kind"),
        PageColumn("text", "Finding"),
    ]
    caption = "A fault must be corrected before the case can be planned. A warning may be harmless."
    frame = pl.DataFrame(rows)
    return Table("findings", "Faults and warnings", frame, columns, caption, sortable=False)
