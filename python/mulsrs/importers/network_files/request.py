"""What the user says about a network file."""

from collections.abc import Sequence
from dataclasses import dataclass

from mulsrs.importers.columns import Named, Where
from mulsrs.importers.network import PublishedRoute, routes_named
from mulsrs.tables import ReadOptions


@dataclass(frozen=True, kw_only=True)
class NetworkRequest:
    """The options of `import_network` that bear on reading the file."""

    routes: Sequence[str]
    columns: Named
    where: Where
    unopened: bool
    unordered: bool
    datum: str | None
    crs: str | None
    options: ReadOptions

    @property
    def is_narrowed(self) -> bool:
        return bool(self.where or self.routes)

    def chosen(self, routes: Sequence[PublishedRoute], file: str) -> list[PublishedRoute]:
        """Those that `--routes` names. An id such as "1" also brings its namesake "1 (2)"."""
        named = {route for name in self.routes for route in routes_named(routes, name, file)}
        return [
            route
            for route in routes
            if not self.routes or route in named or route.short_name in self.routes
        ]
