"""A view's first plot as a HoloViews `DynamicMap` that follows it."""

import asyncio
import logging
from collections.abc import Callable
from typing import Any

import holoviews as hv

from ..runtime import jobs
from . import saving
from .notebook.extension import showable
from .notebook.outputs import kernel_shell
from .notebook.saved_picture import finish
from .stage import Stage

_GAP_SECONDS = 0.1  # HoloViews is slow to draw, and a simulation reports far more often.


class Follower:
    """Its map holds it, and it holds the view. The view holds neither, and computes for them."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self._name = stage, stage.named(None)
        self._changes, self._last, self._due = hv.streams.Counter(), None, False
        stage.settings.shared_state.home.call(stage.show, self)
        stage.listen(self._hear)
        # A notebook loses what is sent before its output is drawn, and a map needs a first plot.
        if kernel_shell() or not stage.plots[self._name].picture():
            finish([stage])

    def map(self, combine: Callable[[Any], Any] = lambda plot: plot) -> hv.DynamicMap:
        return hv.DynamicMap(lambda counter: combine(self._plot()), streams=[self._changes])

    def _plot(self) -> Any:
        try:
            if self._last is None or not self._stage.model.closed:
                self._last = saving.element(self._stage, self._name)
        except ValueError as error:
            if self._last is None:
                raise
            if self._stage.model.refusal:
                logging.getLogger("swarm_lab").warning("The plot stays as it was: %s", error)
        return self._last

    def _hear(self) -> None:
        self._changes.update()
        if not jobs.has_loop():
            self._changes.trigger([self._changes])
        elif not self._due:
            self._due = True
            jobs.spawn(self._redraw())

    async def _redraw(self) -> None:
        await asyncio.sleep(_GAP_SECONDS)
        self._due = False
        self._changes.trigger([self._changes])


def beside(left: Any, right: Any) -> hv.Layout:
    """Our axes are called x and y, as are most elements', which would otherwise take our ranges.

    Of two legends that are kept in step, each loses its marks when the other's plot changes.
    """
    return (left + right).opts(shared_axes=False, sync_legends=False, backend="bokeh")


def composed(stage: Stage, other: Any, combine: Callable[[Any, Any], Any]) -> Any:
    """`combine(plot, other)`, kept up to date. `other` is a HoloViews object or another stage."""
    if isinstance(other, Stage):
        other = Follower(other).map()
    if not isinstance(other, hv.core.Dimensioned):
        return NotImplemented
    if other.traverse(specs=[hv.HoloMap]):  # One map cannot return another.
        return showable(combine(Follower(stage).map(), other))
    return showable(Follower(stage).map(lambda plot: combine(plot, other)))
