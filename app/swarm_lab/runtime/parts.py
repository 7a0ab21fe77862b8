"""What is on screen, as JSON in parts that are named for their content.

A part that the browser has is not sent again, and one that recurs in a file is stored once.
`web/parts.js` puts them together.
"""

import json
from base64 import b64encode
from collections.abc import Container
from hashlib import blake2b
from typing import Any

import numpy as np

#: An array of this many bytes is a part of its own.
_LARGE = 1000


class Part:
    """Plain data, which may hold other parts and NumPy arrays of bytes or of numbers."""

    __slots__ = ("id", "parts", "text")

    def __init__(self, value: Any) -> None:
        self.parts: list[Part] = []
        self.text = json.dumps(value, separators=(",", ":"), allow_nan=False, default=self._plain)
        self.id = b64encode(blake2b(self.text.encode(), digest_size=9).digest()).decode()

    def _plain(self, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            if value.nbytes < _LARGE:
                return _packed(value)
            value = Part(_packed(value))
        if isinstance(value, Part):
            self.parts.append(value)
            return {"$": value.id}
        if isinstance(value, np.generic):
            return value.item()
        raise TypeError(f"{type(value).__name__} cannot be sent to a browser")

    def all(self, known: Container[str] = ()) -> dict[str, "Part"]:
        """This part and those in it, by id and innermost first, but for the `known` ones."""
        found: dict[str, Part] = {}

        def visit(part: Part) -> None:
            if part.id not in found and part.id not in known:
                for inner in part.parts:
                    visit(inner)
                found[part.id] = part

        visit(self)
        return found


def halved(image: np.ndarray) -> dict[str, Any]:
    """An image of numbers below 16, two to a byte, which halves the cost of compressing it."""
    cells = np.append(image.astype(np.uint8, copy=False), np.uint8(0))
    pairs = cells[:-1:2] << 4 | cells[1::2]
    return {"$halves": b64encode(pairs.tobytes()).decode(), "shape": image.shape}


def _packed(array: np.ndarray) -> dict[str, Any]:
    if array.dtype == np.uint8:
        return {"$bytes": b64encode(array.tobytes()).decode(), "shape": array.shape}
    return {"$floats": b64encode(array.astype("<f4", copy=False).tobytes()).decode()}
