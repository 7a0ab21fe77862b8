"""Charts on paper: Matplotlib paints them, with no browser and no window."""

import io
import textwrap
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager, style
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, NullLocator

from .chart import PRINTED, Axis, Chart, Key, Picture, Shot, dressed, inked
from .marks import Areas, Cells, Columns, Discs, Dots, Layer, Lines, Words
from .theme import THEMES, UNSEEN

_POINTS = 0.75  # In a CSS pixel.
_FOR_BROWSERS = dict.fromkeys(map(ord, UNSEEN))
_painting = threading.Lock()  # Matplotlib's style is one global.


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


def _as_typed(text: Text) -> None:
    """A site's name may be in it, so no "$" begins a formula, and each letter finds a font."""
    words = text.get_text().translate(_FOR_BROWSERS)
    fonts = [*text.get_fontfamily(), *(_font_with(each) for each in words if not each.isascii())]
    text.set(text=words, parse_math=False, fontfamily=list(dict.fromkeys(fonts)))


def _layer(axes: Axes, kind: Layer, c: Columns, order: int) -> None:
    if isinstance(kind, Lines):
        rows = zip(c["xs"], c["ys"], c["color"], c["line_width"], c["alpha"], strict=True)
        for x, y, colour, width, alpha in rows:
            look = {"color": colour, "alpha": alpha, "zorder": order}
            if isinstance(kind, Areas):
                axes.fill(x, y, linewidth=0, **look)
            else:
                axes.plot(x, y, linewidth=_POINTS * width, linestyle=kind.dash, **look)
    elif isinstance(kind, Discs):
        across, places = 2 * np.asarray(c["radius"]), np.column_stack([c["x"], c["y"]])
        axes.add_collection(EllipseCollection(
            across, across, 0 * across, units="xy", offsets=places, offset_transform=axes.transData,
            facecolors=c["color"], zorder=order,
        ))  # fmt: skip
    elif isinstance(kind, Dots):
        axes.scatter(
            c["x"], c["y"], (_POINTS * np.asarray(c["size"])) ** 2, c["color"],
            edgecolors=kind.outline or "none", zorder=order,
        )  # fmt: skip
    elif isinstance(kind, Words):
        backing = {"facecolor": kind.backing, "linewidth": 0, "alpha": 0.9, "pad": 2}
        level = kind.baseline.replace("middle", "center")
        for x, y, text, colour in zip(c["x"], c["y"], c["text"], c["text_color"], strict=True):
            axes.text(
                x, y, text, color=colour, ha=kind.align, va=level,
                bbox=backing if kind.backing else None, zorder=order, clip_on=True,
            )  # fmt: skip
    elif isinstance(kind, Cells):
        (x,), (y,), (width,), (height,) = c["x"], c["y"], c["dw"], c["dh"]
        axes.imshow(
            c["image"][0], ListedColormap(kind.palette), vmin=-0.5, vmax=len(kind.palette) - 0.5,
            origin="lower", extent=(x, x + width, y, y + height), aspect="auto",
            interpolation="nearest", zorder=order,
        )  # fmt: skip


def _ticks(drawn: Any, axis: Axis) -> None:
    drawn.set_label_text(axis.label)
    drawn.set_minor_locator(NullLocator())
    if axis.ticks is not None:
        labels = [words.translate(_FOR_BROWSERS) for _, words in axis.ticks]
        drawn.set_ticks([place for place, _ in axis.ticks], labels)
    elif axis.format.endswith("%"):
        drawn.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:.6g}%"))
    else:
        drawn.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.9g}"))


def _chart(axes: Axes, chart: Chart, picture: Picture, theme: str) -> None:
    for order, (name, kind) in enumerate(chart.layers.items(), 2):
        if (columns := picture.layers.get(name)) and len(next(iter(columns.values()))):
            _layer(axes, kind, dressed(columns, theme), order)
    if chart.log_x:
        axes.set_xscale("log")
    _ticks(axes.xaxis, picture.x)
    _ticks(axes.yaxis, picture.y)
    axes.set(xlim=picture.x[:2], ylim=picture.y[:2])
    axes.xaxis.grid(picture.x.ticks is None or chart.log_x)
    if chart.bare:
        axes.set_aspect("equal")
        axes.set_axis_off()


def _handles(key: Key, theme: str) -> list[Line2D]:
    patch: dict[str, Any] = {"linestyle": "none", "marker": "s", "markersize": 9}
    if not isinstance(key.colour, str):  # A colour scale, of which the two ends are shown.
        name, _, span = key.label.rpartition(": ")
        ends = zip(span.partition(" to ")[::2], (key.colour[0], key.colour[-1]), strict=True)
        heading = [Line2D([], [], linestyle="none", label=name)] if name else []
        return heading + [Line2D([], [], color=c, label=end, **patch) for end, c in ends]
    looks: dict[str, dict[str, Any]] = {
        "line": {"linewidth": 2},
        "thin": {"linewidth": 1},
        "dashed": {"linestyle": "dashed"},
        "dots": {"linestyle": "none", "marker": "o", "markersize": 4},
        "rings": {"linestyle": "none", "marker": "o", "markersize": 5, "markerfacecolor": "none"},
        "shade": patch | {"alpha": 0.35, "markeredgewidth": 0},
    }
    colour = inked(key.colour, theme)
    return [Line2D([], [], color=colour, label=key.label, **looks.get(key.mark, patch))]


def _style(theme: str) -> dict[str, Any]:
    colours = THEMES[theme]
    return {
        "font.size": 10, "text.color": colours.ink,
        "figure.facecolor": colours.card, "axes.facecolor": colours.card,
        "axes.edgecolor": "none", "axes.labelcolor": colours.ink,
        "axes.grid": True, "axes.axisbelow": True, "grid.color": colours.grid,
        "xtick.labelcolor": colours.faint, "ytick.labelcolor": colours.faint,
        "xtick.bottom": False, "ytick.left": False, "legend.frameon": False,
    }  # fmt: skip


def _shot(part: Any, shot: Shot) -> None:
    part.suptitle(shot.title, parse_math=False, x=0.015, ha="left", weight="bold")
    if shot.note:
        note = "\n".join(textwrap.fill(line, 105) for line in shot.note.splitlines())
        part.supxlabel(
            note, parse_math=False, x=0.015, ha="left", size=9, color=THEMES[shot.theme].faint
        )
    if getattr(shot.element, "group", "") == PRINTED:
        axes = part.subplots()
        axes.imshow(shot.element.data)
        axes.set_axis_off()
        return
    if shot.element is not None:
        from .translate import paint_element  # Only a user's own plots need this backend.

        paint_element(part, shot.element)
        return
    axes = part.subplots()
    if shot.chart is None or shot.picture is None:
        axes.set_axis_off()
        large = len(shot.text) < 20
        font = {"size": 40, "weight": "bold"} if large else {"family": "monospace"}
        axes.text(
            0.5, 0.5, shot.text, ha="center", va="center", ma="left", parse_math=False, **font
        )
        return
    _chart(axes, shot.chart, shot.picture, shot.theme)
    if handles := [handle for key in shot.legend for handle in _handles(key, shot.theme)]:
        # Matplotlib leaves out a label that begins with "_", so the labels are written afterwards.
        place = {"loc": "center left", "bbox_to_anchor": (1, 0.5), "fontsize": 9}
        legend = axes.legend(handles, ["?"] * len(handles), **place)
        for text, handle in zip(legend.get_texts(), handles, strict=True):
            text.set_text(handle.get_label())


def painted(shots: Sequence[Shot], kind: str, dots_per_inch: int = 130) -> bytes:
    """The shots, two to a row, as a "png", "svg" or "pdf" file. Any thread may call it."""
    columns = min(2, len(shots))
    rows = -(-len(shots) // columns)
    # A bare Figure is unknown to pyplot, so a caller's backend and open figures do not change.
    with _painting, style.context(["default", _style(shots[0].theme)]):
        figure = Figure((7.6 * columns, 4.2 * rows), layout="constrained")
        parts = figure.subfigures(rows, columns, squeeze=False)
        for part, shot in zip(parts.flat, shots, strict=False):
            _shot(part, shot)
            for text in part.findobj(Text) if shot.element is None else part.texts:
                _as_typed(text)
        file = io.BytesIO()
        figure.savefig(file, format=kind, dpi=dots_per_inch)
    return file.getvalue()
