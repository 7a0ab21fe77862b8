"""A view's plots as HoloViews objects and as files. None of it needs a browser."""

import html
import io
import os
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import holoviews as hv
import numpy as np
from PIL import Image

from ..charts.chart import Key, Shot, Size
from ..plots.style import COLOURS, legend_name
from .exports import csv_file
from .stage import Stage

__all__ = ["Shot"]

PICTURES = (".png", ".svg", ".pdf", ".gif")
SUFFIXES = (".png", ".svg", ".pdf", ".csv", ".html", ".gif")
_LEAST_INCHES, _MOST_INCHES = 1.5, 20


def checked_path(path: str | os.PathLike, only: str = "") -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {path!r}")
    file = Path(path).expanduser()
    if only and file.suffix.lower() != only:
        raise ValueError(f"path must end in {only} for a page with sliders, not {file.name!r}")
    if file.suffix.lower() not in SUFFIXES:
        raise ValueError(f"path must end in one of {', '.join(SUFFIXES)}, not {file.name!r}")
    if not file.parent.is_dir():
        raise FileNotFoundError(f"cannot save {file.name}: there is no folder {file.parent}")
    if file.is_dir():
        raise IsADirectoryError(f"cannot save {file}: it is a folder")
    return file


def checked_size(file: Path, size: Any, title: Any) -> Size | None:
    """The size, once it and `title` are known to suit the file."""
    if not isinstance(title, bool | np.bool_):
        raise TypeError(f"title must be True or False, not {title!r}")
    if file.suffix.lower() not in PICTURES and (size is not None or not title):
        given = "title=False" if size is None else f"size={size!r}"
        raise ValueError(f"{given} is for a picture ({', '.join(PICTURES)}), not {file.name!r}")
    if size is None:
        return None
    wanted = f"size must be (width, height) in inches, each from {_LEAST_INCHES} to {_MOST_INCHES}"
    listed = isinstance(size, tuple | list) or (isinstance(size, np.ndarray) and size.ndim)
    if not (listed and all(isinstance(each, Real) for each in size)):
        raise TypeError(f"{wanted}, not {size!r}")
    if len(size) != 2 or not all(_LEAST_INCHES <= each <= _MOST_INCHES for each in size):
        raise ValueError(f"{wanted}, not {size!r}")
    return float(size[0]), float(size[1])


def shot(stage: Stage, name: str, footnote: bool = False) -> Shot:
    """A plot as it stands. It computes nothing, and later changes do not reach it."""
    plot, timeline = stage.plots[name], stage.settings.timeline
    states = [*range(1, timeline.first.k + 1), 0] * (plot.sites or plot.chart.bare)
    legend = [*(Key("chip", legend_name(timeline, s), COLOURS[s]) for s in states), *plot.key()]
    exhibit, picture = plot.element() if plot.element else None, plot.picture()
    text = plot.alt() if plot.element and not exhibit else ""
    told = stage.footnote() if footnote and stage.described() else ""
    notes = [stage.status()[1] or plot.note(), told]
    return Shot(
        plot.title, plot.chart, picture, legend, "\n".join(filter(None, notes)),
        stage.settings.theme, exhibit and exhibit.element, text,
    )  # fmt: skip


def picture_file(taken: Shot, kind: str, size: Size | None = None) -> bytes:
    """A "png", "svg" or "pdf" file. Any thread may call it."""
    from ..charts import paint  # Matplotlib is slow to import.

    # A key to what is not there misleads.
    if taken.chart and taken.picture and not taken.chart.bare:
        drawn = {c for columns in taken.picture.layers.values() for c in columns.get("color", ())}
        absent = set(COLOURS) - drawn
        kept = [key for key in taken.legend if key.mark != "chip" or key.colour not in absent]
        taken = replace(taken, legend=kept)
    for_print = size or kind != "png"
    return paint.painted(taken, kind, size, 300 if for_print else 130)


def painted(shots: Sequence[Shot], kind: str, dots_per_inch: int) -> bytes:
    """The shots as one image, two to a row. Any thread may call it."""
    from ..charts import paint

    tiles, columns = list(paint.frames(shots, None, dots_per_inch)), min(2, len(shots))
    (width, height), rows = tiles[0].size, -(-len(tiles) // columns)
    sheet = Image.new("RGB", (columns * width, rows * height), tiles[0].getpixel((0, 0)))
    for index, tile in enumerate(tiles):
        sheet.paste(tile, (index % columns * width, index // columns * height))
    sheet.save(file := io.BytesIO(), kind)
    return file.getvalue()


def element(stage: Stage, name: str) -> Any:
    taken = shot(stage, name)
    if taken.element is not None:
        return taken.element
    if taken.chart is not None and taken.picture is not None:
        return taken.chart.element(taken.picture, taken.legend)
    if not taken.text:
        raise ValueError(stage.model.refusal or "there is nothing to plot")
    table = stage.plots[name].table()
    return hv.Table(table.rename(columns=str)) if table.size > 1 else hv.Text(0.5, 0.5, taken.text)


def content(stage: Stage, name: str, kind: str, size: Size | None, title: bool) -> bytes:
    if kind == "csv":
        return csv_file(stage.plots[name].table(), stage.exported())
    if kind != "html":
        taken = shot(stage, name, footnote=True)
        return picture_file(taken if title else replace(taken, title="", note=""), kind, size)
    from bokeh.embed import file_html
    from bokeh.resources import INLINE

    words, figure = stage.plots[name].title, hv.render(element(stage, name), backend="bokeh")
    figure.sizing_mode = None  # Its frame has a size, and the legend takes what it needs.
    heading = f'<body><h1 style="font: bold 1.2em sans-serif">{html.escape(words)}</h1>'
    before, _, after = file_html(figure, INLINE, words).rpartition("<body>")
    return (before + heading + after).encode()


def _at_step(taken: Shot, time: int, title: bool) -> Shot:
    """Even with no title, a frame must say when it is."""
    words = f"{taken.title}: step {time:,}" if title else f"Step {time:,}"
    return replace(taken, title=words, note="")


def run_gif(shots: Sequence[tuple[int, Shot]], size: Size | None, title: bool) -> bytes:
    """An animation of (time, shot)."""
    from ..charts import paint

    timed = [_at_step(taken, time, title) for time, taken in shots]
    return _gif(list(paint.frames(timed, size, 150 if size else 80)), 200)


def square_gif(
    last: Shot, film: Sequence[tuple[int, np.ndarray]], size: Size | None = None, title: bool = True
) -> bytes:
    """An animation of a lattice's (time, states). Any thread may call it."""
    from ..charts import paint

    titled = [(_at_step(last, time, title).title, states) for time, states in film]
    last, dots_per_inch = _at_step(last, film[-1][0], title), 150 if size else 110
    return _gif(paint.square_frames(last, titled, size or (6.6, 5), dots_per_inch), 120)


def _gif(frames: list[Image.Image], milliseconds: int) -> bytes:
    """It rests on its last frame."""
    first, *rest = (frame.quantize(255, Image.Quantize.FASTOCTREE) for frame in frames)
    durations, file = [milliseconds] * len(rest) + [1500], io.BytesIO()
    first.save(file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
    return file.getvalue()
