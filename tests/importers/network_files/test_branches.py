import pytest

from mulsrs.errors import InputError
from mulsrs.importers.network_files import import_network
from tests.importers.network_files.lists import chains, links, text

TRUNK = "ABCDEFGHIJ"
PLACES = {name: (x, 0) for x, name in enumerate(TRUNK)}
PLACES |= {"x": (3, 0.9), "y": (2.8, 1.9), "z": (2.6, 2.9), "p": (7, -1), "q": (7, -2)}
PLACES |= {"m": (1.5, 0.1), "w": (-1, 0), "u": (7, 1.3), "v": (7.5, 2.2), "s": (4, 9)}


@pytest.fixture
def read(tmp_path):
    def run(stops, header=None, cells="", places=PLACES, **options):
        extra = [[cell] for cell in cells.split()] if header else [[]] * len(stops)
        rows = [["red", stop, *own, places[stop]] for stop, own in zip(stops, extra, strict=True)]
        path = tmp_path / "stops.csv"
        path.write_text(text(f"line,name,{f'{header},' if header else ''}lon,lat", rows))
        return import_network(path, **options)

    return run


@pytest.mark.parametrize(
    ("stops", "runs"),
    [
        ("ABCDEFGHIJxyz", [TRUNK, "Dxyz"]),
        ("ABCDEFGHIJzyx", [TRUNK, "Dxyz"]),
        ("zyxABCDEFGHIJ", [TRUNK, "Dxyz"]),
        ("ABCDxyzEFGHIJ", [TRUNK, "Dxyz"]),
        ("ABCDzyxEFGHIJ", [TRUNK, "Dxyz"]),
        ("ABCDEFGHIJxyzpq", [TRUNK, "Dxyz", "Hpq"]),
        ("ABCDEFGHIJuv", [TRUNK, "Huv"]),
        ("ABCDEFGHIJw", ["w" + TRUNK]),
        ("ABCDEFGHIJm", ["ABmCDEFGHIJ"]),
    ],
    ids=[
        "after the trunk",
        "after it, from its far end",
        "before it",
        "within it",
        "within it, from its far end",
        "two",
        "a short fork",
        "an extension",
        "a stop that was added on the way",
    ],
)
def test_an_unmarked_branch_is_joined_where_it_leaves_the_trunk(read, stops, runs):
    network = read(stops)
    assert links(network) == chains(*runs)
    assert "as the rows have it" in network.warnings[0].problem


@pytest.mark.parametrize(
    ("stops", "header", "cells"),
    [
        ("ABCDEFxyz", "sequence", "1 2 3 4 5 6 1 2 3"),
        ("ABCDxyzEF", "sequence", "1 2 3 4 5 6 7 5 6"),
        ("ABCDExFyz", "sequence", "1 2 3 4 5 5 6 6 7"),
        ("yFAzExCBD", "sequence", "6 6 1 7 5 5 3 2 4"),
        ("ABCDEFxyz", "sequence", "1 2 3 4 5 6 4-1 4-2 4-3"),
        ("ABCDEFxyz", "branch", "main main main main main main north north north"),
        ("yFAzExCBD", "kode", "CG2 EW6 EW1 CG3 EW5 CG1 EW3 EW2 EW4"),
        ("yFAzExCBD", "id", "8.0 6.0 1.0 9.0 5.0 7.0 3.0 2.0 4.0"),
        ("ABCDEFxyz", "km", "0 1 2 3 4 5 0.9 1.9 2.9"),
    ],
)
def test_a_branch_is_found_however_its_stops_are_numbered(read, stops, header, cells):
    assert links(read(stops, header, cells)) == chains("ABCDEF", "Dxyz")


def test_a_code_with_a_letter_is_a_spur_unless_it_lies_on_the_way(read):
    assert links(read("ABCDxEF", "code", "R1 R2 R3 R4 R4A R5 R6")) == chains("ABCDEF", "Dx")
    assert links(read("ABmCDEF", "code", "R1 R2 R2A R3 R4 R5 R6")) == chains("ABmCDEF")


def test_a_lone_stop_off_the_way_is_only_pointed_out(read):
    network = read("ABCDxEF", places=PLACES | {"x": (2.9, 1.1)})
    assert links(network) == chains("ABCDxEF")
    assert "turns back at 'x'" in network.summary()


def test_a_stop_astray_is_no_spur(read):
    network = read("ABCDsEFGHIJ")
    assert links(network) == chains("ABCDsEFGHIJ")
    assert ["far off" in each.problem for each in network.warnings] == [True]


def test_a_junction_that_is_listed_again_is_final(read):
    network = read("ABCDEFGHIJJxyz")
    assert (links(network), network.warnings) == (chains(TRUNK + "xyz"), ())


RING = dict(
    zip("ABCDEFGH", [(0, 0), (1, 0), (3.5, 0), (4, 1), (3, 2), (2, 2), (1, 2), (0, 1)], strict=True)
)


def test_a_ring_with_a_long_hop_keeps_it_and_may_have_a_branch(read):
    places = RING | {"x": (2, 3), "y": (2, 4)}
    assert links(read("ABCDEFGH", places=places)) == chains("ABCDEFGH")
    assert links(read("ABCDEFGHAxy", places=places)) == chains("ABCDEFGHA", "Fxy")
    assert links(read("ABCDEFGHAFxy", places=places)) == chains("ABCDEFGHA", "Fxy")


def test_rows_in_no_order_are_joined_by_nearness_only_on_request(read):
    with pytest.raises(InputError, match="give --unordered"):
        read("ExAHzCJFyBIDG")
    network = read("ExAHzCJFyBIDG", unordered=True)
    assert links(network) == chains(TRUNK, "Dxyz")
    assert "in no order" in network.warnings[0].problem
