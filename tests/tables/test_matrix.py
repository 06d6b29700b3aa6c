import fastexcel
import pytest

from mulsrs.case import load
from mulsrs.case.writer import edit_settings
from tests.case.samples import faults_of, varied, workbook

PAIRS = [("D1", "C1", 3401), ("D1", "C2", 5588), ("D2", "C1", 816), ("D2", "C3", 12000)]
MATRICES = {
    "depots across": "customer,D1,D2\nC1,3401,816\nC2,5588,0\nC3,,12000\n",
    "depots down": ",C1,C2,C3\nD1,3401,5588,-\nD2,816,-,12000\n",
    "title, names and totals": (
        "Parcels a day (2025)\n\nZone;Name;d1;d2;Total\n"
        "C1;Old Town;3 401;816;4 217\nC2;New Town;5 588;;5 588\n"
        "C3;Docks;;12 000;12 000\nTotal;;8 989;12 816;21 805\n"
    ),
    "ids on the right": "D2,D1,customer\n0,5588,C2\n816,3401,C1\n12000,0,C3\n",
    "workbook": workbook(
        a=[["Notes"]],
        b=[[], ["", "", "C1", "C2", "C3"], ["", "D1", 3401, 5588], ["", "D2", 816, 0, 12e3]],
    ),
}


@pytest.mark.parametrize("form", MATRICES)
def test_a_matrix_gives_the_pairs_of_the_list(tmp_path, form):
    assert (
        load(varied(tmp_path, demand=MATRICES[form]))
        .demand.select("depot", "customer", "parcels")
        .rows()
        == PAIRS
    )


def test_a_fault_in_a_matrix_names_its_row_and_the_id_above_it(tmp_path):
    faults = faults_of(varied(tmp_path, demand=",D1,D2,D9\nC1,1,-2,3\nC2,1,2,3\n"))
    assert [fault.split(". ")[0] for fault in faults] == [
        "demand.csv, row 2, column D2: '-2' is negative",
        "demand.csv, row 2, column D9: there is no depot 'D9'",
    ]


def test_a_note_under_a_matrix_is_no_customer_but_a_row_with_parcels_is(tmp_path):
    [fault] = faults_of(varied(tmp_path, demand=",D1,D2\nC1,1,2\n#7,3,4\nSource: a carrier\n"))
    assert "there is no customer '#7'" in fault


def test_a_matrix_in_another_unit_is_refused(tmp_path):
    [fault] = faults_of(varied(tmp_path, demand="Parcels (thousands)\n,D1,D2\nC1,1,2\n"))
    assert "row 1: the unit 'thousands'" in fault


@pytest.mark.parametrize(("depots_in", "pair"), [("rows", ("1", "2")), ("columns", ("2", "1"))])
def test_a_matrix_that_fits_either_way_needs_an_option(tmp_path, depots_in, pair):
    places = "id,lon,lat\n1,118.8,32.1\n2,118.79,32.09\n"
    folder = varied(
        tmp_path, depots=places, customers=places, demand="zone,1,2\n1,0,7\n2,0,0\n", roads=None
    )
    assert 'depots_in = "columns"' in faults_of(folder)[0]
    edit_settings(folder, {"files.demand.depots_in": depots_in})
    assert load(folder).demand.row(0)[:3] == (*pair, 7)


def test_the_xianlin_matrix_is_read_to_its_published_total(tmp_path, data):
    path = data / "real" / "xianlin_od_original.xls"
    zones = fastexcel.read_excel(path).load_sheet(1, dtypes="string").to_polars()[:, 0]
    places = "id,lon,lat\n" + "".join(f"{zone},118.8,32.1\n" for zone in zones)
    toml = '[files.demand]\ndepots_in = "columns"\n'
    folder = varied(
        tmp_path,
        {"demand.xls": path.read_bytes()},
        depots=places,
        customers=places,
        roads=None,
        toml=toml,
    )
    demand = load(folder).demand
    assert demand["parcels"].sum() == pytest.approx(163_406.46, abs=0.005)
    assert demand.filter(depot="900", customer="1")["parcels"].item() == 250.7
