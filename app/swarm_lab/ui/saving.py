"""A view's plots as HoloViews objects and as files. None of it needs a browser."""

import html
import io
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import holoviews as hv

from ..charts.chart import Key, Shot
from ..plots.style import COLOURS, legend_name
from .exports import csv_file
from .stage import Stage

__all__ = ["Shot", "checked_path", "content", "element", "gif_file", "painted", "shot"]

SUFFIXES = (".png", ".svg", ".pdf", ".csv", ".html", ".gif")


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


def shot(stage: Stage, name: str, footnote: bool = False) -> Shot:
    """A plot as it stands. It computes nothing, and later changes do not reach it."""
    plot, timeline = stage.plots[name], stage.settings.timeline
    states = [*range(1, timeline.first.k + 1), 0] * plot.sites
    legend = [*(Key("chip", legend_name(timeline, s), COLOURS[s]) for s in states), *plot.key()]
    exhibit, picture = plot.element() if plot.element else None, plot.picture()
    text = plot.alt() if plot.element and not exhibit else ""
    notes = [stage.status()[1] or plot.note(), stage.footnote() if footnote else ""]
    return Shot(
        plot.title, plot.chart, picture, legend, "\n".join(filter(None, notes)),
        stage.settings.theme, exhibit and exhibit.element, text,
    )  # fmt: skip


def painted(shots: Sequence[Shot], kind: str, dots_per_inch: int = 130) -> bytes:
    """The shots as one "png", "svg" or "pdf" file. Any thread may call it."""
    from ..charts import paint  # Matplotlib is slow to import.

    return paint.painted(shots, kind, dots_per_inch)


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


def content(stage: Stage, name: str, kind: str) -> bytes:
    if kind == "csv":
        return csv_file(stage.plots[name].table(), stage.exported())
    if kind != "html":
        return painted([shot(stage, name, footnote=True)], kind)
    from bokeh.embed import file_html
    from bokeh.resources import INLINE

    title, figure = stage.plots[name].title, hv.render(element(stage, name), backend="bokeh")
    figure.sizing_mode = None  # Its frame has a size, and the legend takes what it needs.
    heading = f'<body><h1 style="font: bold 1.2em sans-serif">{html.escape(title)}</h1>'
    before, _, after = file_html(figure, INLINE, title).rpartition("<body>")
    return (before + heading + after).encode()


def gif_file(shots: Sequence[Shot]) -> bytes:
    """An animation that rests on its last frame."""
    from PIL import Image

    frames = [Image.open(io.BytesIO(painted([each], "png", 80))).convert("RGB") for each in shots]
    durations, file = [200] * (len(frames) - 1) + [1500], io.BytesIO()
    frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)
    return file.getvalue()
