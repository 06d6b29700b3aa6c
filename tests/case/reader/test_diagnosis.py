import pytest

from mulsrs.case import load
from tests.case.samples import edited, faults_of, text_of, varied

FAULTS = [
    (
        "demand",
        "D1,C2",
        "D1,c2",
        "row 3, column customer: there is no customer 'c2'. Did you mean 'C2'?",
    ),
    (
        "depots",
        "red,007",
        "red,7",
        "row 2, column station: there is no station '7'. Did you mean '007'?",
    ),
    (
        "depots",
        "blue,s4",
        "red,s4",
        "row 3, column station: the station 's4' is not on line 'red'. It is on 'blue'",
    ),
    (
        "depots",
        "blue,s4",
        "bleu,s4",
        "row 3, column line: there is no line 'bleu'. Did you mean 'blue'?",
    ),
    ("lines", "blue,", "green,", "row 3, column id: there is no line 'green'"),
    ("demand", "D2,C1", "D1,C1", "row 4: 'D1', 'C1' is a duplicate of row 2"),
    (
        "customers",
        "085,2\n",
        "085,2\nC1,,118.8,32.1,\n",
        "row 5, column id: 'C1' is a duplicate of row 2",
    ),
    (
        "links",
        ",4000\n",
        ",4000\nred,NA,007,1,1\n",
        "row 5: 'red', '007', 'NA' is a duplicate of row 2",
    ),
    (
        "links",
        ",4000\n",
        ",4000\nred,NA,NA,1,1\n",
        "row 5, column to: the link joins 'NA' to itself",
    ),
    ("stations", "47600", "-47600", "row 2, column fixed_cost: '-47600' is negative"),
    ("stations", "47600", "inf", "row 2, column fixed_cost: 'inf' is not a finite number"),
    ("stations", "47600", "1e300", "row 2, column fixed_cost: '1e300' is out of range"),
    ("demand", "3401", "NaN", "row 2, column parcels: 'NaN' is not a finite number"),
    (
        "customers",
        "32.1,1.2",
        "32.1,0",
        "row 2, column congestion: '0' is out of range. Give a number that is above 0",
    ),
    (
        "stations",
        "closed",
        "clsed",
        "row 5, column status: 'clsed' is not a status. Did you mean 'closed'?",
    ),
    (
        "stations",
        "candidate",
        "Open",
        "row 4, column status: '1e3' is open both as a freight station and as a hub",
    ),
    ("hubs", "1e3", "NA", "row 2, column station: 'NA' cannot be a hub"),
    (
        "customers",
        "118.8,32.1",
        "32.1,118.8",
        "row 2, column lat: latitude 118.8 and longitude 32.1 are swapped",
    ),
    (
        "stations",
        "lon,lat",
        "lat,lon",
        "row 2, column lat: latitude 118.804 and longitude 32.104 are swapped. So are",
    ),
    ("customers", "118.8,32.1", "118.8,132.1", "row 2, column lat: 132.1 is out of range"),
    ("customers", "118.8,32.1", ",32.1", "row 2, column lon: the coordinate is missing"),
    ("customers", "lon,lat", "x_km,y_km", "has x_km and y_km, but another table has lon and lat"),
    ("customers", "lon,lat", "lon,north", "has no column lat"),
    ("roads", "D1,C1", "D1,C9", "row 2, column to: there is no depot, station or customer 'C9'"),
    ("roads", "007,C2", "C2,C2", "row 3, column km: 'C2' cannot be 2.5 km from itself"),
    ("roads", "007,C2", "D1,C1", "is a duplicate of row 2"),
]


@pytest.mark.parametrize(("table", "old", "new", "message"), FAULTS)
def test_one_mistake_gives_one_fault_that_says_where_and_what(tmp_path, table, old, new, message):
    [fault] = faults_of(edited(tmp_path, table, old, new))
    assert fault.startswith(f"{table}.csv")
    assert message in fault


def test_the_faults_of_all_files_come_at_once(tmp_path):
    folder = varied(
        tmp_path,
        toml="colour = 1\n",
        lines="",
        stations=text_of("stations").replace("47600", "-1").replace("closed", "shut"),
        demand=text_of("demand").replace("D2,C3", "D3,C4"),
    )
    assert [fault.split(":")[0] for fault in faults_of(folder)] == [
        "case.toml, row 1",
        "lines.csv",
        "stations.csv, row 2, column fixed_cost",
        "stations.csv, row 5, column status",
        "demand.csv, row 5, column depot",
        "demand.csv, row 5, column customer",
    ]


def test_a_fault_in_every_row_is_cut_short(tmp_path):
    faults = faults_of(
        varied(
            tmp_path,
            demand="depot,customer,parcels\n" + "".join(f"D1,Z{n},1\n" for n in range(150)),
        )
    )
    assert len(faults) == 101
    assert "50 more rows" in faults[-1]


def test_a_swap_is_found_where_both_readings_lie_on_the_globe(tmp_path):
    paris = {
        table: text_of(table).replace("118.", "2.").replace(",32.", ",48.")
        for table in ("stations", "depots")
    }
    customers = "id,lon,lat\nC1,2.8,48.1\nC2,48.09,2.79\nC3,2.78,48.08\n"
    [fault] = faults_of(varied(tmp_path, customers=customers, **paris))
    assert "row 3, column lat: latitude 2.79 and longitude 48.09 are swapped" in fault


def in_plane(parent, header, scale=1):
    rows = {
        "stations": {"007": (0, 0), "NA": (1, 0), "1e3": (2, 0), "s4": (3, 0)},
        "depots": {"D1": (-1, 0), "D2": (4, 0)},
        "customers": {"C1": (0, 1), "C2": (1, 1), "C3": (2, 1)},
    }
    tables = {
        table: f"id,{header}\n"
        + "".join(f"{name},{x * scale + 50},{y * scale}\n" for name, (x, y) in places.items())
        for table, places in rows.items()
    }
    return varied(parent, roads=None, **tables)


@pytest.mark.parametrize("scale", [0.01, 1000])
def test_a_bare_x_and_y_that_cannot_be_km_need_a_unit(tmp_path, scale):
    [fault] = faults_of(in_plane(tmp_path, "X,Y", scale))
    assert "the unit is ambiguous" in fault


def test_metres_are_converted_if_declared_and_suspected_if_called_km(tmp_path):
    assert load(in_plane(tmp_path, "x (m),y (m)", 1000)).stations["x_km"][1] == pytest.approx(1.05)
    assert "may be metres" in str(load(in_plane(tmp_path, "x_km,y_km", 1000)).warnings[0])
