"""The synthetic cities and towns, and their reference plans.

docs/internals/benchmarks.md describes them.
`python -m benches.inputs.cities DIR` unpacks them, to be planned like any case.
"""

import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path

ARCHIVE = Path(__file__).with_name("cities.tar.xz")
DOOR_TO_DOOR_ARCHIVE = ARCHIVE.with_name("door-to-door.tar.xz")
BUNDLED = "nanjing"
TOWNS = [f"town-{number:02}" for number in range(1, 13)]
DOOR_TO_DOOR_TOWNS = ["open", "daily", "evening", "express", "stops", "lifts", "cages", "escort"]


@dataclass(frozen=True)
class Cities:
    """The unpacked archive."""

    folder: Path

    @classmethod
    def unpack(cls, folder: Path) -> "Cities":
        for file, into in ((ARCHIVE, folder), (DOOR_TO_DOOR_ARCHIVE, folder / "door-to-door")):
            with tarfile.open(file) as archive:
                archive.extractall(into, filter="data")
        return cls(folder)

    def door_to_door(self, name: str) -> tuple[Path, Path]:
        """A case, and its best known plan. city-l has none."""
        place = self.folder / "door-to-door" / name
        return place / "case", place / "best.json"

    def case(self, name: str) -> str:
        """What `mulsrs.load` takes, for Nanjing, a city or a town."""
        if name == BUNDLED:
            return name
        if name in TOWNS:
            return str(self.folder / "towns" / name / "case")
        return str(self.folder / name)

    def plan(self, name: str, kind: str) -> Path:
        """A city has plans such as `networked` and `cheapest`, a town `ranked` and `optimal`."""
        if name in TOWNS:
            return self.folder / "towns" / name / f"{kind}.json"
        return self.folder / "plans" / f"{name}-{kind}.json"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Cities.unpack(Path(sys.argv[1]))
