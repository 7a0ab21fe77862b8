"""The one way in which kernels are compiled and called."""

import _signal as signal  # `signal` wraps this in enums, at more than the cost of a short kernel.
import threading
from collections.abc import Callable
from typing import Any

import numba

KERNELS: list[Any] = []


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile `function` on its first call, and keep the result on disk where that is possible.

    Kernels are serial and release the GIL, so that callers bring their own threads: Numba's
    `parallel=True` can abort the process when two threads call it at once. Numba's cache notices
    edits to a kernel's own file only, so a kernel calls no kernel of another file.
    """
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # No cache folder is writable.
        compiled = numba.njit(**options)(function)
    KERNELS.append(compiled)
    return compiled


def vector_kernel(function: Callable[..., Any]) -> Any:
    """A kernel whose sums may be reordered, so that they use the processor's vector units."""
    return kernel(function, fastmath={"reassoc", "contract", "nsz"})


def call(compiled: Any, *arguments: Any) -> Any:
    """Call a kernel, and hold back Ctrl-C until it has returned.

    Numba runs Python code to unpack a Generator, and crashes the process if that is interrupted.
    Compiling comes first, since it takes long and is safe to interrupt.
    """
    usual = signal.getsignal(signal.SIGINT)
    if not callable(usual) or threading.current_thread() is not threading.main_thread():
        return compiled(*arguments)
    if not getattr(compiled, "overloads", True):
        compiled.compile(tuple(map(numba.typeof, arguments)))
    held: list[tuple] = []
    signal.signal(signal.SIGINT, lambda *interrupt: held.append(interrupt))
    try:
        return compiled(*arguments)
    finally:
        signal.signal(signal.SIGINT, usual)
        if held:
            usual(*held[0])
