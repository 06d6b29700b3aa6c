"""The networks of a region's map, and choosing among them by their tags."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from mulsrs.errors import Fault, InputError
from mulsrs.importers.columns import Where, where_option
from mulsrs.importers.network import Stop
from mulsrs.importers.network_files.cities import APART_KM, regions_of
from mulsrs.importers.network_files.osm.extract import RouteExtract
from mulsrs.tables import listed

_NAMING_TAGS = ("network", "operator", "network:en", "network:wikidata")
_MOST_NAMES = 12


def check_is_one_city(
    extract: RouteExtract, stops: Mapping[int, Sequence[Stop]], where: Where, file: str
) -> None:
    """Refuses several, unless `where` names each. `stops` are the chosen routes', by relation."""
    calls = [(route, stop) for route, own in stops.items() for stop in own]
    regions = regions_of(np.array([(stop.lon, stop.lat) for _, stop in calls])).tolist()
    cities = DisjointSet(regions)
    region_of: dict[int, int] = {}
    for (route, _), region in zip(calls, regions, strict=True):
        cities.merge(region_of.setdefault(route, region), region)

    def cities_by_value(key: str) -> dict[str, set[int]]:
        found = defaultdict(set)
        for route, region in region_of.items():
            for value in extract.values(route, key):
                found[value].add(cities[region])
        return found

    are_named = (all(len(own) == 1 for own in cities_by_value(key).values()) for key in where)
    if cities.n_subsets == 1 or any(are_named):
        return
    problem = f"holds {cities.n_subsets} networks that are over {APART_KM} km apart"
    for key in _NAMING_TAGS:
        if values := [value for value, own in cities_by_value(key).items() if len(own) == 1]:
            problem += f", whose tag {key} is {listed(values, _MOST_NAMES)}"
            remedy = f"Choose with {where_option(key, values[0])}, or list them all."
            raise InputError(Fault(problem, remedy, file))
    remedy = "Choose with --where TAG=VALUE, as in --where ref=1,2, or take a smaller extract."
    raise InputError(Fault(problem, remedy, file))


def other_networks(extract: RouteExtract, routes: Sequence[int]) -> Iterator[str]:
    names = list(
        dict.fromkeys(name for own in routes for name in extract.values(own, "network")[:1])
    )
    if len(names) > 1:
        yield (
            f"Took these networks together: {listed(names, _MOST_NAMES)}. "
            f"For one, give {where_option('network', names[0])}."
        )
