"""Plan parcel freight on a city's metro.

The names in `__all__` are the public interface; submodules are not. They are listed in
`api/public.py`, which is imported on first use, so that `mulsrs --help` need not wait for polars.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mulsrs.api.public import *  # noqa: F403

# Importing one of these folders would otherwise hide the public function of the same name.
_BOTH_FUNCTION_AND_FOLDER = ("schedule",)


class _Package(ModuleType):
    def __getattr__(self, name: str) -> object:
        if _may_be_public(name):
            public = import_module("mulsrs.api.public")
            vars(self).update({key: getattr(public, key) for key in ["__all__", *public.__all__]})
        if name not in vars(self):
            raise AttributeError(f"module 'mulsrs' has no attribute {name!r}")
        return vars(self)[name]

    def __setattr__(self, name: str, value: object) -> None:
        if not (name in _BOTH_FUNCTION_AND_FOLDER and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*import_module("mulsrs.api.public").__all__, *vars(self)})


def _may_be_public(name: str) -> bool:
    """Python also asks for a submodule here before it imports one."""
    if name in ("__all__", "__version__", *_BOTH_FUNCTION_AND_FOLDER):
        return True
    return name.isidentifier() and not name.startswith("_") and not find_spec(f"mulsrs.{name}")


sys.modules[__name__].__class__ = _Package
