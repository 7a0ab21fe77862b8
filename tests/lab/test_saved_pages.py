"""A page with no server holds what the live view shows. `tests/browser` plays such pages."""

import asyncio
import gzip
import json
import re
import threading
from base64 import b64decode
from dataclasses import replace
from pathlib import Path

import holoviews as hv
import networkx as nx
import numpy as np
import pytest

import swarm_core as sc
import swarm_lab
from lab import screens
from swarm_lab.state.tabs import PLOTS, TABS
from swarm_lab.ui import slide_dialog
from swarm_lab.ui.animated_view import AnimatedView
from swarm_lab.ui.recording import baking, forecast, recorder, stops

SMALL = {"n": 60, "runs": 2, "horizon": 30, "side": 12, "space_side": 12, "nodes": 20}


@pytest.fixture(autouse=True)
def _short_and_alone(monkeypatch):
    monkeypatch.setattr(recorder, "_LAST_STEPS", {"slow": 6, "fast": 8, "fastest": 10})
    monkeypatch.setattr(baking, "available_cores", lambda: 1)


class Saved:
    """Reads the file as `recording.js` does."""

    def __init__(self, path, slide="view"):
        contents = json.loads(
            re.search(r'id="contents">(.*?)</script>', path.read_text("utf-8"))[1]
        )
        line, _, rest = gzip.decompress(b64decode(contents["recordings"][slide])).partition(b"\n")
        vars(self).update(json.loads(line))
        texts = np.split(np.frombuffer(rest, np.uint8), np.cumsum(self.lengths)[:-1])
        for index, base in enumerate(self.bases):
            texts[index] = texts[index] ^ texts[base] if base >= 0 else texts[index]
        self.texts = [text.tobytes() for text in texts]

    def items(self, stop, frame=0):
        return list(
            screens.items_in(screens.assembled(self.runs[stop]["roots"][frame], self.texts))
        )


def saved(view, folder, sliders, plot=None):
    view.save(folder / "page.html", plot, sliders=sliders, progress=False)
    return Saved(folder / "page.html")


def one(items, key):
    return next(item for item in items if item["key"] == key and item["kind"] != "form")


@pytest.mark.parametrize("plot", [plot for plot in PLOTS if plot not in TABS["data"]])
def test_each_plot_is_drawn_and_worded_as_it_is_live(plot, tmp_path):
    page = swarm_lab.Dashboard(**SMALL, lam=0.5, present=plot, pace="slow")
    view = page[plot]
    file = saved(view, tmp_path, {"lam": [0.5, 0.9]}, plot)
    stop, frame = len(file.runs) // 2, min(5, len(file.runs[0]["steps"]) - 1)
    assert page.lam == 0.5
    page.lam = 0.9
    if isinstance(view, AnimatedView):
        view.advance(file.runs[stop]["steps"][frame])
        assert view.time >= 5
    live, recorded = screens.on_screen(page), file.items(stop, frame)
    assert one(recorded, "headline")["text"].replace("\n", " ") == page.headline
    assert one(recorded, "key") == one(live, "key")
    told = [
        re.sub(r" ?(Click|Spoil) .*", "", one(items, "note")["text"]) for items in (live, recorded)
    ]
    assert told[0] == told[1]
    assert one(recorded, "shows")["text"] == view.stage.plots[plot].about().shows
    if view.stage.plots[plot].display:
        for part in ("states", "sites"):
            assert one(recorded, "meadow")["scene"][part] == one(live, "meadow")["scene"][part]
    else:
        for part in ("layers", "x", "y", "figure", "alt"):
            assert one(recorded, "chart")[part] == one(live, "chart")[part]
    working = {"play", "step", "reset", "lam", "pace"}
    assert {i["key"] for i in recorded if i["kind"] in recorder._INPUTS} <= working
    assert ("recordings" in one(recorded, "fixed")["text"]) == isinstance(view, AnimatedView)


def test_a_picture_that_no_slider_moves_is_stored_once(tmp_path):
    file = saved(swarm_lab.PhaseDiagram(), tmp_path, {"lam": [0, 0.5, 1], "mu": [0, 1]})
    assert sum(text.startswith(b'{"$bytes"') for text in file.texts) == 1
    assert "Fixed: σ = 0" in one(file.items(0), "fixed")["text"]


def test_what_is_fixed_is_said_in_words(tmp_path):
    view = swarm_lab.Space(space_side=10, bees_per_cell=2, horizon=10)
    said = one(saved(view, tmp_path, {"lam": [0.8]}).items(0), "fixed")["text"]
    assert ", side = 10" in said and ", bees per cell = 2" in said and "_" not in said


def test_the_stops_that_are_chosen_hold_the_present_value():
    view = swarm_lab.Trajectories(lam=0.37, n=777)
    lam, n = stops.chosen(view.stage, ["lam", "n"], stops.OWN_MACHINE)
    assert (lam.stops[lam.start], n.stops[n.start]) == (0.37, 777)
    assert lam.stops == tuple(sorted([0.37, *np.arange(21) / 20]))
    assert (n.stops[0], n.stops[-1], view.lam) == (10, 10**6, 0.37)


def test_her_own_controls_rule_and_graph_are_recorded(tmp_path):
    def line(swarm, power=1, loud=False):
        return "Loud" if loud else hv.Curve([0, swarm.lam**power])

    view = swarm_lab.explore(line, power=(1, 3), loud=False, lam=0.5)
    file = saved(view, tmp_path, ["power", "loud"])
    assert [(each["key"], each["count"]) for each in file.sliders] == [("power", 3), ("loud", 2)]
    assert len({one(file.items(stop), "figure")["figure"] for stop in (0, 2, 4)}) == 3
    assert one(file.items(1), "answer")["text"] == "Loud"

    def rule(swarm, shares):
        return 0.5 * sc.paper_rule(swarm, shares)

    view = swarm_lab.Networks(graph=nx.path_graph(7), rule=rule, horizon=10)
    items = saved(view, tmp_path, {"mu": [0, 1]}).items(1, 10)
    assert "of the 7 bees" in one(items, "headline")["text"]
    assert "rule = rule" in one(items, "fixed")["text"]


def test_a_stop_that_makes_no_swarm_says_why(tmp_path):
    view = swarm_lab.Trajectories(**SMALL)
    file = saved(view, tmp_path, {"sigma": [0, 2], "q0": [0.1, 2]})
    assert [bool(run["refusal"]) for run in file.runs] == [False, False, False, True]
    assert "stop rate" in file.runs[3]["refusal"]


@pytest.mark.parametrize(
    ("sliders", "words"),
    [
        (
            {"lam": np.linspace(0, 1, 101), "mu": np.linspace(0, 1, 21)},
            "2,121 stops.*2,000: drop mu, or give lam fewer stops",
        ),
        (
            ["lam", "mu", "sigma", "n", "model", "start", "update", "runs", "horizon"],
            r"2,000: drop \w+$",
        ),
        (["lamda"], "did you mean 'lam'"),
        (["deadline"], "deadline has no effect here"),
        ({"lam": [0, 7]}, "lam must be a number from 0 to 1, not 7"),
        ({"lam": []}, "at least one stop"),
        ({"lam": 0.5}, "must be a list"),
        (["qualities"], "give its stops"),
        (5, "sliders must list keys"),
    ],
)
def test_bad_sliders_are_refused_before_anything_is_computed(sliders, words, tmp_path, monkeypatch):
    monkeypatch.delattr(recorder.Recorder, "record")
    with pytest.raises((TypeError, ValueError), match=words):
        swarm_lab.Trajectories().save(tmp_path / "a.html", sliders=sliders)
    with pytest.raises(ValueError, match=r"must end in \.html"):
        swarm_lab.Trajectories().save(tmp_path / "a.png", sliders=["lam"])


@pytest.mark.parametrize("fault", [KeyboardInterrupt, ZeroDivisionError])
def test_baking_says_its_cost_first_and_a_fault_spoils_no_file(fault, tmp_path, capsys):
    def fragile(swarm):
        if swarm.lam == 0.95:
            raise fault
        return swarm.lam

    (file := tmp_path / "a.html").write_text("earlier")
    with pytest.raises(fault):
        swarm_lab.explore(fragile).save(file, sliders=["lam"])
    assert re.search(r"Baking 21 stops will take about \d+ s.* \d\.\d MB", capsys.readouterr().out)
    assert list(tmp_path.iterdir()) == [file] and file.read_text() == "earlier"


def ask(viewer, key, value=None):
    """Use a plot's menu or its dialog, and return what is then on screen."""
    form = viewer.__panel__().screen.forms["head"]
    form.act(key, value)
    form.refresh()
    return screens.on_screen(viewer)


def test_the_slide_dialog_keeps_its_choices_to_itself():
    page = swarm_lab.Dashboard(**SMALL, view="phase")
    link, before = page.link, screens.on_screen(page)
    ask(page, "save", "slide")
    ask(page, "save_sliders", ["mu"])
    ask(page, "save_verdict", ["hidden"])
    assert ask(page, "save_close") == before and page.link == link
    again = ask(page, "save", "slide")
    boxes = [*one(again, "save_sliders")["options"], *one(again, "save_verdict")["options"]]
    assert [key for key, _, ticked in boxes if ticked] == ["mu", "hidden"]


def test_a_page_that_is_too_large_is_refused_before_the_work(tmp_path, monkeypatch):
    monkeypatch.delattr(baking, "Workers")
    view = swarm_lab.LatticeView(side=500, horizon=400)
    with pytest.raises(ValueError, match=r"\d,\d{3} MB .* 500 MB: lower side, or choose fewer"):
        view.save(tmp_path / "a.html", sliders={"lam": np.linspace(0, 1, 60)})


def test_the_forecast_is_near_and_one_that_is_not_cannot_break_the_limit(monkeypatch):
    stage = swarm_lab.LatticeView(side=60, horizon=40, start="random").stage
    page = baking.planned_view(stage, None, {"lam": [0, 0.5, 0.9]}, stops.OWN_MACHINE)
    cost, first = forecast.forecast(one_slide := page.recorders["view"])
    memory = sum(one_slide.record(stop).size for stop in range(3))
    assert cost.memory == pytest.approx(memory, rel=0.25)
    monkeypatch.setattr(baking, "forecast", lambda recorder: (forecast.Forecast(), first))
    tight = replace(stops.OWN_MACHINE, memory=memory / 4)
    with pytest.raises(ValueError, match="MB of memory"):
        baking.bake(baking.planned_view(stage, None, ["mu"], tight), progress=False)


@pytest.mark.parametrize("ending", ["cancel", "leave", "too large"])
def test_the_dialog_shows_how_baking_goes_and_ends_what_nobody_wants(ending, monkeypatch):
    frames, may_go_on, record = [], threading.Event(), recorder.Recorder.record

    def held(self, stop, walk=iter):
        def counted(steps):
            for step in walk(steps):
                frames.append(step)
                assert step != 3 or may_go_on.wait(60)  # The forecast leaves out step 3.
                yield step

        return record(self, stop, counted)

    monkeypatch.setattr(recorder.Recorder, "record", held)
    if ending == "too large":
        monkeypatch.setattr(stops, "SHARED_SERVER", replace(stops.SHARED_SERVER, memory=1))

    async def said(view, words):
        while words not in (text := one(screens.on_screen(view), "save_status")["text"]):
            assert "Error" not in text
            await asyncio.sleep(0.02)

    async def visit():
        view = swarm_lab.LatticeView(**SMALL)
        ask(view, "save", "slide")
        assert one(ask(view, "save_page"), "save_progress")["value"] == 0
        if ending == "too large":
            return await said(view, "lower Side, or choose fewer sliders.")
        await said(view, "to go, for a file of about")
        while 3 not in frames:
            await asyncio.sleep(0.02)
        ask(view, "save_close") if ending == "cancel" else view.stage.model.close()
        may_go_on.set()
        while slide_dialog._baking.locked():
            await asyncio.sleep(0.02)
        assert frames[-1] == 3

    asyncio.run(asyncio.wait_for(visit(), 300))


def test_every_page_names_the_same_oldest_browsers():
    app = Path(swarm_lab.__file__).parent
    files = ("runtime/web/page.html", "runtime/web/live.js", "ui/web/saved.html")
    said = {re.search(r'too old[^"]+', (app / file).read_text("utf-8"))[0] for file in files}
    assert len(said) == 1
