"""A view of one's own, from a function or a class."""

import asyncio
import threading
from xml.etree import ElementTree

import holoviews as hv
import numpy as np
import pandas as pd
import panel as pn
import param
import pytest
from bokeh.document import Document
from bokeh.io.doc import patch_curdoc

import swarm_core as sc
import swarm_lab
from lab import screens
from lab.test_jobs import on_a_loop, until
from lab.test_saving import has_colour
from swarm_lab.state.links import read_link

SCALE = 1
RED = "#FF0000"


def scaled(swarm, beta=0.25):
    """λ times β."""
    return SCALE * swarm.lam * beta


def on_screen(viewer):
    """Each item that its forms show, by key."""
    return {item["key"]: item for item in screens.on_screen(viewer)}


def test_a_function_gets_the_usual_sliders_and_its_own():
    view = swarm_lab.explore(scaled, beta=(0.0, 1.0), lam=0.4)
    shown = on_screen(view)
    assert {"lam", "mu", "sigma", "n"} < shown.keys() and shown["own_beta"]["max"] == 1
    assert [shown[key]["text"] for key in ("title", "note", "number")] == [
        "Scaled",
        "λ times β.",
        "0.1",
    ]
    view.beta = 0.5
    assert on_screen(view)["number"]["text"] == "0.2" and view.data.value.tolist() == [0.2]
    view.beta = widget = pn.widgets.FloatSlider(value=0.1)
    widget.value = 1
    assert on_screen(view)["number"]["text"] == "0.4"
    exec(view.python(), names := {})
    pd.testing.assert_frame_equal(names["data"], view.data)


def test_a_range_narrows_a_setting_and_a_widget_feeds_an_argument():
    widget = pn.widgets.FloatSlider(value=0.5)
    view = swarm_lab.explore(scaled, n=(10, 35), lam=(0.2, 0.4), beta=widget)
    shown = on_screen(view)
    assert (view.n, shown["n"]["stops"][-2:], shown["lam"]["max"]) == (35, [30, 35], 0.4)
    widget.value = 0.25
    assert view.data.value[0] == 0.1


def test_a_log_axis_is_saved_with_its_numbers(tmp_path):
    def letters(log):
        swarm_lab.explore(lambda s: hv.Curve([1, 100]).opts(logy=log)).save(tmp_path / "a.svg")
        drawing = ElementTree.parse(tmp_path / "a.svg")
        written = (part for text in drawing.iterfind(".//{*}text") for part in text.itertext())
        return len("".join("".join(written).split()))

    assert 20 < letters(True) <= letters(False)  # Unparsed markup would have many more.


def test_it_never_gives_an_old_result(monkeypatch):
    view = swarm_lab.explore(scaled, lam=1)
    assert view.data.value[0] == 0.25
    monkeypatch.setitem(globals(), "SCALE", 2)
    assert view.data.value[0] == swarm_lab.explore(scaled, lam=1).data.value[0] == 0.5


def test_arguments_come_from_controls_settings_or_her_defaults():
    def told(swarm, seed, kind, steps, loud, runs=200, horizon=7):
        return f"{swarm.n} {seed} {kind} {steps} {loud} {runs} {horizon}"

    view = swarm_lab.explore(
        told, sc.Swarm(n=50), kind=["a", "b"], steps=(2, 6), loud=False, horizon=30
    )
    view.change(seed=9, kind="b")
    assert view.data.value[0] == "50 9 b 4 False 200 30"
    view.stage.sliders.act("own_loud", "1")
    view.stage.sliders.act("own_steps", " 5 ")
    assert (view.loud, view.steps) == (True, 5)
    with pytest.raises(ValueError, match="steps must be a whole number from 2 to 6, not 7"):
        view.stage.sliders.act("own_steps", "7")


@pytest.mark.parametrize(
    ("function", "values", "words"),
    [
        (3, {}, "must be a function"),
        (lambda: 1, {}, "the swarm as its first argument"),
        (lambda swarm, beta: 1, {}, "needs a value for beta"),
        (scaled, {"gamma": (0, 1)}, "neither a setting nor an argument of scaled"),
        (scaled, {"beta": (1, 0)}, r"must be \(low, high\)"),
        (scaled, {"beta": "much"}, "must be a range"),
        (lambda swarm, data: 1, {"data": (0, 1)}, "rename that argument"),
        (lambda swarm, side: 1, {"side": (0, 1)}, "give the argument another name"),
    ],
)
def test_a_slip_is_named_at_once(function, values, words):
    with pytest.raises((TypeError, ValueError), match=words):
        swarm_lab.explore(function, **values)


@pytest.mark.parametrize(
    ("result", "column", "colour"),
    [
        (lambda s: hv.Curve([(0, 0), (1, s.lam)]).opts(color=RED, line_width=5), "y", RED),
        (lambda s: hv.Scatter([1, 2]).opts(color=RED, size=20) + hv.Bars([("a", 1)]), "y", RED),
        (lambda s: swarm_lab.plot(sc.simulate(s, 20, seed=1)) * hv.HLine(0.5), "y", "#1F6BD6"),
        (lambda s: hv.NdOverlay({1: hv.Curve([1, 2]).opts(color=RED)}, kdims="site"), "site", RED),
        (lambda s: hv.Image(np.eye(3)).opts(cmap=[RED, "#000000"], colorbar=True), "z", RED),
        (lambda s: {"a": np.array(1), "b": None}, "b", "#1F2328"),
        (lambda s: sc.simulate(s, 20, seed=1), "share", "#1F6BD6"),
        (lambda s: pd.DataFrame({"a": range(500)}), "a", "#1F2328"),
        (lambda s: np.float32(s.lam), "value", "#1F2328"),
        (lambda s: "<b>$5 or $\\", "value", "#1F2328"),
    ],
)  # fmt: skip
def test_each_kind_of_result_is_shown_and_exported(result, column, colour, tmp_path):
    view = swarm_lab.explore(result)
    assert view.__panel__().get_root() and not view.stage.status()[1]
    assert hv.render(view.plot(), backend="bokeh")
    for suffix in ("csv", "png"):
        view.save(tmp_path / f"mine.{suffix}")
    assert {column, "setting_lam"} <= set(pd.read_csv(tmp_path / "mine.csv"))
    assert has_colour(tmp_path / "mine.png", colour) > 50


def test_a_band_is_saved_in_its_own_colour(tmp_path):
    corners = [{"x": [x, x + 1, x], "y": [0, 0, 1], "c": c} for x, c in enumerate((RED, "#00FF00"))]
    bands = hv.Polygons(corners, vdims="c").opts(color="c")
    plain = hv.Polygons([[(2, 0), (3, 0), (2, 1)]]).opts(fill_color="#0000FF", line_color=RED)
    swarm_lab.explore(lambda swarm: bands * plain).save(tmp_path / "b.png")
    assert min(has_colour(tmp_path / "b.png", c) for c in (RED, "#00FF00", "#0000FF")) > 5000


def test_a_tab_keeps_the_slider_of_a_setting_that_the_sidebar_lacks():
    view = swarm_lab.explore(lambda swarm, deadline: deadline, deadline=(100, 1000, 100))
    page = swarm_lab.Dashboard(extra={"Mine": view}, view="Mine")
    assert on_screen(page)["deadline"]["kind"] == "slider"
    view.deadline = 700
    assert (on_screen(page)["deadline"]["value"], on_screen(page)["number"]["text"]) == (700, "700")
    alone = screens.on_screen(view)
    assert [item["max"] for item in alone if item["key"] == "deadline"] == [1000]


def test_rendering_leaves_nothing_with_the_session():
    with patch_curdoc(document := Document()):
        swarm_lab.explore(lambda swarm: hv.Curve([1, 2])).__panel__()
    assert not document.session_destroyed_callbacks


def test_a_failure_shows_its_line_and_keeps_the_last_good_result():
    def fragile(swarm):
        return 1 / swarm.lam

    view = swarm_lab.explore(fragile, lam=0.5)
    view.__panel__()
    view.lam = 0
    shown, line = on_screen(view), fragile.__code__.co_firstlineno + 1
    assert shown["number"]["text"] == "2"
    assert shown["note"]["text"].startswith("ZeroDivisionError")
    assert shown["note"]["text"].endswith(f"(in fragile, line {line}: return 1 / swarm.lam)")
    with pytest.raises(ZeroDivisionError):
        view.table()
    view.lam = 0.25
    assert [on_screen(view)[key]["text"] for key in ("number", "note")] == ["4", ""]
    assert "lack a `return`" in on_screen(swarm_lab.explore(lambda swarm: None))["note"]["text"]


@on_a_loop
async def test_it_works_off_the_event_loop_and_the_newest_request_wins():
    calls, gate = [], threading.Event()

    def slow(swarm):
        calls.append(swarm.lam)
        assert gate.wait(60)
        return swarm.lam

    view = swarm_lab.explore(slow, lam=0.1)
    view.__panel__()
    await until(lambda: calls)
    for lam in (0.2, 0.3, 0.4):
        view.lam = lam
        await asyncio.sleep(0.01)
    assert on_screen(view)["progress"]["value"] is not None
    gate.set()
    await view.stage.model.finished()
    assert calls == [0.1, 0.4] and on_screen(view)["number"]["text"] == "0.4"


def test_extra_tabs_follow_the_dashboard_and_have_links():
    class Spread(swarm_lab.CustomView):
        power = param.Integer(2, bounds=(1, 3))

        def compute(self, swarm, power):
            return swarm.lam**power

    mine, other = swarm_lab.explore(scaled, lam=0.4, beta=(0.0, 1.0)), swarm_lab.Networks()
    extra = {"My tab": mine, "Phase": lambda swarm: swarm.n, "A & B": Spread, "Nets": other}
    page = swarm_lab.Dashboard(extra=extra, view="My tab")
    assert (page.lam, other.lam, page.view, page["My tab"]) == (0.4, 0.4, "my_tab", mine)
    assert on_screen(page)["number"]["text"] == "0.1" and "own_beta" in on_screen(page)
    other.lam = 0.5
    assert (page.table("A & B").value[0], page.table("Phase").value[0]) == (0.25, 400)
    assert isinstance(page["phase"], swarm_lab.PhaseDiagram)
    _, notices = read_link([("view", "nets"), ("present", "1"), ("mu", "0.3")], page.settings)
    assert (notices, page.present, mine.mu) == ([], "nets_network", 0.3)
    assert "view" in read_link([("view", "nets")])[1][0]
    with pytest.raises(TypeError, match="must be a view or a function"):
        swarm_lab.Dashboard(extra={"Mine": 3})
