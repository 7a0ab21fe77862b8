"""What to tell someone whose own function has raised."""

import sysconfig
import traceback
from pathlib import Path

import swarm_core

_NOT_HERS = (
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
    str(Path(__file__).parents[1]),
    str(Path(swarm_core.__file__).parent),
    "<frozen",
)
_LONGEST = 300


def is_installed(file: str | None) -> bool:
    """Whether a source file is ours, a library's or Python's, and so not the user's own."""
    # Compiled extensions name their sources by relative paths.
    return file is None or file.startswith(_NOT_HERS) or file.endswith((".pyx", ".pxi"))


def described(error: BaseException) -> str:
    """The message, and the last line of her own code that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    hers = [frame for frame in frames if not is_installed(frame.filename)]
    message = str(error) if len(str(error)) <= _LONGEST else f"{str(error)[:_LONGEST]}…"
    if not hers and isinstance(error, ValueError):
        return message
    said = f"{type(error).__name__}: {message}".removesuffix(": ")
    if not hers:
        return said
    code = f": {hers[-1].line}" if hers[-1].line else ""
    return f"{said} (in {hers[-1].name}, line {hers[-1].lineno}{code})"
