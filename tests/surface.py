"""All that a program can rely on, as words under headings. It runs on every release's own code."""

import dataclasses
import inspect
from contextlib import closing
from importlib.util import find_spec

import click
import polars as pl

import mulsrs
from mulsrs.cli import main

NEEDS = " needs"
"""Ends the heading of the arguments that must be given. These alone may not grow."""

INPUTS = {
    "case/stations.csv": "id,lon,lat\nA,10,50\nB,10.1,50\nC,10.2,50\nN,10.1,50.1\n",
    "case/links.csv": "line,from,to\nRed,A,B\nRed,B,C\nBlue,B,N\n",
    "case/depots.csv": "id,lon,lat\nD,9.99,50\n",
    "case/customers.csv": "id,lon,lat\nc,10.2,50.001\nn,10.1,50.099\n",
    "case/demand.csv": "depot,customer,parcels\nD,c,900\nD,n,800\n",
    "zones.csv": "id,lon,lat,population\nz,10.1,50,500\n",
    "feed/stops.txt": "stop_id,stop_name,stop_lon,stop_lat\nA,A,10,50\nB,B,10.02,50\n",
    "feed/routes.txt": "route_id,route_short_name,route_type\nr,Red,1\n",
    "feed/trips.txt": "route_id,service_id,trip_id\nr,s,t\n",
    "feed/calendar_dates.txt": "service_id,date,exception_type\ns,20260303,1\n",
    "feed/stop_times.txt": (
        "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n"
        "t,A,1,08:00:00,08:00:00\nt,B,2,08:03:00,08:03:00\n"
    ),
    "streets.osm": """<osm version="0.6">
        <node id="1" lon="9.99" lat="50"/><node id="2" lon="10.1" lat="50"/>
        <node id="3" lon="10.2" lat="50"/><node id="4" lon="10.1" lat="50.1"/>
        <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/></way>
        <way id="2"><nd ref="2"/><nd ref="4"/><tag k="highway" v="primary"/></way></osm>""",
}


def surface(scratch):
    """`scratch` is an empty folder."""
    for name, text in INPUTS.items():
        (scratch / name).parent.mkdir(exist_ok=True)
        (scratch / name).write_text(text)
    case = mulsrs.load(scratch / "case")
    parts = [*_library(), *_commands(), *_settings(case.settings), *_routes(case, scratch)]
    for result in _results(case, scratch):
        parts += _contents(type(result).__name__, result)
    found = {}
    for heading, words in parts:
        found.setdefault(heading, {}).update(dict.fromkeys(words))
    return {heading: " ".join(words) for heading, words in found.items()}


def _word(name, value):
    return f"{name}={value!r}".replace(" ", "")


def _members(kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("mulsrs")]
    names = {name for base in own for name in [*vars(base), *inspect.get_annotations(base)]}
    return sorted(name for name in names if name[0] != "_")


def _library():
    yield "mulsrs", mulsrs.__all__
    for name in mulsrs.__all__:
        thing = getattr(mulsrs, name)
        if inspect.isclass(thing):
            yield name, _members(thing)
            for member in _members(thing):
                if inspect.isfunction(method := getattr(thing, member, None)):
                    yield from _arguments(f"{name}.{member}", method)
        elif callable(thing):
            yield from _arguments(name, thing)


def _arguments(name, function):
    given = inspect.signature(function).parameters.values()
    by_place = [one.name for one in given if one.kind is one.POSITIONAL_OR_KEYWORD]
    optional = [one for one in given if one.default is not one.empty]
    yield name, [one.name for one in given]
    yield f"{name} places", [_word(one, place) for place, one in enumerate(by_place)]
    yield f"{name} defaults", [_word(one.name, one.default) for one in optional]
    yield name + NEEDS, [one.name for one in given if one not in optional]


def _commands():
    context = click.Context(main)
    for command in main.list_commands(context):
        name = f"mulsrs {command}"
        params = main.get_command(context, command).params
        options = [one for one in params if isinstance(one, click.Option)]
        arguments = {f"#{n}": one for n, one in enumerate(params, 1) if one not in options}
        by_flag = {flag: one for one in options for flag in one.opts}
        yield name, by_flag
        yield f"{name} places", [f"#{n + 1}" for n in range(len(arguments))]
        yield name + NEEDS, [key for key, one in (arguments | by_flag).items() if one.required]
        for flag, option in by_flag.items():
            default = option.default if isinstance(option.default, str | int | float) else None
            if not (option.is_flag or option.required):
                yield f"{name} defaults", [_word(flag.lstrip("-").replace("-", "_"), default)]
            if choices := getattr(option.type, "choices", ()):
                yield f"{name} {flag}", choices


def _settings(settings):
    for section, values in dataclasses.asdict(settings).items():
        yield f"[{section}] defaults", [_word(key, value) for key, value in values.items()]


def _routes(case, scratch):
    if not find_spec("mulsrs.workbench"):
        return
    from mulsrs.workbench import Server, Session

    with closing(Session(case, scratch / "variants", threads=1)) as session:
        server = Server(session, 0)
        server._listener.close()
    for route in server.config.app._app.routes:
        if "." not in route.path:  # the page's own files
            yield f"route {route.path}", sorted(route.methods)


def _results(case, scratch):
    """One of each kind that holds frames."""
    plan = mulsrs.plan(case, threads=1)
    yield from (case, plan, mulsrs.screen(case), mulsrs.cover(case, plan.pairs, threads=1))
    yield mulsrs.compare(case, threads=1)
    yield mulsrs.sweep(case, vary={"demand.factor": [1, 2]}, threads=1)
    yield mulsrs.stress(plan, threads=1)
    yield mulsrs.frontier(case, points=2, threads=1)
    yield mulsrs.estimate_demand(scratch / "case", scratch / "zones.csv")
    yield mulsrs.import_gtfs(scratch / "feed")
    if hasattr(mulsrs, "schedule"):  # from the second release
        yield mulsrs.import_gtfs(scratch / "feed", trains="shared")
        yield mulsrs.measure_roads(scratch / "case", scratch / "streets.osm", threads=1)
        yield mulsrs.schedule(plan, overrides={"trains.capacity": 500})
        yield mulsrs.roadmap(case, years=[2030], until=2031, threads=1)


def _contents(name, result):
    """The columns of its frames, and the fields of its records, such as a plan's cost."""
    for member in _members(type(result)):
        value = getattr(result, member)
        is_public = type(value).__name__ in mulsrs.__all__
        if isinstance(value, pl.DataFrame):
            yield f"{name}.{member} columns", value.columns
        elif dataclasses.is_dataclass(value) and not is_public:
            fields = [field.name for field in dataclasses.fields(value)]
            yield f"{name}.{member} fields", [field for field in fields if field[0] != "_"]
