"""Copying the course out of the package."""

import os
import re
import shlex
import sys
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from ..course.building import course_files
from ..files import patiently, write_whole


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
        if not os.path.lexists(target):
            write_whole(target, content)
            outcomes[name] = "copied"
        else:
            same = target.is_file() and patiently(target.read_bytes) == content
            kept = "kept as you have it; " + (
                "the solutions need a folder of their own"
                if solutions
                else "rename it to get a fresh copy"
            )
            outcomes[name] = "up to date" if same else kept
    return outcomes


def _opening_commands(folder: Path) -> list[list[str]]:
    """What opens `folder` in JupyterLab, with the Python that has Swarm Lab."""
    install = [sys.executable, "-m", "pip", "install", "jupyterlab"]
    if find_spec("pip") is None:  # An environment that uv has made.
        install = ["uv", "pip", "install", "--python", sys.executable, "jupyterlab"]
    opening = [sys.executable, "-m", "jupyterlab", str(folder.resolve())]
    return [opening] if find_spec("jupyterlab") else [install, opening]


def _is_plain(word: str) -> bool:
    return bool(re.fullmatch(r"[\w.:\\/-]+", word))


def _for_powershell(command: list[str]) -> str:
    """Without the `&`, a quoted program is only a string."""
    words = (w if _is_plain(w) else "'" + re.sub("['‘’]", r"\g<0>\g<0>", w) + "'" for w in command)
    return "& " * (not _is_plain(command[0])) + " ".join(words)


def _for_command_prompt(command: list[str]) -> str:
    return " ".join(word if _is_plain(word) else f'"{word}"' for word in command)


def how_to_open(folder: Path) -> str:
    """Lines to paste. Windows has two shells, which quote differently."""
    commands = _opening_commands(folder)

    def lines(quote: Callable[[list[str]], str]) -> str:
        return "".join(f"\n  {quote(command)}" for command in commands)

    if sys.platform != "win32":
        return f"Open the lessons with:{lines(shlex.join)}"
    new, old = lines(_for_powershell), lines(_for_command_prompt)
    if new == old:
        return f"Open the lessons with:{new}"
    return f"Open the lessons in PowerShell with:{new}\nor in the Command Prompt with:{old}"
