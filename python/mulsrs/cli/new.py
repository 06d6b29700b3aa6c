"""`mulsrs new`: writes a case to edit."""

from pathlib import Path

import click

from mulsrs.case import example_names, write_new_case


@click.command("new")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--example",
    type=click.Choice(example_names(), case_sensitive=False),
    help="Copy this bundled example.",
)
@click.option(
    "--xlsx",
    is_flag=True,
    help="Write one workbook, DIR/case.xlsx. A DIR that ends in .xlsx is the workbook.",
)
def command(folder: Path, example: str | None, xlsx: bool) -> None:
    """Write a small, commented case to edit."""
    written = write_new_case(folder, example=example, as_workbook=xlsx)
    shown = f'"{written}"' if " " in str(written) else written
    click.echo(
        f"Wrote {written}. Edit it, then run:\n  mulsrs check {shown}\n  mulsrs plan {shown}"
    )
