"""One way of making a network from any source's routes and stops."""

from mulsrs.importers.network.assembly import (
    MAX_CALLS_OF_A_TRAIN,
    BuiltNetwork,
    Choices,
    build_network,
    choices_of,
)
from mulsrs.importers.network.case_tables import ImportedNetwork, imported_network, noting
from mulsrs.importers.network.findings import option
from mulsrs.importers.network.lines import LineRun, MetroLine, find_lines
from mulsrs.importers.network.model import (
    Edge,
    Hop,
    NetworkSource,
    Pattern,
    PublishedRoute,
    Stop,
    Transfers,
    edge,
    hex_color,
    is_plausible,
    points_of,
    straight_hops,
)
from mulsrs.importers.network.names import Ids, name_key
from mulsrs.importers.network.route_names import routes_named, stem
from mulsrs.importers.network.stations import check_not_piled_up
from mulsrs.importers.network.track import Track

__all__ = [
    "MAX_CALLS_OF_A_TRAIN",
    "BuiltNetwork",
    "Choices",
    "Edge",
    "Hop",
    "Ids",
    "ImportedNetwork",
    "LineRun",
    "MetroLine",
    "NetworkSource",
    "Pattern",
    "PublishedRoute",
    "Stop",
    "Track",
    "Transfers",
    "build_network",
    "check_not_piled_up",
    "choices_of",
    "edge",
    "find_lines",
    "hex_color",
    "imported_network",
    "is_plausible",
    "name_key",
    "noting",
    "option",
    "points_of",
    "routes_named",
    "stem",
    "straight_hops",
]
