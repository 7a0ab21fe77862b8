"""Writing a file whole or not at all, and waiting for one that another program holds."""

import os
import secrets
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

#: Seconds between tries.
_WAITS = (0.01, 0.04, 0.15, 0.3, 0.5, 1.0)


class Held(PermissionError):
    """The folder can be written, but the file could not be replaced."""


def patiently(action: Callable[[], T], waits: tuple[float, ...] = _WAITS) -> T:
    """On Windows, a file is refused while a virus scanner or OneDrive has it open."""
    for wait in waits:
        with suppress(PermissionError):
            return action()
        time.sleep(wait)
    return action()


def write_whole(
    path: str | os.PathLike[str], data: bytes, mode: int = 0o666, *, last_chance: bool = True
) -> None:
    """Replace the file at `path`. After an error or Ctrl-C, whatever was there is untouched.
    A new file gets `mode`, less the umask.

    If the file stays held, `data` is saved beside it, and the error says where. A caller that will
    try again has no `last_chance`: it waits only an instant, and no copy is left.

    The draft is named by hand, since on Windows `tempfile` takes a protected folder's refusal for
    a clash of names, and tries two billion more.
    """
    target, mark = Path(os.path.realpath(path)), secrets.token_hex(4)  # A link stays a link.
    draft, waits = target.with_name(f".{mark}.part"), _WAITS if last_chance else _WAITS[:2]
    try:
        _write_new(draft, data, mode)
        with suppress(OSError):  # There may be no earlier file, or no modes on this disk.
            shutil.copymode(target, draft)
        try:
            patiently(partial(os.replace, draft, target), waits)
        except PermissionError as error:
            said = "Another program may have the file open"
            if last_chance:  # It is the draft that may be held, so that cannot be renamed.
                _write_new(spare := target.with_stem(f"{target.stem}-{mark}"), data, mode)
                said += f", so the new one is saved beside it as {spare.name}"
            raise Held(error.errno, said) from None
    except OSError as error:  # It would name the draft, which the user has never heard of.
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with suppress(OSError):
            patiently(draft.unlink, waits)


def _write_new(path: Path, data: bytes, mode: int) -> None:
    with open(path, "xb", opener=partial(os.open, mode=mode)) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
