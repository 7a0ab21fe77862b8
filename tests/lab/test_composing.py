"""A view among HoloViews' own objects: `*`, `+`, and the Matplotlib backend."""

import asyncio
import gc
import subprocess
import sys
import weakref

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import ColumnDataSource

import swarm_lab
from swarm_lab.plots.style import COLOURS
from swarm_lab.runtime.figures import rendered

SMALL = {"n": 40, "runs": 2, "horizon": 50}


def shares(figure):
    """All that is drawn, as one list of heights."""
    sources = figure.select({"type": ColumnDataSource})
    heights = (np.ravel(y) for s in sources for y in s.data.get("ys", s.data.get("y", ())))
    return sorted(float(y) for each in heights for y in each if 0 < y < 1)


def test_a_composed_view_is_a_map_in_the_order_written():
    view, line = swarm_lab.Trajectories(**SMALL), hv.HLine(2)
    for live, kind, place in (
        (view * line, hv.Overlay, -1),
        (line * view, hv.Overlay, 0),
        (view + line, hv.Layout, -1),
        (line + view, hv.Layout, 0),
        (view * hv.DynamicMap(lambda: line), hv.Overlay, -1),
    ):
        assert isinstance(live, hv.DynamicMap) and isinstance(frame := live[()], kind)
        assert isinstance(frame.values()[place], hv.HLine)
    with pytest.raises(TypeError, match="unsupported operand"):
        view * 2


def test_the_data_the_axes_and_the_legend_follow_the_view():
    view = swarm_lab.Trajectories(**SMALL, qualities=(1, 2, 3))
    before = shares(figure := rendered(view * hv.HLine(2)))
    view.change(horizon=80, qualities=(1, 2), names=("Oak", "Elm"))
    assert before != shares(figure) == shares(rendered(view.plot()))
    labels = {item.label.value for item in figure.legend[0].items if item.visible}
    assert figure.x_range.end == 80 and "Oak" in labels and "Site 3 ★" not in labels


def test_an_element_beside_a_view_keeps_its_own_axes():
    both = rendered(swarm_lab.LatticeView(side=10) + hv.Curve([(10, 20), (30, 40)]))
    spans = sorted((each.x_range.start, each.y_range.start) for each, *_ in both.children)
    assert spans == [(0, 0), (10, 18)]


def test_the_legends_of_two_views_are_not_tied_together():
    both = rendered(swarm_lab.Trajectories(**SMALL) + swarm_lab.Trajectories(**SMALL))
    drawn = [each for figure, *_ in both.children for each in figure.renderers]
    assert drawn and not any(each.js_property_callbacks for each in drawn)


def test_two_views_make_one_map():
    one, other = swarm_lab.LatticeView(side=10), swarm_lab.LatticeView(side=10)
    both = one * other
    assert not both[()].Image.II.data.any()
    other.advance(20)
    assert both[()].Image.II.data.any() and not both[()].Image.I.data.any()


def test_simulations_fill_in_without_holding_up_the_loop():
    async def watch():
        view = swarm_lab.Trajectories(**SMALL, qualities=(1, 2), seed=8151)
        first = shares(figure := rendered(view * hv.HLine(2)))
        await view.stage.model.finished()
        await asyncio.sleep(0.3)
        assert first != shares(figure) == shares(rendered(view.plot()))

    asyncio.run(watch())


def test_a_map_holds_its_view_and_is_not_held_by_it():
    view = swarm_lab.Trajectories(**SMALL)
    (view * hv.HLine(0.5))[()]
    gc.collect()
    view.lam = 0.2
    assert not view.stage.model.active
    live, settings, held = view * hv.HLine(0.5), view.settings, weakref.ref(view)
    del view
    gc.collect()
    assert shares(rendered(live))
    del live
    rendered(hv.Curve([]))  # HoloViews keeps the last plot that it made.
    gc.collect()
    assert held() is None and settings.lam == 0.2


_UNDER_MATPLOTLIB = f"""
import sys, swarm_lab
assert "matplotlib" not in sys.modules
view = swarm_lab.Trajectories(**{SMALL})
assert "matplotlib.pyplot" not in sys.modules
import io, holoviews as hv
plot = view.plot()
assert hv.Store.current_backend == "bokeh"
hv.extension("matplotlib")
from matplotlib.colors import to_hex
for shown in (plot, view * hv.HLine(0.5)):
    (axes,) = hv.render(shown, backend="matplotlib").axes
    lines = [each for each in axes.collections if type(each).__name__ == "LineCollection"]
    colours = {{to_hex(colour).upper() for each in lines for colour in each.get_colors()}}
    assert colours >= set({COLOURS[:6]}), colours
    assert (axes.get_xscale(), axes.get_ylabel()) == ("log", "Share of the bees")
    assert "Theory" in [text.get_text() for text in axes.get_legend().get_texts()]
hv.save(plot, io.BytesIO(), fmt="pdf", backend="matplotlib")
assert hv.render(view.plot(), backend="bokeh").yaxis[0].axis_label == "Share of the bees"
"""


def test_a_plot_keeps_its_looks_under_matplotlib():
    done = subprocess.run([sys.executable, "-c", _UNDER_MATPLOTLIB], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
