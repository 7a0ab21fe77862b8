"""Words on paper: as they were typed, and fitted to their room, which is measured in pixels."""

import textwrap
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations, pairwise

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Text
from matplotlib.ticker import Formatter, FuncFormatter, StrMethodFormatter
from matplotlib.transforms import Bbox

from .theme import UNSEEN

FOR_BROWSERS = dict.fromkeys(map(ord, UNSEEN))


@cache
def _font_with(letter: str) -> str:
    """A font on this machine that has the letter. Matplotlib's own has no Chinese, for one."""
    usual = "DejaVu Sans"
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name != usual):
        if "Last Resort" not in font.name:
            with suppress(OSError, RuntimeError):  # A font may have been removed, or be a bitmap.
                if font_manager.get_font(font.fname).get_char_index(ord(letter)):
                    return font.name
    return usual


def as_typed(text: Text) -> Text:
    """A site's name may be in it, so no "$" begins a formula, and each letter finds a font."""
    words = text.get_text().translate(FOR_BROWSERS)
    fonts = [*text.get_fontfamily(), *(_font_with(each) for each in words if not each.isascii())]
    text.set(text=words, parse_math=False, fontfamily=list(dict.fromkeys(fonts)))
    return text


def _percentage(value: float, position: int) -> str:
    return f"{100 * value:.6g}%"


def formatter(format: str) -> Formatter:
    """What writes the ticks of an axis with this format."""
    return FuncFormatter(_percentage) if format.endswith("%") else StrMethodFormatter("{x:,.9g}")


def wrap(text: Text, room: float) -> None:
    """Break its lines, so that none is longer than `room`."""
    lines = text.get_text().splitlines()
    letters = max(map(len, lines), default=0)
    while letters > 4:
        box = text.get_window_extent()
        if (length := box.height if text.get_rotation() == 90 else box.width) <= room:
            return
        letters = min(letters - 1, int(1.05 * letters * room / length) + 1)
        text.set_text("\n".join(textwrap.fill(line, letters) for line in lines))


def _box(text: Text) -> Bbox:
    """With a gap at each side, or two words would read as one."""
    return text.get_window_extent().padded(text.get_window_extent().height / 8, 0)


def _crowded(labels: Sequence[Text]) -> bool:
    return any(_box(one).overlaps(_box(other)) for one, other in pairwise(labels))


def part_ticks(axis: Axis, named: bool) -> None:
    """Crowded numbers are thinned out. No name can be spared, so names are made smaller."""
    low, high = sorted(axis.get_view_interval())
    ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
    shown = {place: label for place, label in ticks if low <= place <= high}
    if not _crowded(list(shown.values())):
        return
    places, labels = list(shown), list(shown.values())
    if not named:
        stride = next(n for n in range(2, len(labels) + 1) if not _crowded(labels[::n]))
        axis.set_ticks(places[::stride], [label.get_text() for label in labels[::stride]])
    elif axis.get_label().get_rotation():
        while _crowded(labels) and (points := float(labels[0].get_fontsize())) > 4:
            axis.set_tick_params(labelsize=points - 0.25)
    else:
        axis.set_ticks(places, [label.get_text().removeprefix("Site ") for label in labels])
        if _crowded(labels := axis.get_majorticklabels()):
            for label in labels:
                label.set(rotation=40, ha="right", va="center", rotation_mode="anchor")


def part_words(axes: Axes) -> None:
    """Move in the words that the frame would cut, and leave out those on an earlier one."""
    frame, taken = axes.get_window_extent(), list[Bbox]()
    pairs = combinations(map(_box, axes.texts), 2)
    crowded = not axes.axison and any(one.overlaps(other) for one, other in pairs)
    for text in list(axes.texts):
        x, y = axes.transData.transform(text.get_position())
        if crowded:  # The legend has the sites' names, so their shares are enough.
            text.set_text(text.get_text().rpartition(": ")[2])
        wrap(text, 0.9 * frame.width)
        box = _box(text)
        right = max(frame.x0 - box.x0, min(0, frame.x1 - box.x1))
        up = max(frame.y0 - box.y0, min(0, frame.y1 - box.y1))
        box = box.translated(right, up)
        if frame.padded(1).contains(x, y) and not box.count_overlaps(taken):
            text.set_position(tuple(axes.transData.inverted().transform((x + right, y + up))))
            taken.append(box)
        else:
            text.remove()
