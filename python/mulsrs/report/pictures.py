"""A page's charts and maps, each by itself."""

from collections.abc import Iterator
from dataclasses import dataclass

from mulsrs.errors import Fault, InputError
from mulsrs.report.exports.sheets import chart_sheet, map_sheet
from mulsrs.report.kit import Abreast, Block, Figure, Map, Page, Slider
from mulsrs.report.kit.svg import to_svg
from mulsrs.results import Picture

FIGURE_FORMATS = ("svg", "png", "pdf")
_LETTERS_SHOWN = 5


def check_format(figures: str) -> None:
    if figures not in FIGURE_FORMATS:
        remedy = f"Choose {', '.join(FIGURE_FORMATS)}."
        raise InputError(Fault(f"figures cannot be written as {figures!r}", remedy))


@dataclass(frozen=True)
class FigureSheet:
    name: str
    block: Figure | Map

    def rendered(self, format: str) -> tuple[bytes, set[str]]:
        """The file's content, and the letters that no installed font has."""
        block = self.block
        drawing = chart_sheet(block.chart) if isinstance(block, Figure) else map_sheet(block)
        if format == "svg":
            return to_svg(drawing, block.title, standalone=True).encode(), set()
        # Imported here, since loading Matplotlib takes longer than the rest of a report.
        from mulsrs.report.exports.canvas import paint

        return paint(drawing, format)

    def picture(self) -> Picture:
        def content(format: str) -> tuple[bytes, list[str]]:
            check_format(format)
            file, missing = self.rendered(format)
            return file, missing_letters(missing)

        return Picture(self.block.title, content)


def sheets_of(page: Page) -> Iterator[FigureSheet]:
    for section in page.sections:
        for block in section.blocks:
            yield from _sheets_in(block)


def _sheets_in(block: Block | None) -> Iterator[FigureSheet]:
    if isinstance(block, Figure | Map):
        yield FigureSheet(block.name, block)
    elif isinstance(block, Abreast | Slider):
        for label, part in block.blocks.items():
            if isinstance(part, Map):
                yield FigureSheet(f"map-{label.lower()}", part)
            elif isinstance(block, Abreast):
                yield from _sheets_in(part)


def missing_letters(missing: set[str]) -> list[str]:
    """A note on them, if there are any."""
    if not missing:
        return []
    letters = " ".join(sorted(missing)[:_LETTERS_SHOWN])
    problem = f"The figures lack letters that no installed font has ({letters})"
    return [f"{problem}. Install one, or use SVG."]
