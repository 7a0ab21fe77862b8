"""Charts on paper: Matplotlib paints them, with no browser and no window."""

import io
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib import rcParams, style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import EllipseCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox, BboxBase
from PIL import Image

from .chart import PRINTED, Axis, Chart, Key, Picture, Shot, Size, dressed, inked
from .lettering import FOR_BROWSERS, as_typed, formatter, part_ticks, part_words, wrap
from .marks import Areas, Cells, Columns, Discs, Dots, Layer, Lines, Words
from .theme import THEMES

_POINTS = 0.75  # In a CSS pixel.
_USUAL_SIZE = (7.6, 4.2)
_MARGIN = 0.04  # Inches.
_painting = threading.Lock()  # Matplotlib's style is one global.


def _layer(axes: Axes, kind: Layer, c: Columns, order: int) -> None:
    pixel = _POINTS * rcParams["font.size"] / 10  # Marks shrink with the type.
    if isinstance(kind, Lines):
        rows = zip(c["xs"], c["ys"], c["color"], c["line_width"], c["alpha"], strict=True)
        for x, y, colour, width, alpha in rows:
            look = {"color": colour, "alpha": alpha, "zorder": order}
            if isinstance(kind, Areas):
                axes.fill(x, y, linewidth=0, **look)
            else:
                axes.plot(x, y, linewidth=pixel * width, linestyle=kind.dash, **look)
    elif isinstance(kind, Discs):
        across, places = 2 * np.asarray(c["radius"]), np.column_stack([c["x"], c["y"]])
        axes.add_collection(EllipseCollection(
            across, across, 0 * across, units="xy", offsets=places, offset_transform=axes.transData,
            facecolors=c["color"], zorder=order,
        ))  # fmt: skip
    elif isinstance(kind, Dots):
        axes.scatter(
            c["x"], c["y"], (pixel * np.asarray(c["size"])) ** 2, c["color"],
            edgecolors=kind.outline or "none", zorder=order, clip_on=not kind.outline,
        )  # fmt: skip
    elif isinstance(kind, Words):
        backing = {"facecolor": kind.backing, "linewidth": 0, "alpha": 0.9, "pad": 1}
        level = kind.baseline.replace("middle", "center")
        for x, y, text, colour in zip(c["x"], c["y"], c["text"], c["text_color"], strict=True):
            axes.text(
                x, y, text, color=colour, ha=kind.align, va=level, size=rcParams["legend.fontsize"],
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
        labels = [words.translate(FOR_BROWSERS) for _, words in axis.ticks]
        drawn.set_ticks([place for place, _ in axis.ticks], labels)
    else:
        drawn.set_major_formatter(formatter(axis.format))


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
        "line": {"linewidth": 1.4 * rcParams["lines.linewidth"]},
        "thin": {"linewidth": 0.7 * rcParams["lines.linewidth"]},
        "dashed": {"linestyle": "dashed"},
        "dots": {"linestyle": "none", "marker": "o", "markersize": 4},
        "rings": {"linestyle": "none", "marker": "o", "markersize": 5, "markerfacecolor": "none"},
        "shade": patch | {"alpha": 0.35, "markeredgewidth": 0},
    }
    colour = inked(key.colour, theme)
    return [Line2D([], [], color=colour, label=key.label, **looks.get(key.mark, patch))]


def _style(theme: str, points: float) -> dict[str, Any]:
    colours, small = THEMES[theme], 0.9 * points
    return {
        "font.size": points, "xtick.labelsize": small, "ytick.labelsize": small,
        "text.color": colours.ink, "figure.facecolor": colours.card, "axes.facecolor": colours.card,
        "axes.edgecolor": "none", "axes.labelcolor": colours.ink, "axes.labelpad": points / 3,
        "axes.grid": True, "axes.axisbelow": True, "grid.color": colours.grid,
        "xtick.labelcolor": colours.faint, "ytick.labelcolor": colours.faint,
        "xtick.bottom": False, "ytick.left": False, "xtick.major.size": 0, "ytick.major.size": 0,
        "xtick.minor.size": 0, "ytick.minor.size": 0,
        "lines.linewidth": 0.15 * points, "grid.linewidth": 0.08 * points,
        "legend.fontsize": small, "legend.frameon": False, "legend.markerscale": points / 10,
        "legend.borderpad": 0.2, "legend.borderaxespad": 0, "legend.labelspacing": 0.3,
        "legend.handlelength": 1.7, "legend.handletextpad": 0.4, "legend.columnspacing": 1,
        # Words stay words, which can be searched and edited, and are as wide in any kind of file.
        "pdf.fonttype": 42, "svg.fonttype": "none", "text.hinting": "no_hinting",
    }  # fmt: skip


def _legend(figure: Figure, handles: list[Line2D], columns: int) -> Legend:
    # Matplotlib leaves out a label that begins with "_", so the labels are written afterwards.
    legend = figure.legend(handles, ["?"] * len(handles), ncols=columns, loc="upper left")
    for text, handle in zip(legend.get_texts(), handles, strict=True):
        text.set_text(handle.get_label())
        wrap(as_typed(text), 0.46 * figure.bbox.width)
    return legend


def _worth(room: BboxBase, shot: Shot) -> float:
    """The height of the largest well-shaped plot that the room holds."""
    return min(room.height, room.width / (1 if shot.chart and shot.chart.bare else 1.4))


def _surround(figure: Figure, shot: Shot) -> Bbox:
    """Write the title, the notes and the legend. Returns the room that they leave for the plot."""
    gap, points = _MARGIN * figure.dpi, rcParams["font.size"]
    left, bottom, right, top = figure.bbox.padded(-gap).extents
    x, y = figure.transFigure.inverted().transform((gap, gap))
    if shot.title:
        title = figure.text(x, 1 - y, shot.title, va="top", size=1.15 * points, weight="bold")
        wrap(as_typed(title), right - left)
        top -= title.get_window_extent().height + gap
    if shot.note:
        look = {"size": 0.85 * points, "color": THEMES[shot.theme].faint}
        note = figure.text(x, y, shot.note, va="bottom", **look)
        wrap(as_typed(note), right - left)
        bottom += note.get_window_extent().height + gap
    handles = [handle for key in shot.legend for handle in _handles(key, shot.theme)]
    if not (handles and shot.picture):
        return Bbox.from_extents(left, bottom, right, top)
    # Each way to place the legend: its columns, its upper left corner, and what it leaves.
    ways = []
    for columns in range(1, min(len(handles), 6) + 1):
        width, height = (trial := _legend(figure, handles, columns)).get_window_extent().size
        trial.remove()
        if columns == 1 and height <= top - bottom:
            corner = right - width, (top + bottom + height) / 2
            ways.append((1, corner, Bbox.from_extents(left, bottom, right - width - gap, top)))
            if _worth(ways[0][2], shot) == top - bottom and figure.get_figwidth() > 5:
                break
        if columns > 1 and width > right - left:
            break
        corner = (left + right - width) / 2, top
        ways.append((columns, corner, Bbox.from_extents(left, bottom, right, top - height)))
    columns, corner, room = max(ways, key=lambda way: _worth(way[2], shot))
    anchor = figure.transFigure.inverted().transform(corner)
    _legend(figure, handles, columns).set_bbox_to_anchor(tuple(anchor))
    return room


def _fill(figure: Figure, shot: Shot) -> None:
    if getattr(shot.element, "group", "") == PRINTED:
        axes = figure.subplots()
        axes.imshow(shot.element.data)
        axes.set_axis_off()
    elif shot.element is not None:
        from .translate import paint_element  # Only a user's own plots need this backend.

        paint_element(figure, shot.element)
    elif shot.chart is None or shot.picture is None:
        axes = figure.subplots()
        axes.set_axis_off()
        large = {"size": 4 * rcParams["font.size"], "weight": "bold"}
        font = large if len(shot.text) < 20 else {"family": "monospace"}
        as_typed(axes.text(0.5, 0.5, shot.text, ha="center", va="center", ma="left", **font))
    else:
        axes = figure.subplots()
        _chart(axes, shot.chart, shot.picture, shot.theme)
        for text in axes.findobj(Text):
            as_typed(text)
        _fit(figure, axes, shot.picture)


def _fit(figure: Figure, axes: Axes, picture: Picture) -> None:
    """Fitted words take another margin, and so change the room that they were fitted to."""
    engine = figure.get_layout_engine()
    assert engine
    for _ in range(2 if axes.axison else 0):
        engine.execute(figure)
        for drawn, axis, room in (
            (axes.xaxis, picture.x, axes.bbox.width),
            (axes.yaxis, picture.y, axes.bbox.height),
        ):
            drawn.label.set_text(axis.label)
            wrap(as_typed(drawn.label), room)
            part_ticks(drawn, any(words[:1].isalpha() for _, words in axis.ticks or ()))
    engine.execute(figure)
    figure.set_layout_engine("none")
    axes.apply_aspect()
    part_words(axes)


@contextmanager
def _drawn(shot: Shot, size: Size | None, dots_per_inch: float) -> Iterator[Figure]:
    """The shot as a figure, in the largest type that leaves its plot enough room."""
    inches = size or _USUAL_SIZE
    with _painting, style.context("default"):
        for points in range(round(np.clip(1.7 * inches[0], 8, 10)), 5, -1):
            style.use(_style(shot.theme, points))
            # Unknown to pyplot, so that a caller's backend and open figures do not change.
            figure = Figure(inches, dots_per_inch)
            room = _surround(figure, shot)
            if _worth(room, shot) >= 0.65 * _worth(figure.bbox, shot):
                break
        if size and min(room.size) < 0.8 * dots_per_inch:
            raise ValueError(
                f"size must leave room for the plot beside its words, and {size} does not: "
                f"make it larger{', or pass title=False' if shot.note else ''}"
            )
        rect = room.transformed(figure.transFigure.inverted()).bounds
        figure.set_layout_engine("constrained", rect=rect, w_pad=0.02, h_pad=0.02)
        _fill(figure, shot)
        yield figure


def painted(shot: Shot, kind: str, size: Size | None, dots_per_inch: float) -> bytes:
    """The shot as a "png", "svg" or "pdf" file. Any thread may call it."""
    with _drawn(shot, size, dots_per_inch) as figure:
        figure.savefig(file := io.BytesIO(), format=kind)
    return file.getvalue()


def _pixels(figure: Figure) -> Image.Image:
    figure.savefig(file := io.BytesIO(), format="rgba")
    return Image.frombytes("RGBA", figure.canvas.get_width_height(), file.getvalue()).convert("RGB")


def frames(shots: Sequence[Shot], size: Size | None, dots_per_inch: float) -> Iterator[Image.Image]:
    for shot in shots:
        with _drawn(shot, size, dots_per_inch) as figure:
            frame = _pixels(figure)
        yield frame


def square_frames(
    shot: Shot, film: Sequence[tuple[str, np.ndarray]], size: Size | None, dots_per_inch: float
) -> list[Image.Image]:
    """A square of cells under each (title, states) in turn.

    Only the title is painted anew, and the cells are pasted in, which is many times as quick.
    """
    with _drawn(shot, size, dots_per_inch) as figure:
        (axes,), title, canvas = figure.axes, figure.texts[0], FigureCanvasAgg(figure)
        title.set_text("")
        canvas.draw()
        blank, made = canvas.copy_from_bbox(figure.bbox), []
        left, bottom, right, top = map(round, axes.bbox.extents)
        for words, states in film:
            canvas.restore_region(blank)
            title.set_text(words)
            wrap(title, figure.bbox.width - 2 * _MARGIN * figure.dpi)
            figure.draw_artist(title)
            frame = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
            cells = Image.fromarray(axes.images[0].to_rgba(states[::-1], bytes=True))
            cells = cells.resize((right - left, top - bottom), Image.Resampling.NEAREST)
            frame.paste(cells, (left, frame.height - top))
            made.append(frame)
    return made
