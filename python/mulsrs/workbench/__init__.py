"""The local web app, in which a case is edited on its map and planned again at once."""

from mulsrs.workbench.session import Session
from mulsrs.workbench.variants import default_folder
from mulsrs.workbench.web import Server

__all__ = ["Server", "Session", "default_folder"]
