"""How every result shows itself in a notebook, and hands over one of its figures.

Results are made in all layers, and their pages only in the upper ones. So `api/views.py` says which
page is whose, and a result without a page shows its summary.
"""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import singledispatch
from html import escape
from pathlib import Path

from mulsrs.errors import Fault, InputError
from mulsrs.files import user_path, write_bytes


@dataclass(frozen=True, eq=False)
class Picture:
    """One chart or map of a result, with its legend. A notebook shows it."""

    title: str
    _content: Callable[[str], tuple[bytes, list[str]]] = field(repr=False)
    """Given a format, the file and notes on what it lacks."""

    @property
    def svg(self) -> str:
        """The text of its SVG file."""
        content, _ = self._content("svg")
        return content.decode()

    def save(self, path: str | Path) -> None:
        """Writes it as SVG, PNG or PDF, as the name ends."""
        file = user_path(path)
        content, notes = self._content(file.suffix.lower().removeprefix("."))
        write_bytes(file, content)
        for note in notes:
            warnings.warn(note, stacklevel=2)

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True)
class View:
    html: Callable[[], str]
    pictures: Callable[[], Mapping[str, Picture]] = dict


@singledispatch
def view_of(result: object) -> View:
    summary = getattr(result, "summary", result.__repr__)
    return View(lambda: f"<pre>{escape(summary())}</pre>")


class Viewable:
    def _repr_html_(self) -> str:
        return view_of(self).html()


class Illustrated(Viewable):
    @property
    def figures(self) -> tuple[str, ...]:
        """The names of its charts and maps."""
        return tuple(view_of(self).pictures())

    def figure(self, name: str) -> Picture:
        """One of its `figures`, to show or to save."""
        pictures = view_of(self).pictures()
        if name not in pictures:
            remedy = f"Choose one of: {', '.join(pictures)}." if pictures else "It has none."
            raise InputError(Fault(f"this result has no figure {name!r}", remedy))
        return pictures[name]
