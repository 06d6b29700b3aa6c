import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mulsrs.errors import InputError
from mulsrs.importers.gtfs import import_gtfs
from tests.importers.feeds import in_a_row, track, write_zip


def small():
    feed = in_a_row("AB").stop("007", 2, 0, "Sé, Süd").stop("bus", 9, 9)
    feed.route("r", route_color="EE352E", route_short_name="1", route_long_name="Red")
    feed.trip("r", "A B 007", shape="s", distances=[0, 1, 2], every=(360, 420, 10)).trip(
        "r", "007 A"
    )
    feed.shape("s", (0, 0), (2, 0)).transfer("A", "bus")
    return feed.service("daily", "1111111").on_date("daily", 20250101, 2)


def assert_is_small(network):
    assert network.links.rows() == [("r", "A", "B", 1), ("r", "B", "007", 1)]
    assert network.stations["name"].to_list() == ["A", "B", "Sé, Süd"]
    assert network.lines.rows() == [("r", "1")]


def test_colours_are_kept_on_request(imported):
    assert imported(small(), colors=True).lines["color"].to_list() == ["#ee352e"]


@pytest.mark.parametrize("folder", ["", "gtfs/", "export/2025/gtfs/", "gtfs\\"])
def test_a_feed_is_found_in_whichever_folder_it_was_zipped(tmp_path, folder):
    files = {folder + name: text for name, text in small().texts().items()}
    assert_is_small(
        import_gtfs(write_zip(tmp_path / "feed.zip", files | {"__MACOSX/stops.txt": "junk"}))
    )


def test_a_folder_is_read_like_a_zip(tmp_path):
    folder = tmp_path / "feed [2025]" / "gtfs"
    folder.mkdir(parents=True)
    for name, text in small().texts().items():
        (folder / name).write_text(text, encoding="utf-8")
    assert_is_small(import_gtfs(folder.parent))


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n") + "\r\n\r\n",
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(",", ", ").replace(",  ", ", "),
        lambda text: text.replace("\n", ",,\n"),
        lambda text: text.replace(",", ";").replace("; ", ", "),
        lambda text: text + text.splitlines()[-1],
    ],
)
def test_the_ways_of_saving_a_feed_give_one_network(imported, resave):
    assert_is_small(imported({name: resave(text) for name, text in small().texts().items()}))


def test_calls_run_in_the_numeric_order_of_their_sequence(imported):
    feed = small()
    feed.files["stop_times"].reverse()
    assert_is_small(imported(feed))


def test_a_plain_code_page_is_inferred_with_a_warning(imported):
    network = imported({name: text.encode("cp1252") for name, text in small().texts().items()})
    assert_is_small(network)
    assert "read as cp1252" in network.summary()


def test_an_unclear_code_page_is_read_once_it_is_named(imported):
    feed = in_a_row("A").stop("B", 1, 0, "Арбатская").trip("r", "A B")
    files = {name: text.encode("cp1251") for name, text in feed.texts().items()}
    with pytest.raises(InputError, match=r"stops.txt.*--encoding"):
        imported(files)
    assert imported(files, encoding="cp1251").stations["name"][1] == "Арбатская"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_large_file_is_streamed_to_the_same_result(imported, encoding):
    files = small().texts()
    files["stop_times.txt"] += f"other,{'x' * 10_000}\n" * 1100
    assert_is_small(imported({name: text.encode(encoding) for name, text in files.items()}))


def modes():
    feed = in_a_row("AB")
    for kind in (0, 1, 2, 3, 12, 109, 400, 401, 402, 405, 700, 900):
        feed.route(f"r{kind}", kind, route_short_name=f"N{kind}").trip(f"r{kind}", "A B")
    return feed


@pytest.mark.parametrize(
    ("options", "lines"),
    [
        ({}, "r1 r400 r401 r402 r405"),
        ({"route_types": [0, 12]}, "r0 r12 r405 r900"),
        ({"route_types": "109"}, "r109"),
        ({"routes": ["r3", "n401"]}, "r3 r401"),
    ],
)
def test_metro_routes_are_the_default_and_others_can_be_chosen(imported, options, lines):
    assert imported(modes(), **options).lines["id"].to_list() == lines.split()


def test_a_wrong_choice_of_routes_says_what_there_is(imported):
    with pytest.raises(InputError, match="Did you mean 'N401'"):
        imported(modes(), routes="N4011")
    with pytest.raises(InputError, match=r"It has 1 of type 3 \(bus\)"):
        imported(in_a_row("AB").route("r", 3).trip("r", "A B"))


@pytest.mark.parametrize("name", ["stops.txt", "routes.txt", "trips.txt", "stop_times.txt"])
def test_a_missing_or_empty_file_is_named(imported, name):
    files = small().texts()
    with pytest.raises(InputError, match=f"{name}: is empty"):
        imported(files | {name: ""})
    del files[name]
    with pytest.raises(InputError, match=f"has no {name}"):
        imported(files)


@pytest.mark.parametrize(
    ("file", "cells", "message"),
    [
        ("stops", {"stop_lat": "north"}, "stops.txt, row 3, column stop_lat: 'north'"),
        ("stops", {"stop_lat": 118.8}, "stops.txt, row 3, column stop_lat: '118.8'"),
        (
            "stops",
            {"stop_lat": 0, "stop_lon": 0},
            "row 3, column stop_lat: stop 'B' has no coordinates",
        ),
        (
            "stop_times",
            {"stop_id": "Z"},
            "stop_times.txt, row 3, column stop_id: 'Z' is not in stops.txt",
        ),
        (
            "stop_times",
            {"stop_sequence": 0},
            "stop_times.txt, row 3, column stop_sequence: .* repeats",
        ),
        ("shapes", {"shape_pt_lon": "nan"}, "shapes.txt, row 3, column shape_pt_lon"),
    ],
)
def test_a_bad_cell_is_located(imported, file, cells, message):
    feed = small()
    feed.files[file][1] |= cells
    with pytest.raises(InputError, match=message):
        imported(feed)


def test_a_bad_stop_that_the_metro_does_not_use_is_no_obstacle(imported):
    assert_is_small(imported(small().add("stops", stop_id="bus", stop_lat="north")))


def test_an_open_quotation_does_not_swallow_a_line(imported):
    files = in_a_row("ABC").trip("red", "A B").trip("blue", "B C").texts()
    routes = 'route_id,route_type,route_desc\nred,1,"two\nlines"\nblue,1,\n'
    assert track(imported(files | {"routes.txt": routes})) == "AB BC"
    with pytest.raises(InputError, match=r"routes.txt, row 2: opens a quotation"):
        imported(files | {"routes.txt": routes.replace('lines"', "lines")})


def test_a_zip_of_several_feeds_is_refused(imported):
    with pytest.raises(InputError, match="holds bus, metro"):
        imported(
            {
                f"{mode}/{name}": text
                for mode in ("bus", "metro")
                for name, text in small().texts().items()
            }
        )


@pytest.mark.parametrize(
    ("size", "message"), [(4_200_000_000, "the limit is 4 GB"), (500_000_000, "200 times")]
)
def test_a_zip_that_unpacks_beyond_the_limits_is_refused_from_its_directory(
    tmp_path, size, message
):
    path = write_zip(tmp_path / "feed.zip", small().texts())
    content = bytearray(path.read_bytes())
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, size)
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        import_gtfs(path)


def test_an_endless_line_is_refused(imported):
    with pytest.raises(InputError, match="limit of 1,000,000 characters"):
        imported(small().texts() | {"stops.txt": "x" * 2_000_000})


def test_frequencies_that_expand_beyond_the_limit_are_refused(imported):
    feed = in_a_row("AB").trip("r", "A B " * 5, every=(0, 59_000, 1 / 60))
    with pytest.raises(InputError, match="the limit is 20,000,000"):
        imported(feed, headway_min=2, parcels_per_train=1)


def network_or_clear_error(path):
    try:
        network = import_gtfs(path, headway_min=2, parcels_per_train=100)
    except InputError as error:
        return all(fault.problem and fault.remedy for fault in error.faults)
    links = network.links
    ends = set(links["from"]) | set(links["to"])
    return (
        ends == set(network.stations["id"])
        and "" not in ends
        and links["km"].min() > 0
        and (links["capacity"] >= 0).all()
    )


CELLS = [
    "",
    " ",
    "0",
    "1",
    "-1",
    "1e999",
    "nan",
    "A",
    "B",
    "007",
    "t0",
    "r",
    "s",
    '"',
    "99:99",
    "47:00:00",
    "99991231",
]


@settings(max_examples=50)
@given(
    st.lists(
        st.tuples(st.integers(0, 999), st.sampled_from(CELLS) | st.text(max_size=4)),
        min_size=1,
        max_size=3,
    )
)
def test_damaged_cells_give_a_network_or_a_clear_error(tmp_path_factory, edits):
    feed = small()
    cells = [(row, column) for rows in feed.files.values() for row in rows for column in row]
    for position, value in edits:
        row, column = cells[position % len(cells)]
        row[column] = value
    assert network_or_clear_error(
        write_zip(tmp_path_factory.mktemp("feed") / "feed.zip", feed.texts())
    )


@settings(max_examples=40)
@given(st.integers(0, 7), st.integers(0, 400), st.integers(0, 30), st.binary(max_size=6))
def test_damaged_files_give_a_network_or_a_clear_error(
    tmp_path_factory, file, start, length, patch
):
    files = {name: text.encode() for name, text in small().texts().items()}
    name = sorted(files)[file]
    files[name] = files[name][:start] + patch + files[name][start + length :]
    assert network_or_clear_error(write_zip(tmp_path_factory.mktemp("feed") / "feed.zip", files))


@settings(max_examples=40)
@given(st.integers(0, 2000), st.binary(min_size=1, max_size=4))
def test_a_damaged_zip_gives_a_network_or_a_clear_error(tmp_path_factory, start, patch):
    path = write_zip(tmp_path_factory.mktemp("feed") / "feed.zip", small().texts())
    content = path.read_bytes()
    path.write_bytes(content[:start] + patch + content[start + len(patch) :])
    assert network_or_clear_error(path)
