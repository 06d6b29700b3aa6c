"""The synthetic cities and towns, and their reference plans.

docs/internals/benchmarks.md describes them.
`python -m benches.inputs.cities DIR` unpacks them, to be planned like any case.
"""

import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path

ARCHIVE = Path(__file__).with_name("cities.tar.xz")
BUNDLED = "nanjing"
TOWNS = [f"town-{number:02}" for number in range(1, 13)]


@dataclass(frozen=True)
class Cities:
    """The unpacked archive."""

    folder: Path

    @classmethod
    def unpack(cls, folder: Path) -> "Cities":
        with tarfile.open(ARCHIVE) as archive:
            archive.extractall(folder, filter="data")
        return cls(folder)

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
