"""The streets as straight segments between nodes.

Streets meet only where they share a node, so a bridge does not join what passes under it.
"""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from mulsrs.case import Floats, coordinates, straight_km
from mulsrs.errors import Fault, InputError
from mulsrs.importers.streets.area import Flags, Ints, Plane
from mulsrs.importers.streets.extract import Extract

RULES = ("forward", "backward", "through_forward", "through_backward")


@dataclass(frozen=True)
class Segments:
    """Those of one way follow each other in its order."""

    start: Ints
    end: Ints
    km: Floats
    forward: Flags
    """Whether it may be driven from its start to its end."""
    backward: Flags
    through_forward: Flags
    """Whether it may on the way to somewhere else."""
    through_backward: Flags
    is_off_the_ground: Flags

    def __getitem__(self, chosen: Flags | Ints) -> "Segments":
        return Segments(**{name: values[chosen] for name, values in vars(self).items()})

    def for_through_traffic(self) -> "Segments":
        return replace(self, forward=self.through_forward, backward=self.through_backward)

    def directed(self) -> tuple[Ints, Ints, Floats]:
        """From, to and km of each in every direction in which it may be driven."""
        along = self[self.forward]
        against = self[self.backward]
        return (
            np.concatenate([along.start, against.end]),
            np.concatenate([along.end, against.start]),
            np.concatenate([along.km, against.km]),
        )


@dataclass(frozen=True)
class Network:
    nodes_km: Floats
    """On the area's plane."""
    segments: Segments


def connected_network(extract: Extract, plane: Plane) -> Network:
    """The largest part of the streets in which a van can get from anywhere to anywhere."""
    streets = extract.ways.filter("is_drivable").select("way", *RULES, "is_off_the_ground")
    points = extract.points.join(streets, "way", maintain_order="left")
    positions = coordinates(points)
    _, first_use, node = np.unique(
        points["node"].to_numpy(), return_index=True, return_inverse=True
    )

    continues = (pl.col("way") == pl.col("way").shift(-1)) & (
        pl.col("node") != pl.col("node").shift(-1)
    )
    is_located = pl.col("lon").is_not_null() & pl.col("lon").shift(-1).is_not_null()
    first = points.select(pl.arg_where(continues & is_located)).to_series().to_numpy()
    segments = Segments(
        start=node[first],
        end=node[first + 1],
        km=straight_km(positions[first], positions[first + 1], geographic=True),
        **{name: points[name].to_numpy()[first] for name in streets.columns[1:]},
    )
    connected = largest_part(segments, len(first_use))
    if not len(connected.km):
        problem = "has no streets in the case's area on which a van can drive there and back"
        raise InputError(Fault(problem, "Give a full extract of the city.", extract.name))
    return Network(plane.km(positions[first_use]), connected)


def largest_part(segments: Segments, node_count: int) -> Segments:
    """The longest in which every node can be reached from every other."""
    start, end, _ = segments.directed()
    graph = coo_array((np.ones(len(start), bool), (start, end)), (node_count, node_count))
    _, part = connected_components(graph, connection="strong")
    is_within_a_part = part[segments.start] == part[segments.end]
    part_km = np.bincount(part[segments.start], segments.km * is_within_a_part, minlength=1)
    return segments[is_within_a_part & (part[segments.start] == part_km.argmax())]
