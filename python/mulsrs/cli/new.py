"""`mulsrs new`: writes a case to edit."""

from pathlib import Path

import click

from mulsrs.case import PRICE_SETS, example_names, write_new_case
from mulsrs.cli.pointers import as_argument
from mulsrs.files import printable


@click.command("new")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--example",
    type=click.Choice(example_names(), case_sensitive=False),
    help="Copy this bundled example.",
)
@click.option(
    "--prices",
    type=click.Choice(list(PRICE_SETS), case_sensitive=False),
    help="Fill in the vehicles' settings, with this vehicle as the metro's rival.",
)
@click.option(
    "--xlsx",
    is_flag=True,
    help="Write one workbook, DIR/case.xlsx. A DIR that ends in .xlsx is the workbook.",
)
def command(folder: Path, example: str | None, prices: str | None, xlsx: bool) -> None:
    """Write a small, commented case to edit."""
    path = write_new_case(folder, example=example, prices=prices, as_workbook=xlsx)
    argument = as_argument(path)
    click.echo(f"Wrote {printable(str(path))}. Edit it, then run:")
    click.echo(f"  mulsrs check {argument}\n  mulsrs plan {argument}")
