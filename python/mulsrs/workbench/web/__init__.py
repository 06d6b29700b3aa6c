"""The workbench over HTTP. `static/` has the page."""

from mulsrs.workbench.web.server import Server

__all__ = ["Server"]
