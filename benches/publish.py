"""Writes the saved figures into the docs: `python -m benches.publish`.

A page asks for them with `<!-- figures: test_this test_that -->`, and all from there to
`<!-- end -->` is replaced. A block for whose benches no figure is saved stays as it is.
"""

import math
import re
from collections import defaultdict

from benches import results
from mulsrs.files import write_text

BLOCK = re.compile(r"(?P<start><!-- figures: (?P<benches>[\w\s]+?) -->).*?<!-- end -->", re.DOTALL)


def cell(row: results.Row, name: str) -> str:
    """The figure and, in brackets, its target."""
    value = row.figures[name]
    text = results.number_text(value) if math.isfinite(value) else "none"
    if name in row.at_most:
        target = f"≤ {results.number_text(row.at_most[name])}"
        is_met = value <= row.at_most[name]
    elif name in row.at_least:
        target = f"≥ {results.number_text(row.at_least[name])}"
        is_met = value >= row.at_least[name]
    else:
        return text
    return f"{text} ({target})" if is_met else f"**{text} (misses {target})**"


def tables(rows: list[results.Row]) -> str:
    """One for each set of figures. The rows of one piece of work stand together."""
    works = [row.work for row in rows]
    alike = defaultdict(list)
    for row in sorted(rows, key=lambda row: works.index(row.work)):
        alike[tuple(row.figures)].append(row)
    return "\n\n".join(table(names, group) for names, group in alike.items())


def table(names: tuple[str, ...], rows: list[results.Row]) -> str:
    headings = [name.replace(" [", ", ").removesuffix("]") for name in names]
    lines = [["work", "solver", *headings], ["---", "---", *["--:"] * len(names)]]
    lines += [[row.work, row.solver, *(cell(row, name) for name in names)] for row in rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def published(page: str, rows: list[results.Row]) -> str:
    def filled(block: re.Match) -> str:
        benches = block["benches"].split()
        measured = [row for row in rows if row.bench in benches]
        if not measured:
            print(f"No figures are saved for {', '.join(benches)}.")
            return block[0]
        return f"{block['start']}\n\n{tables(measured)}\n\n<!-- end -->"

    return BLOCK.sub(filled, page)


def main() -> None:
    rows = results.read(results.MEASURED)
    for path in sorted((results.ROOT / "docs").rglob("*.md")):
        page = path.read_text("utf-8")
        if BLOCK.search(page):
            write_text(path, published(page, rows))


if __name__ == "__main__":
    main()
