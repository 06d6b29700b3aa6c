"""Plan parcel freight on a city's metro.

The names in `__all__` are the public interface; submodules are not. They are listed in
`api/public.py`, which is imported on first use, so that `mulsrs --help` need not wait for polars.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mulsrs.api.public import *  # noqa: F403


def _public(name: str) -> object:
    if _may_be_public(name):
        public = import_module("mulsrs.api.public")
        globals().update({key: getattr(public, key) for key in ["__all__", *public.__all__]})
    if name not in globals():
        raise AttributeError(f"module 'mulsrs' has no attribute {name!r}")
    return globals()[name]


def _may_be_public(name: str) -> bool:
    """Python also asks for a submodule here, before it imports one."""
    if name.startswith("_"):
        return name in ("__all__", "__version__")
    return name.isidentifier() and not find_spec(f"mulsrs.{name}")


def __dir__() -> list[str]:
    return sorted({*import_module("mulsrs.api.public").__all__, *globals()})


# Hidden from type checkers, which would take it to mean that any name exists.
if not TYPE_CHECKING:
    __getattr__ = _public
