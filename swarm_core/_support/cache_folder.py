"""Where compiled kernels are kept. As a rule this can be told without loading the compiler."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import chain
from pathlib import Path


def _writable(folder: Path) -> bool:
    """Numba asks `tempfile`, which on Windows meets a refusal with two billion more tries."""
    probe = folder / f"{os.urandom(8).hex()}.probe"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
    except OSError:
        return False
    with suppress(OSError):  # A virus scanner may hold it.
        probe.unlink()
    return True


def _places(named: str) -> Iterator[str]:
    yield from (named, "")
    from numba.misc.appdirs import AppDirs

    yield AppDirs(appname="numba", appauthor=False).user_cache_dir


@cache
def cache_folder(sources: Path, named: str) -> str | None:
    """The first of Numba's places that can be written: "" for beside the sources, None for none."""
    for root in _places(named):
        within = Path(root).glob(f"{sources.name}_*")
        if all(map(_writable, chain([Path(root)], within) if root else [sources / "__pycache__"])):
            return root
    return None
