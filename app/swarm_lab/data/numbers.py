"""Numbers as people write them. Cells are read together, since one shows what another means."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from swarm_core._support.slices import checkpoint

from .sheets import Cell

#: What people and programs put where there is no value.
_NOTHING = {
    "", "-", "--", "–", "—", ".", "?", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "null",
    "\\n", "missing", "missed",
}  # fmt: skip
_NUMBER = re.compile(r"[+-]?(\d[\d.,]{0,40}|[.,]\d{1,40})(e[+-]?\d{1,2})?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}


def is_nothing(text: str) -> bool:
    return text.casefold() in _NOTHING


def _bare(text: str) -> str:
    """Without a spreadsheet's marks for text, or the spaces that set thousands apart."""
    checkpoint()
    text = unicodedata.normalize("NFKC", text).replace("−", "-").lower()
    text = re.sub(r"""^'|^="(.*)"$""", r"\1", text)
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(_bare(text).rstrip("% ")))


def _readings(text: str) -> dict[str, float]:
    """What it is worth with each decimal mark that it could have."""
    found = {}
    if _NUMBER.fullmatch(text := _bare(text)):
        for mark, other in _OTHER.items():
            whole, _, rest = text.partition(mark)
            grouped = other not in whole or _GROUPED[other].fullmatch(whole)
            if grouped and mark not in rest and other not in rest:
                found[mark] = float(text.replace(other, "").replace(mark, "."))
    return found


def numbers(cells: Sequence[Cell], whole: str = "", small: bool = False) -> list[float | None]:
    """None where a cell has nothing. `whole` says why they must be whole numbers, if they must.

    `small` ones are known to have no mark for thousands.
    """
    read = lru_cache(None)(_readings)
    distinct = {cell.text: cell for cell in reversed(cells) if not is_nothing(cell.text)}
    marks = {mark for text in distinct if len(read(text)) == 1 for mark in read(text)}
    # Among whole numbers that show no decimals, as 950 does not, 1,200 is over a thousand.
    plain = whole and not marks and any(text.isdigit() for text in distinct)
    values: dict[str, float] = {}
    for text, cell in sorted(distinct.items(), key=lambda each: each[1].row):
        if not (readings := read(text)):
            share = whole and text.endswith("%")
            raise cell.fault(whole if share else "that is not a number")
        meant = {value for mark, value in readings.items() if mark in marks} or {*readings.values()}
        if len(meant) > 1 and not (plain or small):
            raise cell.fault(
                f"that could be {min(meant):g} or {max(meant):g}, so write it with no mark "
                "for thousands, or with another number of decimals"
            )
        values[text] = value = (min if small else max)(meant, key=abs)
        if value < 0:
            raise cell.fault("it cannot be negative")
        if value > 1e12:
            raise cell.fault("that is too large")
        if whole and abs(value - round(value)) > 1e-9:
            raise cell.fault(whole)
    return [values.get(cell.text) for cell in cells]


def whole_numbers(
    cells: Sequence[Cell], why: str = "it must be a whole number", small: bool = False
) -> list[int | None]:
    return [None if value is None else round(value) for value in numbers(cells, why, small)]
