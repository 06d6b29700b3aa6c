"""What the page is told of a run that failed."""

import logging

from mulsrs.errors import MulsrsError


def failure_message(error: BaseException) -> str:
    """An error that mulsrs did not raise on purpose also goes to the terminal, in full."""
    if isinstance(error, MulsrsError):
        return str(error)
    logging.getLogger("mulsrs").error("A run failed.", exc_info=error)
    return (
        f"The run failed with {type(error).__name__}: {error}. "
        "This is a bug in mulsrs. The terminal has the details; please report them."
    )
