"""What is solved, as arrays by row number, and as a MILP. The searches are in `solver/`."""

from mulsrs.model import restrict
from mulsrs.model.arrays import Flags, Floats, Ints, flags_at, least_in_each, rows_of_groups, totals
from mulsrs.model.build import build_problem, rebuilt
from mulsrs.model.distribution import ANY_LINE, Legs
from mulsrs.model.facilities import Arcs, Facilities
from mulsrs.model.milp import FeedMilp, ServiceMilp
from mulsrs.model.problem import Capital, Pairs, Parts, Problem
from mulsrs.model.program import Axis, Program, Term, zipped
from mulsrs.model.program_files import check_program_file, write_program
from mulsrs.model.rail_flows import Arrivals, add_rail_flows
from mulsrs.model.railway import Entries, Layout, Railway, Routing
from mulsrs.model.terminals import Terminals
from mulsrs.model.ways import UNFED, Feeds, LastMiles, Siting, Ways, has_ways

__all__ = [
    "ANY_LINE",
    "UNFED",
    "Arcs",
    "Arrivals",
    "Axis",
    "Capital",
    "Entries",
    "Facilities",
    "FeedMilp",
    "Feeds",
    "Flags",
    "Floats",
    "Ints",
    "LastMiles",
    "Layout",
    "Legs",
    "Pairs",
    "Parts",
    "Problem",
    "Program",
    "Railway",
    "Routing",
    "ServiceMilp",
    "Siting",
    "Term",
    "Terminals",
    "Ways",
    "add_rail_flows",
    "build_problem",
    "check_program_file",
    "flags_at",
    "has_ways",
    "least_in_each",
    "rebuilt",
    "restrict",
    "rows_of_groups",
    "totals",
    "write_program",
    "zipped",
]
