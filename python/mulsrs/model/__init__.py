"""What is solved, as arrays by row number, and as a MILP. The searches are in `solver/`."""

from mulsrs.model.arrays import Flags, Floats, Ints, flags_at, least_in_each, rows_of_groups, totals
from mulsrs.model.facilities import Arcs, Facilities
from mulsrs.model.program import Axis, Program, Term, zipped
from mulsrs.model.program_files import check_program_file, write_program
from mulsrs.model.rail_flows import Arrivals, add_rail_flows
from mulsrs.model.railway import Entries, Layout, Railway, Routing

__all__ = [
    "Arcs",
    "Arrivals",
    "Axis",
    "Entries",
    "Facilities",
    "Flags",
    "Floats",
    "Ints",
    "Layout",
    "Program",
    "Railway",
    "Routing",
    "Term",
    "add_rail_flows",
    "check_program_file",
    "flags_at",
    "least_in_each",
    "rows_of_groups",
    "totals",
    "write_program",
    "zipped",
]
