"""A page: sections of blocks, rendered as one HTML file that loads nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from mulsrs.files import write_text
from mulsrs.report.kit.drawing import Drawing
from mulsrs.report.kit.figure import Figure, Key
from mulsrs.report.kit.numbers import Format, amount
from mulsrs.report.kit.svg import to_svg
from mulsrs.report.kit.table import Table

if TYPE_CHECKING:
    from jinja2 import Environment


@dataclass(frozen=True)
class Stat:
    """A headline figure. `key` says where a script finds the same number, as in `cost.total`."""

    label: str
    value: float | None
    unit: str = ""
    note: str = ""
    format: Format = amount
    key: str = ""


@dataclass(frozen=True)
class Stats:
    items: Sequence[Stat]
    abreast: int = 3


@dataclass(frozen=True)
class Paragraph:
    text: str
    lead: bool = False


@dataclass(frozen=True)
class Notes:
    """A boxed list, for what the reader must not miss."""

    title: str
    items: Sequence[str]
    half: bool = False
    """As narrow as a chart, to stand beside one."""
    alert: bool = False
    """For what may make the whole page wrong."""


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Layer:
    """A part of a map's legend, whose box shows and hides the drawing's groups of that layer."""

    name: str
    title: str
    keys: Sequence[Sequence[Key]] = ()
    """In rows."""


@dataclass(frozen=True)
class Map:
    title: str
    drawing: Drawing
    layers: Sequence[Layer]
    data: Mapping[str, object]
    """What the script needs for the scale bar and for clicks."""
    caption: str = ""
    name: str = "map"
    """That of its file."""


@dataclass(frozen=True)
class Abreast:
    """Blocks side by side, each under a heading; on a phone, one after another."""

    blocks: Mapping[str, "Block"]


@dataclass(frozen=True)
class Slider:
    """Blocks of which a slider shows one at a time, by their labels. Print shows them all."""

    label: str
    blocks: Mapping[str, "Block"]


Block = Stats | Paragraph | Notes | Code | Figure | Table | Map | Abreast | Slider


@dataclass(frozen=True)
class Section:
    """One without a title is left out of the menu, and one without blocks out of the page."""

    title: str
    blocks: Sequence[Block | None]


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    sections: Sequence[Section]
    embedded: bool = False
    """Without its heading, to stand inside a notebook."""

    def html(self) -> str:
        sections = [section for section in self.sections if any(section.blocks)]
        return templates().get_template("page.html").render(page=self, sections=sections)

    def write(self, path: Path) -> None:
        write_text(path, self.html())


def blocks_html(blocks: Sequence[Block | None]) -> str:
    """Blocks without their page, for one that loads `stylesheet()` and `map_module()`."""
    show = templates().get_template("blocks.html").module.__dict__["show"]
    return "".join(show(block) for block in blocks if block)


def stylesheet() -> str:
    return _joined("page.css", "map.css")


def map_module() -> str:
    """The map's script as a JavaScript module, which exports the class `PlanMap`."""
    return _joined("map-view.js", "map-input.js", "map.js") + "\nexport { PlanMap };\n"


def _joined(*names: str) -> str:
    return "\n".join(templates().get_template(name).render() for name in names)


@cache
def templates(package: str = "mulsrs.report") -> "Environment":
    """Those in the package's folder `templates`."""
    # Imported here to spare its loading time to the commands that draw no page.
    from jinja2 import Environment, PackageLoader, StrictUndefined
    from markupsafe import Markup

    pages = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["svg"] = lambda drawing, label="": Markup(to_svg(drawing, label))
    pages.filters["kind"] = lambda block: type(block).__name__
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return pages
