"""Settings to and from text, as people type it."""

import csv
import io
import re
import reprlib
from collections.abc import Collection
from typing import Any

import param

from .declared import OPTIONAL_KEYS
from .settings import Settings, checked

MAX_LENGTH = 400
_MAX_NAMES_LENGTH = 1000
#: How a setting that is not in use is written.
NONE = "none"
_ALIASES = {"lambda": "lam", "λ": "lam", "μ": "mu", "µ": "mu", "σ": "sigma"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,'_]\d{3})+")


def key_meant(typed: str) -> str:
    key = typed.strip().lower()
    while key.startswith("amp;"):  # Mail programs turn & into &amp;.
        key = key.removeprefix("amp;")
    return _ALIASES.get(key, key)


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


def read_numbers(key: str, text: str) -> tuple[float, ...]:
    """Read a list. Where semicolons divide it, commas are decimal."""
    inner = text.strip("()[] ")
    parts = inner.split(";") if ";" in inner else re.split(r"\s*,\s*|\s+", inner)
    try:
        return tuple(read_number(key, part, large=False) for part in parts)
    except ValueError:
        raise ValueError(
            f"{key} must be numbers with commas between them, not {reprlib.repr(text)}"
        ) from None


def _read_names(text: str) -> list[str]:
    """As in a row of a CSV file, a name that holds a comma stands in double quotes."""
    try:
        return next(csv.reader([text], skipinitialspace=True))
    except csv.Error:
        raise ValueError(f"names must be on one line, not {reprlib.repr(text)}") from None


def read(key: str, text: str, also: Collection[str] = ()) -> Any:
    """The checked value that `text` gives the setting `key`. `also` lists further choices."""
    if text in also:
        return text
    if len(text) > (most := _MAX_NAMES_LENGTH if key == "names" else MAX_LENGTH):
        raise ValueError(f"{key} must be at most {most:,} characters long, not {len(text):,}")
    declared, text = Settings.param[key], text.strip()
    if key in OPTIONAL_KEYS and text.lower() in ("", NONE):
        return None
    if key == "names":
        return checked(key, _read_names(text))
    if isinstance(declared, param.Number):
        whole = isinstance(declared, param.Integer)
        if text.endswith("%") and (declared.bounds or ())[1:] == (1,):
            return checked(key, round(read_number(key, text[:-1], large=False) / 100, 12))
        return checked(key, read_number(key, text, whole, large=False))
    if key == "controls":
        keys = re.split(r"[\s,;+]+", text)
        return checked(key, ",".join(k if k in also else key_meant(k) for k in keys), also)
    if key.endswith("discovery") and re.fullmatch(r"0,\d+|[^,;\s]+", text):
        return checked(key, read_number(key, text, large=False))
    if key.endswith(("qualities", "discovery")):
        return checked(key, read_numbers(key, text))
    plain = re.sub(r"[\s-]+", "_", text.lower())
    known = not isinstance(declared, param.Selector) or plain in declared.objects
    return checked(key, plain if known else text)  # A refusal quotes what was typed.


def write(value: Any) -> str:
    """Text that `read` turns back into exactly this value."""
    if value is None:
        return NONE
    if isinstance(value, tuple) and all(isinstance(each, str) for each in value):
        csv.writer(row := io.StringIO(), lineterminator="").writerow(value)
        return row.getvalue()
    if isinstance(value, tuple):
        # A leading "0," would pass for a decimal comma.
        return ",".join(write(each) if each or isinstance(each, int) else "0.0" for each in value)
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
