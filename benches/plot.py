"""Draws cost against time from the figures that test_stage3.py saved: `python -m benches.plot`."""

import argparse
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullFormatter

from benches import results
from mulsrs.files import replacing

# The title of each panel, by the work that it shows.
PANELS = {
    "nanjing-networked, stage 3": "Nanjing",
    "city-s-networked, stage 3": "city-s",
    "city-m-networked, stage 3": "city-m (reference not optimal)",
}
STYLES = {
    "mulsrs": {"color": "#0072b2"},
    "the paper's ICSA": {"color": "#e69f00", "linestyle": "--"},
    "HiGHS": {"color": "#444444", "linestyle": "-."},
}
DRAWN_AS = {"mulsrs, 10 s": "mulsrs"}
DOT_AT_THE_END = {"marker": "o", "markevery": [-1], "markersize": 4}
TOP_RIGHT = {"x": 0.97, "y": 0.97, "ha": "right", "va": "top"}


def draw_row(axes: Axes, row: results.Row, style: dict) -> None:
    """A line for each seed, with a dot where its run ended."""
    for curve, end in zip(row.details["curves"], row.details["seconds"], strict=True):
        if curve:
            last_gap = curve[-1][1]
            seconds, gaps = zip(*curve, (end, last_gap), strict=True)
            axes.step(seconds, gaps, where="post", linewidth=1.3, **DOT_AT_THE_END, **style)
        else:
            note = f"{row.solver}: no plan in {end:.0f} s"
            axes.text(s=note, transform=axes.transAxes, color=style["color"], **TOP_RIGHT)


def draw_panel(axes: Axes, title: str, rows: list[results.Row]) -> None:
    axes.set(title=title, xlabel="seconds", xscale="log")
    axes.set_yscale("symlog", linthresh=0.01, linscale=0.6)
    for row in rows:
        solver = DRAWN_AS.get(row.solver, row.solver)
        if solver in STYLES:
            draw_row(axes, row, STYLES[solver])
    start, end = axes.get_xlim()
    axes.set_xlim(min(start, 0.1), max(end, 10))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    axes.axhline(0, color="#999999", linewidth=0.8, zorder=1)
    axes.grid(color="#e8e8e8")
    axes.spines[["top", "right"]].set_visible(False)


def draw(rows: list[results.Row]) -> Figure:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    panels = figure.subplots(1, len(PANELS), sharey=True)
    for axes, (work, title) in zip(panels, PANELS.items(), strict=True):
        draw_panel(axes, title, [row for row in rows if row.work == work])
    panels[0].set_ylabel("cost above the reference plan (%)")
    keys = [Line2D([], [], label=solver, **style) for solver, style in STYLES.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figures", type=Path, default=results.MEASURED)
    parser.add_argument(
        "--out", type=Path, default=results.ROOT / "docs" / "images" / "cost-against-time.svg"
    )
    options = parser.parse_args()
    rows = results.read(options.figures)
    if not any(row.work in PANELS for row in rows):
        remedy = "Run pytest benches/solver/test_stage3.py first."
        parser.error(f"{options.figures} has no figures of stage 3. {remedy}")
    with (
        matplotlib.rc_context({"svg.hashsalt": "mulsrs", "svg.fonttype": "none"}),
        replacing(options.out) as scratch,
    ):
        draw(rows).savefig(scratch, metadata={"Date": None})


if __name__ == "__main__":
    main()
