"""The one change on the page: who follows it, and what is said of it."""

import re
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swarm_core as sc
import swarm_lab
from lab.screens import on_screen
from swarm_lab.state.links import read_link
from swarm_lab.ui import controls
from swarm_lab.ui.animated_view import AnimatedView

SPOILED = (3, 5, 7, 9, 1)
SMALL = {"n": 60, "runs": 2, "horizon": 100, "side": 12, "space_side": 12, "nodes": 20}
EARLY = {"change_at": 40, "then_qualities": SPOILED, "then_lam": 0.6}
CHANGES = {40: {"qualities": SPOILED, "lam": 0.6}}


def plot_of(view, name=None):
    view.table(name)
    return view.stage.plots[view.stage.named(name)]


def shares(table, source, time):
    return table[(table.source == source) & (table.time == time)].share.to_numpy()


@pytest.mark.parametrize("model", ["simplified", "les"])
def test_the_race_is_the_librarys_with_the_change(model):
    view = swarm_lab.Trajectories(model=model, seed=3, **SMALL | EARLY)
    run = sc.simulate(view.swarm, 100, 2, 3, changes=CHANGES)
    for time in (40, 41, 100):
        assert_allclose(shares(view.data, "simulation", time), run.fractions[:, time].mean(axis=0))
        theory = sc.trajectory(view.swarm, [time], changes=CHANGES)[0]
        assert_allclose(shares(view.data, "theory", time), theory, atol=1e-5)


def test_what_follows_a_late_change_has_room_and_the_best_site_changes_with_it():
    picture = plot_of(swarm_lab.Trajectories(scenario="flood", runs=1)).picture()
    before, after = np.log(picture.x.place([2000, 2100])) / np.log(picture.x.high)
    assert after - before > 0.25 and {"2,000", "+100"} <= {words for _, words in picture.x.ticks}
    assert picture.layers["what"]["text"] == ["site 5 quality → 1"]
    assert 1.1 < picture.layers["what"]["y"][0] < picture.y.high  # Clear of every share.
    lines = picture.layers["theory"]
    starred = [(n[:6], x[0]) for n, x in zip(lines["name"], lines["xs"], strict=True) if "★" in n]
    assert starred == [("Site 5", 1), ("Site 4", 2000)]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"scenario": "late_find", "lam": 0}, "from site 4 to site 5, the best, in 251 steps"),
        ({"scenario": "late_find", "horizon": 3000}, r"in 2,017 steps \(past the horizon\)\. At"),
        ({"change_at": 0}, "step 0, site 4, the best, gains the lead .* in 1 step. At"),
        ({"change_at": 100}, r"step 100, at the horizon, .* to site 4, the best, in \d+ steps\.$"),
        ({"change_at": 101}, r"step 101, beyond the horizon, .* in \d+ steps\.$"),
        ({"change_at": 50}, ". At step 100, that site leads in . of 2 runs"),
        ({"change_at": 50, "then_qualities": None, "then_lam": 0.5}, "not switch: site 5, the b"),
        ({"change_at": 50, "then_mu": 1}, "no site has the lead"),
        ({"change_at": 50, "lam": 1}, "no site has the lead"),
    ],
)  # fmt: skip
def test_the_headline_says_whether_and_how_soon_the_swarm_switches(values, words):
    usual = {"runs": 1} if "scenario" in values else SMALL | {"then_qualities": SPOILED}
    assert re.search(words, swarm_lab.Dashboard(**usual | values).headline)


@pytest.mark.parametrize("model", ["simplified", "les"])
def test_the_time_in_the_headline_is_that_of_the_first_lead(model):
    page = swarm_lab.Dashboard(model=model, **SMALL | EARLY)
    delay = int(re.search(r"in (\d+) step", page.headline)[1])
    path = sc.trajectory(page.swarm, [39 + delay, 40 + delay], changes=CHANGES)
    assert sc.winner(path[0]) != 4 == sc.winner(path[1])


@pytest.mark.parametrize("plot", ["trajectories", "deadline", "quorum"])
@pytest.mark.parametrize("step", [100, 25_000])
def test_a_change_at_the_end_or_after_it_leaves_no_trace_but_a_note(plot, step):
    view = swarm_lab.Dashboard(deadline=100, **SMALL)[plot]
    table = view.table(plot)
    view.change(**EARLY | {"change_at": step})
    pd.testing.assert_frame_equal(view.table(plot), table)
    assert f"change at step {step:,} does not come before" in plot_of(view, plot).note()


@pytest.mark.parametrize(
    "plot", ["stationary", "fluctuations", "phase", "wins", "condorcet", "pitchfork"]
)
def test_plots_of_the_long_run_use_the_final_swarm_and_say_so(plot):
    two = SMALL | {"present": plot, "qualities": (5, 9)}
    page = swarm_lab.Dashboard(**two, change_at=40, then_qualities=(5, 1), then_lam=0.6)
    final = swarm_lab.Dashboard(**two | {"qualities": (5, 1), "lam": 0.6})
    pd.testing.assert_frame_equal(page.table(plot), final.table(plot))
    ours, theirs = (plot_of(each[plot], plot) for each in (page, final))
    assert ours.note() == f"With the settings after the change. {theirs.note()}".strip()
    assert ours.alt() == theirs.alt() and "site 2, the best" not in page.headline.lower()


def test_a_click_on_the_phase_diagram_moves_the_value_that_it_shows():
    view = swarm_lab.PhaseDiagram(**EARLY)
    plot_of(view).on_tap(0.3, 0.2)
    assert (view.lam, view.then_lam, view.mu, view.then_mu) == (0.8, 0.3, 0.2, None)


def test_the_vote_and_the_quorum_know_which_site_was_best_at_the_time():
    page = swarm_lab.Dashboard(present="deadline", **SMALL | EARLY, deadline=200)
    assert "site 4, the best," in page.headline
    page.change(deadline=40, n=10_000)
    assert "site 5, the best," in page.headline
    page.change(n=60, quorum=0.4)
    row = page.table("quorum").query("quorum == 0.4").iloc[0]
    sites, times = sc.quorum(sc.simulate(page.swarm, 100, row.runs, 1, changes=CHANGES), 0.4)
    assert min((times <= 40).sum(), (times > 40).sum()) > 50
    assert row.accuracy == pytest.approx((sites == np.where(times <= 40, 5, 4))[sites > 0].mean())


@pytest.mark.parametrize("step", [0, 40])
def test_the_squares_are_the_librarys_with_the_change_and_hops(step):
    view = swarm_lab.Space(**SMALL | EARLY | {"change_at": step}, hop=0.5)
    made = {"seed": 1, "start": "passive", "hop": 0.5, "changes": {step: CHANGES[40]}}
    worlds = sc.Lattice(view.swarm, 12, **made), sc.Field(view.swarm, 12, 4, **made)
    for hop in (0.5, 2):
        view.hop = hop
        view.advance(30)
        for plot, world in zip(("agents", "field"), worlds, strict=True):
            world.hop = hop
            world.advance(30)
            assert_array_equal(view.table(plot).site, np.ravel(world.states))
    assert f"Since step {step}: λ → 0.6, site 5 quality → 1." in plot_of(view).note()


@pytest.mark.parametrize("plot", ["trajectories", "live", "lattice", "shares", "topologies"])
def test_a_snippet_gives_the_same_table_after_the_change_was_edited(plot):
    view = swarm_lab.Dashboard(**SMALL | EARLY, names=list("ABCDE"))[plot]
    view.settings.pin_present()
    for edit in ({"then_lam": None}, {"then_mu": 0.5, "hop": 1}, {}):
        isinstance(view, AnimatedView) and view.advance(25)
        view.change(**edit)
    exec(view.python(plot), found := {})
    pd.testing.assert_frame_equal(found["data"], view.table(plot))


def test_a_live_swarm_marks_the_change_once_and_begins_again_if_it_moves_into_the_past():
    view = swarm_lab.LiveSwarm(**SMALL | EARLY)
    view.advance(39)
    assert "change" not in view.data
    view.advance(5)
    view.lam = 0.1  # The change has put another in its place.
    view.advance(5)
    marks = view.data.dropna(subset="change")
    assert marks.time.tolist() == [40, 40] and marks.change.iloc[1] == "site 5 quality = 1"
    sliders = {item["key"]: item.get("value") for item in on_screen(view)}
    assert sliders["then_qualities:4"] == 1
    view.change(change_at=3000, horizon=5000)
    view.advance(3100)
    picture = plot_of(view).picture()
    assert 2900 < picture.x.low < 3000 and (picture.layers["shares"]["xs"][0] > 3000).sum() > 40
    view.change_at = 20
    assert view.time == 0


def test_the_editor_keeps_the_change_with_its_sites():
    s = swarm_lab.Settings()
    controls.apply(s, "then_qualities:4", "1")
    assert (s.change_at, s.then_qualities) == (2000, SPOILED)
    for action, typed in ("qualities:1", "6"), ("remove:0", ""), ("add", ""):
        controls.apply(s, action, typed)
    assert (s.qualities, s.then_qualities) == ((6, 7, 9, 10, 8), (6, 7, 9, 1, 8))
    controls.apply(s, "then_qualities:3", "")
    controls.apply(s, "then_lam", "0,3")
    assert s.timeline.changes == {2000: {"lam": 0.3}}
    controls.apply(s, "change_at", "")
    assert (s.change_at, s.then_lam) == (None, None)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("change_at=-1", "change_at must be a whole number from 0 to 25,000, not -1"),
        ("change_at=2.5", "change_at must be a whole number"),
        ("change_at=9&then_qualities=1,2", "a change cannot add or remove a site"),
        ("change_at=9&then_discovery=0.9", "after the change, discovery must sum to at most 1"),
        ("change_at=9&then_qualities=1,1,1,1,0", "site 5's quality after the change must be"),
        ("then_lam=0.2", "it needs a step"),
        ("hop=-1", "hop must be a number from 0 to 10, not -1"),
        ("names=Oak,Barn", "one for each of the 5 sites, not 2"),
        ("names=a,b,c,d,a", "'a' names 2 sites"),
        ("names=a,b,c,d," + "e" * 61, "1 to 60 characters"),
    ],
)
def test_bad_input_is_named_and_the_rest_applies(query, words):
    settings, (notice,) = read_link(parse_qsl(f"{query}&lam=0.3"))
    assert words in notice and settings.lam == 0.3 and not settings.timeline.steps


def test_a_link_remembers_that_a_scenarios_change_was_removed():
    view = swarm_lab.Trajectories(scenario="flood")
    view.settings.pin_present()
    controls.apply(view.settings, "change_at", "")
    opened, _ = read_link(parse_qsl(view.link[1:]))
    assert (opened.change_at, opened.pin["change_at"]) == (None, 2000)


def test_a_users_function_gets_the_change_or_is_said_not_to():
    view = swarm_lab.explore(lambda swarm, changes: changes[40]["lam"], **EARLY)
    assert view.data.value[0] == 0.6 and not plot_of(view).note()
    assert "before the change" in plot_of(swarm_lab.explore(lambda s: s.lam, **EARLY)).note()
