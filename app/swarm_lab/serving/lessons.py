"""Copying the course out of the package."""

import sys
from importlib.util import find_spec
from pathlib import Path


def course_folder() -> Path:
    """A wheel carries the notebooks inside the package; a clone has them at its top."""
    package = Path(__file__).parents[1]
    clone = package.parents[1] / "notebooks"
    return package / "notebooks" if (package / "notebooks").is_dir() else clone


def copy_lessons(folder: Path) -> dict[str, str]:
    """Copy each file that `folder` lacks, and say what became of each."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; name a folder for the lessons")
    folder.mkdir(parents=True, exist_ok=True)
    outcomes = {}
    for source in sorted(course_folder().iterdir()):
        if source.suffix not in (".ipynb", ".md"):
            continue
        target, content = folder / source.name, source.read_bytes()
        try:
            with target.open("xb") as file:
                file.write(content)
            outcomes[source.name] = "copied"
        except FileExistsError:
            same = target.is_file() and target.read_bytes() == content
            outcomes[source.name] = (
                "up to date" if same else "kept as you have it; rename it to get a fresh copy"
            )
    return outcomes


def opening_commands(folder: Path) -> list[list[str]]:
    """What opens `folder` in JupyterLab, with the Python that has Swarm Lab."""
    install = [sys.executable, "-m", "pip", "install", "jupyterlab"]
    if find_spec("pip") is None:  # An environment that uv has made.
        install = ["uv", "pip", "install", "--python", sys.executable, "jupyterlab"]
    opening = [sys.executable, "-m", "jupyterlab", str(folder.resolve())]
    return [opening] if find_spec("jupyterlab") else [install, opening]
