"""`python -m benchmarks [PART ...]` prints the table of `docs/performance.md`."""

import argparse
import os
import platform
from importlib import import_module
from importlib.metadata import version

from .table import HEADING

PARTS = ("page", "kernels", "start", "growth", "classroom")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks", description="Time Swarm Lab beside its peers."
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"a part must be one of {', '.join(PARTS)}, not {min(unknown)!r}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("panel", "bokeh", "numba", "mesa"))
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}; Python {platform.python_version()}, {libraries}")
    for part in parts:
        print(f"\n{part}\n\n{HEADING}", flush=True)
        for row in import_module(f"benchmarks.{part}").rows():
            print(row, flush=True)


main()
