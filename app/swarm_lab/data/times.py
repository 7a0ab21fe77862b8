"""A column of times, in its own unit or as steps of the model."""

import re
import warnings
from collections.abc import Hashable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from dateutil import parser

from swarm_core._support.slices import checkpoint

from .numbers import is_number, numbers, whole_numbers
from .sheets import Cell, Remarks, plain

#: By their seconds. The last word is what a table calls the unit.
_UNITS = {
    0.001: "ms milliseconds",
    1: "s sec secs second seconds",
    60: "m min mins minute minutes",
    3600: "h hr hrs hour hours",
    86400: "d day days",
}
_SECONDS = {word: seconds for seconds, words in _UNITS.items() for word in words.split()}
_STEPS = {"step", "steps", "round", "tick", "t"}
_TIMES = {"time", "times", "timestamp", "clock", "elapsed", "zeit", "uhrzeit", "temps", "heure"}
_TIMES |= {"tiempo", "hora", "tempo", "tijd", "tid", "timestep", "datetime"}
_DATES = {"date", "datum", "fecha"}
_FILLERS = {"in", "of", "and", "number", "no", "utc"}
_ENDINGS = {"since", "from", "after", "the", "start", "point", "stamp"}
_SPAN = re.compile(r"(\d[\d.,]*|[.,]\d+)? ?([a-z]+)\.?")
_CLOCK = re.compile(r"(\d{1,4})[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?")
#: Only a stopwatch shows tenths after two numbers.
_STOPWATCH = re.compile(r"(\d{1,5}):([0-5]\d[.,]\d+)")
_DAY_AND_MONTH = re.compile(
    r"(\d\d?)([/.-]) ?(\d\d?)(?:\2 ?(?:\d{4}|\d\d)|\.|(?<!\.\d)(?<!\.\d\d))(?!\d)"
)
#: A date and time that has lost its format in a spreadsheet: the days since 1900.
_SERIAL = re.compile(r"[3-6]\d{4}([.,]\d+)?")
_EPOCH = datetime(2000, 1, 1)


def kind_of(title: str) -> str | None:
    """Whether a column's title promises a "step", a "time" or a "date".

    It is "perhaps" if it only begins like one, as “Time on video” and “Clock tower” do.
    """
    if not (words := plain(title).split()):
        return None
    begins = words[0] in _TIMES or (len(words[0]) > 2 and words[0] in _SECONDS)
    known = _STEPS | _TIMES | _DATES | _FILLERS | {*_SECONDS} | (_ENDINGS if begins else set())
    if words == ["second"] or not known.issuperset(words):
        if words[0] in _TIMES and _STEPS.intersection(words):
            return "step"
        return "perhaps" if begins or words == ["ticks"] else None
    if _STEPS.intersection(words):
        return "step"
    if begins or _TIMES.intersection(words):
        return "time"
    return "date" if _DATES.intersection(words) else None


def is_clock(texts: Sequence[str]) -> bool:
    """Whether the first cell begins as 10:05 does."""
    return bool(re.match(r"\d+:", texts[0]))


def dated(date: Cell, time: Cell) -> Cell:
    day = date.text.removesuffix(" 00:00:00")
    if _SERIAL.fullmatch(day):
        day = f"{datetime(1899, 12, 30) + timedelta(int(day[:5])):%Y-%m-%d}"
    return replace(time, text=f"{day} {time.text}")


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


def times_of(
    cells: list[Cell], runs: Sequence[Hashable], step: float | None, remarks: Remarks
) -> tuple[list[int] | list[float], str | None]:
    """The times and their unit, which steps lack. Real times go to the nearest `step`, in seconds.

    A clock's count from each run's first.
    """
    words = re.findall(r"[a-z]+", cells[0].title.casefold())
    unit = next((_SECONDS[word] for word in words if word in _SECONDS), None)
    counted = sum(is_number(cell.text) and cell.text.count(".") < 2 for cell in cells)
    serial = all(_SERIAL.fullmatch(cell.text) for cell in cells) and unit in (None, 86400)
    if serial and (_DATES.intersection(words) or any(cell.text[5:].strip(".,0") for cell in cells)):
        remarks[f"The numbers under “{cells[0].title}” were read as a spreadsheet's dates."] = False
        seconds = _since_first([86400 * (day or 0) for day in numbers(cells, small=True)], runs)
        seconds = seconds if step else list(map(round, seconds))
    elif counted > len(cells) / 2 and unit is None:
        if step is not None:
            raise cells[0].fault(
                "plain numbers are steps already. Give no length of a step, or put their unit in "
                "the column's title, as in “time (min)”"
            )
        try:
            return [time or 0 for time in whole_numbers(cells)], None
        except ValueError:
            return [time or 0.0 for time in numbers(cells)], "time units"
    elif counted > len(cells) / 2 and unit:
        times = [time or 0.0 for time in numbers(cells)]
        if step is None:
            return times, _UNITS[unit].split()[-1]
        seconds = [unit * time for time in times]
    elif all(_span(cell) for cell in cells):
        amounts, units = zip(*filter(None, map(_span, cells)), strict=True)
        seconds = [(x or 0) * unit for x, unit in zip(numbers(amounts), units, strict=True)]
    else:
        seconds = _elapsed(_as_meant(cells, remarks), runs)
    if step is None:
        return [round(each, 6) / 60 for each in seconds], "minutes"
    if max(seconds) / step > 1e12:
        raise ValueError(f"A step of {step:g} s is too short for these times")
    return [int(np.floor(each / step + 0.5)) for each in seconds], None


def _as_meant(cells: list[Cell], remarks: Remarks) -> list[Cell]:
    """With tenths on each time that is minutes and seconds, which marks it as a stopwatch's."""
    clocks = [found for cell in cells if (found := _CLOCK.fullmatch(cell.text))]
    short, full = ([x for x in clocks if bool(x[3]) == has] for has in (False, True))
    if not re.search(r"(?<!h:)(?<!m)m+(in)?:s", cells[0].title.lower()):
        if short:
            cure = "If they are minutes and seconds, put “mm:ss” in the column's title"
            said = f"Times such as {short[-1][0]} were read as hours and minutes. {cure}."
            remarks[said] = not int(short[0][1])
        return cells
    # Excel takes a typed 30:00 for hours, and writes 30:00:00. Under 24 it may write no seconds.
    hours = max((int(found[1]) for found in full), default=0)
    if hours >= (24 if short else 1) and all(found[3] == "00" for found in full):
        short += full
        said = f"{full[-1][0]} was read as {full[-1][0][:-3]}, in minutes and seconds."
        remarks[f"{said} A spreadsheet adds the last two zeros."] = hours < 24
    meant = {found[0]: f"{found[1]}:{found[2]}.0" for found in short if int(found[2]) < 60}
    return [replace(cell, text=meant.get(cell.text, cell.text)) for cell in cells]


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
    days = [(cell, found) for cell in cells if (found := _DAY_AND_MONTH.match(cell.text))]
    day_first = [cell for cell, found in days if int(found[1]) > 12 or found[2] == "."]
    month_first = [cell for cell, found in days if int(found[3]) > 12]
    if day_first and month_first:
        raise month_first[0].fault(f"its month comes first, unlike in row {day_first[0].row}")
    warnings.filterwarnings("ignore", category=parser.UnknownTimezoneWarning)
    readings = []
    for order in [bool(day_first)] if day_first or month_first or not days else [True, False]:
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
    if found := _STOPWATCH.fullmatch(cell.text):
        return 60 * int(found[1]) + float(found[2].replace(",", "."))
    if found := _CLOCK.fullmatch(cell.text):
        hours, minutes, seconds = (float((x or "0").replace(",", ".")) for x in found.groups())
        if minutes < 60 and seconds < 60:
            return 3600 * hours + 60 * minutes + seconds
    try:
        if len(cell.text) > 80 or is_number(cell.text) > (cell.text.count(".") == 2):
            raise ValueError
        # dateutil reads GMT+2 as POSIX does, two hours behind.
        text = re.sub(r"(?:GMT|UTC) ?(?=[+-]\d)", " ", cell.text)
        moment = parser.parse(text, dayfirst=day_first, default=_EPOCH)
        if moment.tzinfo:
            moment = moment.astimezone(UTC).replace(tzinfo=None)
    except (ValueError, ArithmeticError):
        raise cell.fault("that is not a time like the others in its column") from None
    return (moment - _EPOCH).total_seconds()
