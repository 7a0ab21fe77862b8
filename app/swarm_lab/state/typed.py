"""Settings to and from text, as people type it."""

import re
import reprlib
from collections.abc import Collection
from typing import Any

import param

from .settings import Settings, checked

MAX_LENGTH = 400
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,'_]\d{3})+")


def read_number(key: str, text: str, whole: bool = False, large: bool = True) -> float:
    """Read a number with spaces, a decimal comma or, if it is whole, thousands separators.

    Where it may be both `large` and a fraction, "1,500" could be either, and is refused.
    """
    plain = "".join(text.split()).replace("−", "-")
    if large and not whole and re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", plain):
        thousands, decimal = plain.replace(",", ""), plain.replace(",", ".").rstrip("0").rstrip(".")
        raise ValueError(f"{plain} could mean {thousands} or {decimal}: type {key} as one of those")
    if whole and _THOUSANDS.fullmatch(plain):
        plain = re.sub(r"\D", "", plain)
    plain = plain.replace(",", ".")
    if len(plain) > MAX_LENGTH or not _NUMBER.fullmatch(plain):
        raise ValueError(f"{key} must be a number, not {reprlib.repr(text)}")
    return float(plain)


def _read_numbers(key: str, text: str) -> tuple[float, ...]:
    """Read a list. Where semicolons divide it, commas are decimal."""
    inner = text.strip("()[] ")
    parts = inner.split(";") if ";" in inner else re.split(r"\s*,\s*|\s+", inner)
    try:
        return tuple(read_number(key, part, large=False) for part in parts)
    except ValueError:
        raise ValueError(
            f"{key} must be numbers with commas between them, not {reprlib.repr(text)}"
        ) from None


def read(key: str, text: str, also: Collection[str] = ()) -> Any:
    """The checked value that `text` gives the setting `key`. `also` lists further choices."""
    if text in also:
        return text
    if len(text) > MAX_LENGTH:
        raise ValueError(f"{key} must be at most {MAX_LENGTH} characters long, not {len(text):,}")
    declared, text = Settings.param[key], text.strip()
    if isinstance(declared, param.Number):
        whole = isinstance(declared, param.Integer)
        return checked(key, read_number(key, text, whole, large=False))
    if key == "discovery" and re.fullmatch(r"0,\d+|[^,;\s]+", text):
        return checked(key, read_number(key, text, large=False))
    if key in ("qualities", "discovery"):
        return checked(key, _read_numbers(key, text))
    plain = re.sub(r"[\s-]+", "_", text.lower())
    known = not isinstance(declared, param.Selector) or plain in declared.objects
    return checked(key, plain if known else text)  # A refusal quotes what was typed.


def write(value: Any) -> str:
    """Text that `read` turns back into exactly this value."""
    if isinstance(value, tuple):
        # A leading "0," would pass for a decimal comma.
        return ",".join(write(number) if number else "0.0" for number in value)
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
