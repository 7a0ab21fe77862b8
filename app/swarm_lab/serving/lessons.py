"""Copying the course out of the package."""

import sys
from importlib.util import find_spec
from pathlib import Path

from ..course.building import course_files


def copy_lessons(folder: Path, solutions: bool = False) -> dict[str, str]:
    """Write each file that `folder` lacks, and say what became of each.

    The copy is the student's, or with `solutions` the teacher's.
    """
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; name a folder for the lessons")
    folder.mkdir(parents=True, exist_ok=True)
    outcomes = {}
    for name, content in course_files(solutions).items():
        target = folder / name
        try:
            with target.open("xb") as file:
                file.write(content)
            outcomes[name] = "copied"
        except FileExistsError:
            same = target.is_file() and target.read_bytes() == content
            kept = "kept as you have it; " + (
                "the solutions need a folder of their own"
                if solutions
                else "rename it to get a fresh copy"
            )
            outcomes[name] = "up to date" if same else kept
    return outcomes


def opening_commands(folder: Path) -> list[list[str]]:
    """What opens `folder` in JupyterLab, with the Python that has Swarm Lab."""
    install = [sys.executable, "-m", "pip", "install", "jupyterlab"]
    if find_spec("pip") is None:  # An environment that uv has made.
        install = ["uv", "pip", "install", "--python", sys.executable, "jupyterlab"]
    opening = [sys.executable, "-m", "jupyterlab", str(folder.resolve())]
    return [opening] if find_spec("jupyterlab") else [install, opening]
