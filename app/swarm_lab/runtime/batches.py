"""In a notebook, all that one change causes leaves as one message. Each message is slow there."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class _Batch(threading.local):
    sendings: list[Callable[[], None]] | None = None


_batch = _Batch()


@contextmanager
def together() -> Iterator[None]:
    if _batch.sendings is not None:
        yield
        return
    sendings = _batch.sendings = []
    try:
        yield
    finally:
        _batch.sendings = None
        for send in sendings:
            send()


def at_end(send: Callable[[], None]) -> None:
    """Call it when the outermost `together` ends, or now if there is none."""
    if _batch.sendings is None:
        send()
    else:
        _batch.sendings.append(send)
