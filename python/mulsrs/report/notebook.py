"""A result in a notebook."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

from mulsrs.report.kit import Block, Page, Section


def in_a_notebook(title: str, sentences: str, blocks: Sequence[Block | None]) -> str:
    return page_in_a_notebook(Page(title, sentences, [Section("", blocks)]))


def page_in_a_notebook(page: Page) -> str:
    framed = replace(page, subtitle="", embedded=True)
    return f"<p><b>{escape(page.title)}.</b> {escape(page.subtitle)}</p>{in_a_frame(framed.html())}"


def in_a_frame(html: str) -> str:
    """It keeps a page's styles and scripts apart from the notebook's."""
    return (
        '<iframe title="Figures and tables" sandbox="allow-scripts" '
        f'style="width:100%;height:980px;border:0" srcdoc="{escape(html)}"></iframe>'
    )
