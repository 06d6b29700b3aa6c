"""Each depot's share of the parcels."""

from collections.abc import Mapping

from mulsrs.case import SCHEMAS, Source
from mulsrs.errors import Fault, InputError
from mulsrs.tables import MAX_NUMBER, Column, did_you_mean, grid_table, listed, quoted

# Only the proportions matter, so a header may say that they are in per cent.
_SHARE = Column("share", "measure", ("market_share", "份额"), units={"": 1.0})


def depot_shares(
    depots: list[str], given: Mapping[str, float] | None, source: Source
) -> dict[str, float]:
    """The given shares, or those in the depots table, or else equal ones; adding up to 1."""
    weights = given or _from_table(source) or dict.fromkeys(depots, 1.0)
    faults = []
    for depot in weights:
        if depot not in depots:
            remedy = f"{did_you_mean(str(depot), depots)}The case has {listed(depots)}."
            faults.append(Fault(f"There is no depot {quoted(depot)}", remedy))
    if missing := [depot for depot in depots if depot not in weights]:
        remedy = "Give every depot one, if only 0."
        faults.append(Fault(f"No share is given for {listed(missing)}", remedy))
    are_in_range = all(0 <= weight <= MAX_NUMBER for weight in weights.values())
    if not are_in_range or not any(weights.values()):
        remedy = "Give numbers of 0 or more, not all 0."
        faults.append(Fault("The depots' shares are not proportions", remedy))
    if faults:
        raise InputError(faults)
    total = sum(weights.values())
    return {depot: weights[depot] / total for depot in depots}


def _from_table(source: Source) -> dict[str, float]:
    schema = SCHEMAS["depots"]
    grid = source.grid(schema)
    if grid is None:
        return {}
    table = grid_table(grid, [*schema.columns, _SHARE], source.config.read_options(schema.name))
    if "share" not in table.frame:
        return {}
    if table.faults:
        raise InputError(table.faults)
    return dict(table.frame.select("id", "share").drop_nulls().rows())
