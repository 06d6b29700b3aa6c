"""The manual's query, run by a model of the few statements of Overpass QL that it uses."""

import re
from pathlib import Path
from xml.etree import ElementTree

from mulsrs.importers.network_files import import_network

MANUAL = Path(__file__).parents[3] / "docs/reference/networks.md"
MAP = Path(__file__).with_name("published") / "stop-areas/stop_areas.osm"
STATEMENT = r"(?:\(((?:[^()]|\([^()]*\))*)\)|([^;]+?))(?:->\.(\w+))?;"
MEMBER_KINDS = {"bn": "node", "bw": "way", "br": "relation"}


def answer(query, root):
    by_id = {(each.tag, each.get("id")): each for each in root}
    sets = {}

    def members(elements):
        refs = (ref for each in elements for ref in each if ref.tag in ("member", "nd"))
        return {by_id[ref.get("type", "node"), ref.get("ref")] for ref in refs}

    def select(text):
        if text == ">":
            direct = {each for each in members(sets["_"]) if each.tag != "relation"}
            return direct | members(direct)
        if text.startswith("."):
            return sets[text[1:]]
        found = {each for each in root if each.tag == re.match(r"\w+", text)[0]}
        for key, value in re.findall(r"\[(\w+)=(\w+)\]", text):
            found = {
                each for each in found if each.find(f"tag[@k='{key}'][@v='{value}']") is not None
            }
        for link, name in re.findall(r"\((r|b[nwr])(?:\.(\w+))?\)", text):
            given = sets[name or "_"]
            if link == "r":
                found &= members(given)
            else:
                given = {each for each in given if each.tag == MEMBER_KINDS[link]}
                found = {each for each in found if members([each]) & given}
        return found

    for union, single, name in re.findall(STATEMENT, "".join(query.split())):
        if single != "out":
            parts = union.rstrip(";").split(";") if union else [single]
            sets[name or "_"] = set().union(*map(select, parts))
    return sets["_"]


def test_the_query_fetches_the_names_and_interchanges_of_stop_areas(tmp_path):
    [query] = re.findall(r"(?s)```\n(area\[.*?)```", MANUAL.read_text("utf-8"))
    tree = ElementTree.parse(MAP)
    fetched = answer(query, tree.getroot())
    tree.getroot()[:] = [each for each in tree.getroot() if each in fetched]
    tree.write(tmp_path / "answer.osm")
    network = import_network(tmp_path / "answer.osm")
    assert set(network.stations["name"]) == {"West", "Bank / Monument", "East", "South", "North"}
    assert "(1 interchange)" in network.summary()
