"""The `mulsrs` command, which is also `python -m mulsrs`."""

import gc
import sys

# Most of a run's objects are its libraries', and live to its end. At Python's default of 700, and
# again at the exit, the collector would spend a fifteenth of a small run in looking at them.
_NEW_OBJECTS_TO_COLLECT = 50_000


def run() -> None:
    gc.set_threshold(_NEW_OBJECTS_TO_COLLECT)
    try:
        # Imported here, so that even this early a Ctrl-C gives no traceback.
        from mulsrs.cli import main

        main(prog_name="mulsrs")
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
