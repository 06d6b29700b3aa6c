"""The process that makes one study. Each line of its standard output is a status, as JSON."""

import json
import os
import sys
import threading
from dataclasses import asdict
from pathlib import Path

from mulsrs.workbench.failures import failure_message
from mulsrs.workbench.studies.kinds import STUDIES, Request
from mulsrs.workbench.studies.running import StudyStatus
from mulsrs.workbench.variants import plan_in


def main() -> None:
    order = json.loads(sys.argv[1])
    folder = Path(order["folder"])
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as server:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever a library prints is no status

        def tell(status: StudyStatus) -> None:
            print(json.dumps(asdict(status)), file=server, flush=True)

        def progress(stage: str, share: float) -> None:
            tell(StudyStatus("running", stage, share))

        try:
            out = folder / order["kind"]
            request = Request(plan_in(folder), order["values"], out, order["threads"], progress)
            STUDIES[order["kind"]].make(request)
            tell(StudyStatus("done"))
        except Exception as error:
            tell(StudyStatus("failed", fault=failure_message(error)))


def _end_with_the_server() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    main()
