"""`python -m benchmarks [PART ...]` prints the tables of `docs/performance.md`."""

import argparse
import os
import platform
import re
import subprocess
import sys
import time
from importlib import import_module
from importlib.metadata import version

from .rig import ROOT
from .table import HEADING

#: Each part's module, and the heading above its table in the manual.
PARTS = {
    "start": "Starting",
    "download": "The download",
    "page": "The page",
    "saved": "Pages with no server",
    "website": "The website",
    "animation": "Animations",
    "meadow": "The meadow",
    "lesson": "A class",
    "classroom": "Getting in",
    "memory": "Memory",
    "game": "The game",
    "kernels": "Simulators and theory",
    "fitting": "Fitting",
    "honesty": "Honest intervals",
    "labs": "Simulated labs",
    "growth": "Ten times the size",
}
#: How the rows begin that are printed, but reach the manual only if they miss their targets.
DETAILS = (
    "`swarm-lab --", "`import", "The same on the very", "Second start", "Slider to the first",
    "A 3 s drag", "Stop signals", "Quorum", "A new visit", "A second visit", "While it plays",
    "Pause", "Lattice, 500", "Space with a deterministic", "Live swarm", "Each has the page",
    "On the tab", "Then it uses", "Half see", "The same at N", "Lattice, 100×100, 2,000",
    "Gillespie", "Phase diagram", "250 runs", "The same, all four", "Bees: LES", "Bees: simplified",
    "Bees: Gillespie", "Cells: field", "Steps", "Runs", "Sites", "Server with one visitor, default",
)  # fmt: skip
MANUAL = ROOT / "docs" / "performance.md"


def with_table(manual: str, heading: str, table: str) -> str:
    """The manual with `table` in place of the one straight under `heading`."""
    table = "".join(
        row for row in table.splitlines(keepends=True)
        if not row.startswith(DETAILS, 2) or row.endswith("| **no** |\n")
    )  # fmt: skip
    place = rf"^## {re.escape(heading)}\n\n(\|.*\n)*\n*"
    changed, found = re.subn(place, lambda _: f"## {heading}\n\n{table}\n", manual, flags=re.M)
    if not found:
        raise ValueError(f"{MANUAL.name} has no heading {heading!r}")
    return changed


def _measure(part: str) -> str | None:
    """Print a part's table, and return it if it is whole. A process of its own keeps a part's
    faults, threads and memory from the next.
    """
    print(f"\n## {PARTS[part]}\n", flush=True)
    command = [sys.executable, "-X", "utf8", "-m", "benchmarks", "--rows-of", part]
    table = ""
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8") as process:
        for line in process.stdout or ():
            print(line, end="", flush=True)
            table += line * line.startswith("|")
    return None if process.returncode else table


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks", description="Time Swarm Lab beside its peers."
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--write", action="store_true", help="put the tables into the manual too")
    parser.add_argument("--rows-of", help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if asked.rows_of:
        module = import_module(f"benchmarks.{asked.rows_of}")
        print(getattr(module, "HEADING", HEADING))
        for row in module.rows():
            print(row, flush=True)
        return
    if unknown := set(asked.parts) - set(PARTS):
        parser.error(f"a part must be one of {', '.join(PARTS)}, not {min(unknown)!r}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("panel", "bokeh", "numba", "mesa"))
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}; Python {platform.python_version()}, {libraries}")
    failed = []
    for part in asked.parts or PARTS:
        began = time.monotonic()
        if (table := _measure(part)) is None:
            failed.append(part)
        elif asked.write:
            manual = with_table(MANUAL.read_text(encoding="utf-8"), PARTS[part], table)
            MANUAL.write_text(manual, encoding="utf-8")
        print(f"({part} took {time.monotonic() - began:.0f} s)", file=sys.stderr)
    if failed:
        raise SystemExit(f"These parts failed, and their tables are cut short: {', '.join(failed)}")


if __name__ == "__main__":
    main()
