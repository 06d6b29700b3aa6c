"""The `mulsrs` command, which is also `python -m mulsrs`."""

import sys


def run() -> None:
    try:
        # Imported here, so that even this early a Ctrl-C gives no traceback.
        from mulsrs.cli import main

        main(prog_name="mulsrs")
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    run()
