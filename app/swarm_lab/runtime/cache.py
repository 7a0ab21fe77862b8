"""The results that were used last, up to a number and a size."""

import sys
import threading
from collections import OrderedDict
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

import numpy as np

K = TypeVar("K")
V = TypeVar("V")


def size_of(thing: object) -> int:
    """Roughly the bytes that it keeps in memory. What a function holds is not counted."""
    sizes: dict[int, int] = {}
    waiting: list[Any] = [thing]
    while waiting:
        if id(each := waiting.pop()) in sizes:
            continue
        sizes[id(each)] = sys.getsizeof(each)
        if isinstance(each, np.ndarray):
            waiting.append(each.base)
        elif isinstance(each, tuple | list | set | frozenset | dict):
            waiting += each.values() if isinstance(each, dict) else each
        elif not callable(each) and hasattr(each, "__dict__"):
            waiting.append(vars(each))
    return sum(sizes.values())


class Cache(Generic[K, V]):
    """Any thread may use it. A key's bytes count as well as its value's."""

    def __init__(self, most_items: int, most_bytes: int) -> None:
        self._most_items, self._most_bytes = most_items, most_bytes
        self._items: OrderedDict[K, tuple[V, int]] = OrderedDict()
        self._bytes, self._lock = 0, threading.Lock()

    def __iter__(self) -> Iterator[K]:
        with self._lock:
            return iter(list(self._items))

    def get(self, key: K) -> V | None:
        with self._lock:
            if key not in self._items:
                return None
            self._items.move_to_end(key)
            return self._items[key][0]

    def put(self, key: K, value: V) -> None:
        """What would not fit even by itself is not kept, and drives nothing out."""
        if (size := size_of((key, value))) > self._most_bytes:
            return
        with self._lock:
            self._bytes += size - self._items.pop(key, (None, 0))[1]
            self._items[key] = value, size
            while len(self._items) > self._most_items or self._bytes > self._most_bytes:
                self._bytes -= self._items.popitem(last=False)[1][1]
