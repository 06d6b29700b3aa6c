"""`python -m mulsrs` is the `mulsrs` command."""

from mulsrs.cli import main

if __name__ == "__main__":
    main(prog_name="mulsrs")
