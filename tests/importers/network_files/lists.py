"""Lists of stops, whose places are given in km east and north."""

from itertools import pairwise

from tests.importers.feeds import lon_lat


def cells(x, y):
    return "{:.6f},{:.6f}".format(*lon_lat(x, y))


def text(header, rows):
    """Each row ends with its place, which fills two columns."""
    lines = [",".join([*map(str, row[:-1]), cells(*row[-1])]) for row in rows]
    return "\n".join([header, *lines])


def links(network, line=None):
    """Such as "A-B B-C", whichever way each link runs."""
    rows = (row for row in network.links.rows() if line in (None, row[0]))
    return " ".join(sorted("-".join(sorted(row[1:3])) for row in rows))


def chains(*runs):
    """The same, of runs such as "ABC" or ["Alder", "Birch"]."""
    pairs = (pair for run in runs for pair in pairwise(run))
    return " ".join(sorted("-".join(sorted(pair)) for pair in pairs))
