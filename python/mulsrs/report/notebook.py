"""A result in a notebook."""

from collections.abc import Sequence
from html import escape

from mulsrs.report.kit import Block, Page, Section


def in_a_notebook(title: str, sentences: str, blocks: Sequence[Block | None]) -> str:
    """A frame keeps the blocks' styles and scripts apart from the notebook's."""
    page = Page(title, "", [Section("", blocks)], embedded=True)
    return (
        f"<p><b>{escape(title)}.</b> {escape(sentences)}</p>"
        '<iframe title="Figures and map of the plan" sandbox="allow-scripts" '
        f'style="width:100%;height:980px;border:0" srcdoc="{escape(page.html())}"></iframe>'
    )
