"""The logarithmic axis of time, and the mark of a change on it."""

from collections.abc import Sequence

from swarm_core.model.changes import Timeline

from ..charts.chart import WHOLE, Axis, Picture
from ..charts.marks import Columns, Layer, Line, Lines, Words, lines, words
from ..charts.theme import DARK, FAINT
from ..models.marks import Mark
from ..text import changes
from ..text.names import shown

CHANGE: dict[str, Layer] = {"change": Lines("dashed"), "what": Words("left", "top", "#FFFFFF")}
#: The part of an axis that is added for the words of a change.
_HEADROOM = 0.12
_DECADES = [10**power for power in range(12)]


def time_axis(end: int, timeline: Timeline, label: str = "Time in steps") -> Axis:
    """All that follows a late change would be a sliver, so the axis starts again there."""
    step = timeline.steps[0] if timeline.steps else 0
    if not 1 < step < end:
        return Axis(1, end, f"{label} (log scale)", WHOLE)
    axis = Axis(1, end, f"{label} (log scale, anew from the change)", WHOLE, restart=step)
    ticks = {time: f"{time:,}" for time in _DECADES if 5 * time <= step} | {step: f"{step:,}"}
    waits = [wait for wait in _DECADES[1:] if wait <= end - step] or [end - step]
    ticks |= {int(axis.place(step + wait)): f"+{wait:,}" for wait in waits}
    return axis._replace(high=float(axis.place(end)), ticks=tuple(ticks.items()))


def change_mark(
    x: Axis, y: Axis, timeline: Timeline, by_hand: Sequence[Mark] = ()
) -> dict[str, Columns]:
    """The layers of `CHANGE`. The axis has no step 0, so a change there is marked at step 1."""
    found = [(mark.time, changes.marked(mark)) for mark in reversed(by_hand)]
    found += [(step, changes.what(timeline)) for step in timeline.steps if step <= x.high]
    uprights, labels, top = [], [], y.high - 0.005 * (y.high - y.low)
    for step, what in found:  # Where words overlap, the browser keeps the first.
        at, name = float(x.place(max(step, 1))), f"Change at step {step:,}\n{what}"
        uprights.append(Line([at, at], [y.low, y.high], FAINT, 1.5, name=name))
        said = shown(what, 40) if step == x.restart > 0 else f"Step {step:,}: {shown(what, 40)}"
        labels.append((min(1.1 * at, 0.999 * x.high), top, said, DARK))
    return {"change": lines(uprights), "what": words(labels)} if found else {}


def marked(
    x: Axis, y: Axis, layers: dict[str, Columns], timeline: Timeline, by_hand: Sequence[Mark] = ()
) -> Picture:
    """With any change marked, and its words above the curves: they would hide the leading one."""
    taller = y._replace(high=y.high + _HEADROOM * (y.high - y.low))
    mark = change_mark(x, taller, timeline, by_hand)
    return Picture(x, taller if mark else y, layers | mark)
