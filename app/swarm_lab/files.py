"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from contextlib import suppress
from functools import partial
from pathlib import Path


def write_whole(path: str | os.PathLike[str], data: bytes, mode: int = 0o666) -> None:
    """Replace the file at `path`. After an error or Ctrl-C, whatever was there is untouched.
    A new file gets `mode`, less the umask.

    The draft is named by hand, since on Windows `tempfile` takes a protected folder's refusal for
    a clash of names, and tries two billion more.
    """
    target = Path(os.path.realpath(path))  # A link keeps pointing at its file.
    draft = target.with_name(f".{secrets.token_hex(4)}.part")
    try:
        with open(draft, "xb", opener=partial(os.open, mode=mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # There may be no earlier file, or no modes on this disk.
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:  # It would name the draft, which the user has never heard of.
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()
