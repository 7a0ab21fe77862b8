"""A column of times, as steps of the model."""

import re
import warnings
from collections.abc import Hashable, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from dateutil import parser

from swarm_core._support.slices import checkpoint

from .numbers import is_number, numbers, whole_numbers
from .sheets import Cell, plain

_SECONDS = {
    word: seconds
    for seconds, words in {
        0.001: "ms",
        1: "s sec secs second seconds",
        60: "m min mins minute minutes",
        3600: "h hr hrs hour hours",
        86400: "d day days",
    }.items()
    for word in words.split()
}
_STEPS = {"step", "steps", "round", "tick", "t"}
_TIMES = {"time", "times", "timestamp", "clock", "elapsed", "zeit", "uhrzeit", "temps", "heure"}
_TIMES |= {"tiempo", "hora", "tempo", "tijd", "tid", "timestep", "datetime"}
_DATES = {"date", "datum", "fecha"}
_SPAN = re.compile(r"(\d[\d.,]*|[.,]\d+)? ?([a-z]+)\.?")
_CLOCK = re.compile(r"(\d{1,4})[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?")
_DAY_AND_MONTH = re.compile(
    r"(\d\d?)([/.-]) ?(\d\d?)(?:\2 ?(?:\d{4}|\d\d)|\.|(?<!\.\d)(?<!\.\d\d))(?!\d)"
)
#: A date and time that has lost its format in a spreadsheet: the days since 1900.
_SERIAL = re.compile(r"[3-6]\d{4}([.,]\d+)?")
_EPOCH = datetime(2000, 1, 1)


class Lacking(ValueError):
    """The file cannot be read without `argument`, which it does not hold."""

    def __init__(self, argument: str, message: str) -> None:
        super().__init__(message)
        self.argument = argument


def kind_of(title: str) -> str | None:
    """Whether a column's title promises a "step", a "time" or a "date"."""
    words = plain(title).split()
    known = _STEPS | _TIMES | _DATES | {*_SECONDS, "in", "of", "and", "number", "no", "utc"}
    if not words or not (known.issuperset(words) or words[0] in _TIMES):
        return None
    if _STEPS.intersection(words):
        return "step"
    if _TIMES.intersection(words) or (len(words[0]) > 2 and words[0] in _SECONDS):
        return "time"
    return "date" if _DATES.intersection(words) else None


def seconds_in(step: Any) -> float:
    wanted = f"step must be a length of time, such as '2min' or '30 s', not {step!r}"
    if isinstance(step, np.timedelta64):
        seconds = float(step / np.timedelta64(1, "s"))
    elif isinstance(step, timedelta):
        seconds = step.total_seconds()
    elif not isinstance(step, str):
        raise TypeError(wanted)
    else:
        parts = re.findall(r"\s*(\d*[.,]?\d+)?\s*([a-z]+)|(.)", step[:99].strip().lower())
        if not all(unit in _SECONDS for _, unit, _ in parts):
            raise ValueError(wanted)
        seconds = sum(float(x.replace(",", ".") or 1) * _SECONDS[unit] for x, unit, _ in parts)
    if not seconds >= 1e-6:
        raise ValueError(wanted)
    return seconds


def steps(cells: list[Cell], runs: Sequence[Hashable], step: float | None) -> list[int]:
    """Real times go to the nearest `step`, in seconds. A clock's count from each run's first."""
    words = re.findall(r"[a-z]+", cells[0].title.casefold())
    unit = next((_SECONDS[word] for word in words if word in _SECONDS), None)
    counted = sum(is_number(cell.text) and cell.text.count(".") < 2 for cell in cells)
    if all(_SERIAL.fullmatch(cell.text) for cell in cells) and any(len(c.text) > 7 for c in cells):
        seconds = _since_first([86400 * (day or 0) for day in numbers(cells)], runs)
    elif counted > len(cells) / 2 and unit is None:
        if step is not None:
            raise cells[0].fault(
                "plain numbers are steps already. Give no length of a step, or put their unit in "
                "the column's title, as in “time (min)”"
            )
        why = "steps are whole numbers. For other times put the unit in the title: “time (min)”"
        return [time or 0 for time in whole_numbers(cells, why)]
    elif counted > len(cells) / 2 and unit:
        seconds = [unit * (time or 0) for time in numbers(cells)]
    elif all(_span(cell) for cell in cells):
        amounts, units = zip(*filter(None, map(_span, cells)), strict=True)
        seconds = [(x or 0) * unit for x, unit in zip(numbers(amounts), units, strict=True)]
    else:
        seconds = _elapsed(cells, runs)
    if step is None:
        cause = "for real times, say how long one step of the model is, such as step='2min'"
        raise Lacking("step", str(cells[0].fault(cause)))
    if max(seconds) / step > 1e12:
        raise ValueError(f"A step of {step:g} s is too short for these times")
    return [int(np.floor(each / step + 0.5)) for each in seconds]


def _span(cell: Cell) -> tuple[Cell, float] | None:
    """The number in “5 min”, and the seconds in its unit."""
    found = _SPAN.fullmatch(cell.text.lower())
    if found and found[1] and found[2] in _SECONDS:
        return Cell(cell.row, cell.title, found[1]), _SECONDS[found[2]]
    return None


def _since_first(moments: list[float], runs: Sequence[Hashable]) -> list[float]:
    first: dict[Hashable, float] = {}
    return [at - first.setdefault(run, at) for at, run in zip(moments, runs, strict=True)]


def _elapsed(cells: list[Cell], runs: Sequence[Hashable]) -> list[float]:
    """Seconds since each run began. Day and month are told apart by the column as a whole."""
    dated = [(cell, found) for cell in cells if (found := _DAY_AND_MONTH.match(cell.text))]
    day_first = [cell for cell, found in dated if int(found[1]) > 12 or found[2] == "."]
    month_first = [cell for cell, found in dated if int(found[3]) > 12]
    if day_first and month_first:
        raise month_first[0].fault(f"its month comes first, unlike in row {day_first[0].row}")
    warnings.filterwarnings("ignore", category=parser.UnknownTimezoneWarning)
    readings = []
    for order in [bool(day_first)] if day_first or month_first or not dated else [True, False]:
        moments: dict[str, float] = {}
        for cell in cells:
            if cell.text not in moments:
                moments[cell.text] = _moment(cell, order and bool(_DAY_AND_MONTH.match(cell.text)))
        readings.append(_since_first([moments[cell.text] for cell in cells], runs))
    for cell, one, other in zip(cells, readings[0], readings[-1], strict=True):
        if one != other:
            raise cell.fault("day and month could be either way round: write dates as 2025-06-30")
        if _has_date(cell) != _has_date(cells[0]):
            raise cell.fault(f"give a date in every row or in none, and compare row {cells[0].row}")
    return readings[0]


def _has_date(cell: Cell) -> bool:
    return not re.fullmatch(r"\d+([:h][\d:.,]*)? ?([ap]\.?m\.?|z|uhr)?", cell.text.lower())


def _moment(cell: Cell, day_first: bool) -> float:
    checkpoint()
    if found := _CLOCK.fullmatch(cell.text):
        hours, minutes, seconds = (float((x or "0").replace(",", ".")) for x in found.groups())
        if minutes < 60 and seconds < 60:
            short = found[3] is None and re.search(r"(?<!h:)m+(in)?:s", cell.title.lower())
            return (3600 * hours + 60 * minutes + seconds) / (60 if short else 1)
    try:
        if len(cell.text) > 80 or is_number(cell.text) > (cell.text.count(".") == 2):
            raise ValueError
        moment = parser.parse(cell.text, dayfirst=day_first, default=_EPOCH)
        if moment.tzinfo:
            moment = moment.astimezone(UTC).replace(tzinfo=None)
    except (ValueError, ArithmeticError):
        raise cell.fault("that is not a time like the others in its column") from None
    return (moment - _EPOCH).total_seconds()
