"""The nine figures of Galla (2010), recomputed: what `swarm-lab figures` runs.

`tables` computes a figure's data. `sheets` draws it and `claims` compares it with the paper, both
from that table alone, so the CSV file holds everything that is shown.
"""

import os
import sys
from collections.abc import Sequence
from functools import partial
from numbers import Integral
from pathlib import Path

from tqdm import tqdm

from ..files import patiently, write_whole
from ..state.settings import checked
from ..ui.exports import csv_file
from .claims import CLAIMS, Claim, report
from .png import png_file
from .sheets import SHEETS
from .tables import TABLES, compute

__all__ = ["write_figures"]


def write_figures(folder: Path, seed: int = 1, only: Sequence[int] = ()) -> None:
    """Write figN.png and figN.csv into `folder`, and print the paper's numbers beside ours.

    `only` lists the figures to make; empty means all nine. A figure depends on `seed`, and not on
    which others are made. The folder is created if need be, and files of those names are replaced.
    """
    folder, seed, numbers = Path(folder), checked("seed", seed), _checked_numbers(only)
    _prepare(folder, numbers)
    claims: dict[int, list[Claim]] = {}
    with tqdm(numbers, unit="figure") as progress:
        for number in progress:
            progress.set_description(f"Fig. {number}")
            table, swarm, settings = compute(number, seed)
            write_whole(folder / f"fig{number}.csv", csv_file(table, settings))
            write_whole(folder / f"fig{number}.png", png_file(SHEETS[number](table, swarm)))
            claims[number] = list(CLAIMS[number](table, swarm))
    # On Windows, output that is sent to a file has an encoding with no Greek letters.
    print(report(claims, greek="utf" in (sys.stdout.encoding or "utf-8").lower()))
    print(f"\nWrote {2 * len(numbers)} files to {folder}, with seed {seed}.")


def _checked_numbers(only: Sequence[int]) -> list[int]:
    for number in only:
        if isinstance(number, bool) or not isinstance(number, Integral) or number not in TABLES:
            raise ValueError(f"only must list figures from 1 to {len(TABLES)}, not {number!r}")
    return sorted({int(number) for number in only} or TABLES)


def _prepare(folder: Path, numbers: list[int]) -> None:
    """Find out now, and not after the work, whether the files can be written."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"cannot write the figures to {folder}: it is not a folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_whole(trial := folder / f".trial-{os.getpid()}", b"\n")
        patiently(trial.unlink)
    except OSError as error:
        raise type(error)(f"cannot write the figures to {folder}: {error.strerror}") from None
    for path in (folder / f"fig{number}.{kind}" for number in numbers for kind in ("csv", "png")):
        try:
            if path.exists():
                patiently(partial(path.open, "ab")).close()
        except OSError as error:
            raise type(error)(f"cannot replace {path}: {error.strerror}") from None
