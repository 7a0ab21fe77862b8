"""The one way in which kernels are compiled and called."""

import os
import threading
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numba

from .cache_folder import cache_folder
from .interrupts import uninterrupted

config: Any = numba.config
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_choosing_folder = threading.Lock()


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile `function` on its first call, and keep the result on disk where that is possible.

    Kernels are serial and release the GIL, so that callers bring their own threads: Numba's
    `parallel=True` can abort the process when two threads call it at once.
    """
    # Numba's cache notices edits to the kernel's own file only, so other helpers' go in its name.
    helpers = (getattr(each, "py_func", function) for each in function.__globals__.values())
    files = {each.__code__.co_filename for each in helpers} - {function.__code__.co_filename}
    for file in filter(os.path.exists, sorted(files)):
        function.__qualname__ += f"_{zlib.crc32(Path(file).read_bytes()):x}"
    with _choosing_folder:
        usual = config.CACHE_DIR
        folder = cache_folder(Path(function.__code__.co_filename).parent, usual)
        config.CACHE_DIR = folder or ""
        try:
            return numba.njit(cache=folder is not None, **_OPTIONS, **options)(function)
        except RuntimeError:  # There is no source file to keep a cache for.
            return numba.njit(**_OPTIONS, **options)(function)
        finally:
            config.CACHE_DIR = usual


def helper(function: Callable[..., Any], **options: Any) -> Any:
    """A function that only kernels call. It compiles much sooner, as Python cannot call it.

    So does a plain loop, against `a[:] = b`, `sum`, `max` or `searchsorted`: the kernels use loops.
    """
    options["no_cpython_wrapper"] = True
    return numba.njit(**_OPTIONS, **options)(function)


#: Sums may then be reordered, so that they use the processor's vector units.
_VECTORS = {"reassoc", "contract", "nsz"}
vector_kernel, vector_helper = (partial(kind, fastmath=_VECTORS) for kind in (kernel, helper))
#: For a few instructions in an inner loop, where the call would cost more than they do.
inline_helper = partial(helper, inline="always")


def call(compiled: Any, *arguments: Any) -> Any:
    """Call a kernel, and hold back Ctrl-C until it has returned.

    Numba runs Python code to unpack a Generator, and crashes the process if that is interrupted.
    Compiling comes first, since it takes long and is safe to interrupt.
    """
    if not getattr(compiled, "overloads", True):
        compiled.compile(tuple(map(numba.typeof, arguments)))
    return uninterrupted(compiled, *arguments)
