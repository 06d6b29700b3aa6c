"""Invented lists, in the forms that cities publish."""

import pytest
import xlsxwriter

from mulsrs.errors import InputError
from mulsrs.importers.network_files import import_network
from tests.importers.network_files.lists import chains, links, text

RED = ["Alder", "Birch", "Cedar", "Damson", "Hazel"]
BLUE = ["Maple", "Olive", "Cedar", "Rowan", "Willow"]


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        (tmp_path / "stops.csv").write_text(content, encoding="utf-8")
        return import_network(tmp_path / "stops.csv", **options)

    return run


def cross(row):
    """The rows of two lines in Asia, each made from a line, a number, a name and a position."""
    rows = [("Red", at + 1, name, 127.0015 + at / 100, 37.5215) for at, name in enumerate(RED)]
    rows += [("Blue", at + 1, name, 127.0215, 37.5015 + at / 100) for at, name in enumerate(BLUE)]
    return [
        row.format(line=a, n=b, name=c, lon=f"{d:.4f}", lat=f"{e:.4f}") for a, b, c, d, e in rows
    ]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "station_cd,station_name,line_cd,address,lon,lat",
            "{n},{name},{line},{n} Long Road,{lon},{lat}",
        ),
        (
            "운영기관명,노선번호,노선명,역사명,환승노선명,역위도,역경도",
            "Metro,{line}1,{line},{name},,{lat},{lon}",
        ),
        ("Линия;Название станции;Долгота в WGS-84;Широта в WGS-84", "{line};{name};{lon};{lat}"),
        ("ISTASYON,HAT_ADI,ENLEM,BOYLAM", "{name},{line},{lat},{lon}"),
        ("Linienname,Haltestellenname,WGS84_X,WGS84_Y", "{line},{name},{lon},{lat}"),
        ("nom_gares;res_ligne;Geo Point", "{name};{line};{lat}, {lon}"),
        ("STATION_DESC,LINES,the_geom", "{name},{line},POINT ({lon} {lat})"),
        ("route,stop,x,y", "{line},{name},{lat},{lon}"),
        ("njia,kituo,kaskazini,mashariki", "{line},{name},{lat},{lon}"),
    ],
)
def test_columns_are_told_in_many_languages_and_forms(read, header, row):
    network = read("\n".join([header, *cross(row)]))
    assert (links(network, "Red"), links(network, "Blue")) == (chains(RED), chains(BLUE))
    assert network.stations.row(0)[1:] == pytest.approx(("Alder", 127.0015, 37.5215))


def test_the_users_choice_of_a_column_is_final(read):
    content = "\n".join(["line,name,short,lon,lat", *cross("{line},{name},{line}{n},{lon},{lat}")])
    assert read(content, columns={"name": "short"}).stations["name"][0] == "Red1"
    with pytest.raises(InputError, match="name two columns"):
        read(content, columns={"line": "short"}, line_column="line")


def test_metres_are_read_in_the_named_system(read):
    pytest.importorskip("pyproj")
    content = "line,name,x,y\nRed,Alder,500000,5538631\nRed,Birch,501000,5538631"
    with pytest.raises(InputError, match="give --crs"):
        read(content)
    assert read(content, crs="EPSG:32632").stations.row(0)[2:] == pytest.approx((9, 50), abs=1e-4)


@pytest.mark.parametrize("cell", ['"Red, Blue"', "Blue/Red", "Red & Blue", "\"['Red', 'Blue']\""])
def test_an_interchange_may_have_one_row_for_its_lines(read, cell):
    rows = cross("{line},{name},{lon},{lat}")
    rows[2] = rows.pop(7).replace("Blue", cell)
    network = read("\n".join(["line,name,lon,lat", *rows]))
    assert (links(network, "Red"), links(network, "Blue")) == (chains(RED), chains(BLUE))


@pytest.mark.parametrize("names", [("Salt & Pepper", "Blue"), ("S1/S2", "S3"), ("A, in", "A, out")])
def test_a_name_with_a_separator_is_one_line(read, names):
    content = "\n".join(["line;name;lon;lat", *cross("{line};{name};{lon};{lat}")])
    network = read(content.replace("Red", names[0]).replace("Blue", names[1]))
    assert network.lines["name"].to_list() == list(names)


@pytest.mark.parametrize("cell", ["Line 1/2", "Line 1; Line 2; Tram 9"])
def test_a_cell_may_shorten_its_lines_or_name_one_that_is_not_listed(read, cell):
    rows = cross("{line},{name},{lon},{lat}")
    rows[2] = rows.pop(7).replace("Blue", cell)
    content = "\n".join(["line,name,lon,lat", *rows])
    network = read(content.replace("Red", "Line 1").replace("Blue", "Line 2"))
    assert (links(network, "Line 1"), links(network, "Line 2")) == (chains(RED), chains(BLUE))


def test_a_faulty_cell_does_not_hide_its_column(read):
    with pytest.raises(
        InputError, match="row 3, column stop_longitude: 'none yet' is not a number"
    ):
        read("line,name,stop_longitude,lat\n1,Alder,10.0,50\n1,Birch,none yet,50\n1,Cedar,10.1,50")


def test_the_faults_of_a_line_that_is_not_chosen_do_not_count(read):
    rows = [*cross("{line},{name},{lon},{lat}"), "Green,Yew,,", "Green,,?,?"]
    assert links(read("\n".join(["line,name,lon,lat", *rows]), routes="Red")) == chains(RED)


def towns(header, east_km):
    rows = [["North", "1", name, (x, 0)] for x, name in enumerate(RED)]
    rows += [["South", "1", name.upper(), (east_km + x, 0)] for x, name in enumerate(BLUE)]
    return text(f"{header},line,name,lon,lat", rows)


@pytest.mark.parametrize(("header", "east_km"), [("mji", 300), ("city", 30)])
def test_a_line_is_not_led_through_two_cities(read, header, east_km):
    with pytest.raises(InputError, match=f"--where {header}=North"):
        read(towns(header, east_km))
    assert links(read(towns(header, east_km), where={header: "North"})) == chains(RED)


def test_a_line_is_not_led_through_two_sheets_of_cities(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "metros.xlsx") as book:
        for city, lon in {"North": 10, "South": 14}.items():
            sheet = book.add_worksheet(city)
            sheet.write_row(0, 0, ["line", "name", "lon", "lat"])
            for at, name in enumerate(RED):
                sheet.write_row(at + 1, 0, ["1", name, lon + at / 100, 50])
    with pytest.raises(InputError, match="--sheet"):
        import_network(tmp_path / "metros.xlsx")


def test_a_line_may_run_on_into_the_next_town(read):
    network = read(towns("city", 5))
    assert network.links.height == 9
    assert "--where city=North" in network.summary()


def test_stops_that_are_not_open_are_kept_and_pointed_out(read):
    states = ["open"] * 3 + ["under construction"] * 2
    rows = [["1", name, states[x], (x, 0)] for x, name in enumerate(RED)]
    content = text("line,name,state,lon,lat", rows)
    network = read(content)
    assert links(network) == chains(RED)
    assert "state=open" in network.warnings[0].remedy
    assert read(content, unopened=True).warnings == ()


def test_ridership_does_not_pass_for_an_order(read):
    rows = [["1", RED[x], 1000 * x + 17, (x, 0)] for x in (0, 2, 1, 3)]
    assert "Sorted" not in read(text("line,name,riders,lon,lat", rows)).summary()
