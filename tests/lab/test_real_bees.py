"""The Stop signals and Quorum tabs say what a simulation or a closed form says."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swarm_core as sc
import swarm_lab
from swarm_core.model.changes import Timeline
from swarm_lab.models import quorum
from swarm_lab.state.scenarios import SCENARIOS

CRITICAL = 5.1274e-4
BRIEF = {"runs": 2, "horizon": 50}


@pytest.fixture(autouse=True)
def few_runs(monkeypatch):
    monkeypatch.setattr(quorum, "WANTED_RUNS", 201)


def said(view):
    """Every sentence of a view, once each picture has been drawn."""
    view.stage.model.finish()
    words = [view.stage.headline(None), view.stage.status()[1]]
    for plot in view.stage.plots.values():
        plot.chart.columns(plot.picture()), plot.key()
        words += [plot.note(), plot.alt(), plot.about().shows]
    return " ".join(words)


def reproduced(view, plot):
    exec(view.python(plot), names := {})
    return names["data"]


def test_the_pitchfork_forks_at_the_critical_strength_and_follows_its_closed_form():
    table = swarm_lab.StopSignals(**BRIEF).table("pitchfork")
    wide = table.pivot_table("share", ["branch", "stable", "stop"], "site").reset_index()
    even = np.isclose(wide[1], wide[2])
    assert wide.groupby("branch").stable.first().tolist() == [True, True, True, False]
    assert wide.stop[even & wide.stable].max() == pytest.approx(CRITICAL, rel=0.01)
    assert wide.stop[~wide.stable].min() == pytest.approx(CRITICAL, rel=0.01)
    parted = wide[~even]
    assert parted.stable.all() and parted.stop.min() > CRITICAL
    # Off the even split, f₀ = r/λ and f₁f₂ = a f₀/β.
    assert_allclose(parted[0], 0.0125)
    assert_allclose(parted[1] * parted[2] * parted.stop, 0.01 * 0.0125)


def test_the_deadlock_scenario_does_what_it_says():
    dashboard = swarm_lab.Dashboard(scenario="deadlock", runs=8)
    assert SCENARIOS["deadlock"].settings["qualities"] == (10, 10)
    assert dashboard.headline.startswith("Deadlock: a huge swarm settles at 49% for each of 2")
    assert "0 of 8 runs of 10,000 bees have a clear winner" in dashboard.headline
    dashboard.stop = 0.002
    assert "breaks: 2 outcomes are stable. At step 20,000, 8 of 8 runs" in dashboard.headline
    ends = dashboard.table("signals").query("time == 20_000 and site == 1")
    plain = sc.simulate(dashboard.swarm.replace(rule=sc.stop_signals(0.002)), 20_000, 8, seed=1)
    assert_array_equal(ends.share, plain.fractions[:, -1, 1])
    assert set(ends.winner) == {1, 2}


def test_two_equal_sites_stand_in_only_for_untouched_shared_settings():
    def sites(view):
        return view.table("signals").site.max()

    dashboard = swarm_lab.Dashboard(view="signals", **BRIEF)
    assert (sites(dashboard), dashboard.swarm.k) == (2, 5)
    pd.testing.assert_frame_equal(
        reproduced(dashboard["signals"], "signals"), dashboard.table("signals")
    )
    dashboard.qualities = (9, 10, 4)
    assert sites(dashboard) == 3
    assert swarm_lab.StopSignals().qualities == (10, 10)
    assert sites(swarm_lab.StopSignals(sc.Swarm(), **BRIEF)) == 5


def test_a_click_starts_a_run_that_falls_to_its_side_of_the_diagonal():
    view = swarm_lab.StopSignals(stop=0.002, n=10**6, runs=1, horizon=8000)
    for x, y, winner in (0.3, 0.2, "x"), (0.2, 0.3, "y"):
        view.stage.plots["portrait"].on_tap(x, y)
        table = view.table("portrait")
        run = table.query("source == 'simulation'")
        assert run.iloc[0][["x", "y"]].tolist() == [x, y]
        assert run.iloc[-1][winner] == pytest.approx(
            table.query("source == 'stable'").x.max(), 0.02
        )
    pd.testing.assert_frame_equal(reproduced(view, "portrait"), table)
    with pytest.raises(ValueError, match="sum to at most 1"):
        view.start_at(0.7, 0.7)


def test_the_arrows_point_where_the_swarm_goes():
    view = swarm_lab.StopSignals(stop=0.001, qualities=(9, 10), **BRIEF)
    arrows = view.table("portrait").query("source == 'flow'")
    swarm = view.swarm.replace(rule=sc.stop_signals(0.001))
    assert (arrows.x + arrows.y > 0.98).sum() == 10
    for x, y, dx, dy in arrows[["x", "y", "dx", "dy"]].to_numpy()[::3]:
        moved = sc.trajectory(swarm, [0.01], [1 - x - y, x, y])[0, 1:] - (x, y)
        assert_allclose(moved / 0.01, (dx, dy), rtol=0.02)


def test_signals_come_on_top_of_a_rule():
    twins = sc.Swarm(qualities=(10, 10))
    assert swarm_lab.StopSignals(twins.replace(rule=sc.stop_signals(0.003))).stop == 0.003
    own = twins.replace(rule=lambda swarm, shares: sc.stop_signals(0.001)(swarm, shares))
    points = swarm_lab.StopSignals(own, stop=0.002, **BRIEF).table("portrait")
    expected = sc.fixed_points(twins.replace(rule=sc.stop_signals(0.003)))
    assert_allclose(points[["x", "y"]][:3], [point.fractions[1:] for point in expected])


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"lam": 0, "stop": 0.2}, "no β breaks the deadlock"),
        ({"lam": 0.02}, "off the axis"),
        ({"lam": 1}, "Nobody dances"),
        ({"lam": 1, "start": "random"}, "No outcome is stable"),
        ({"lam": 1, "start": "random", "stop": 0.001}, "any β above 0"),
        ({"qualities": (10, 10), "discovery": 0, "q0": 10, "start": "random"}, "nobody dances"),
        ({"qualities": (3, 10), "mu": 1, "n": 10, "stop": 0.002}, "past the fork at β* = 0.000513"),
        ({"qualities": (9.5, 10), "stop": 0.005, "start": "fixed_point"}, "an early lead can last"),
        ({"qualities": (5, 10, 2), "update": "sequential", "runs": 1}, "for site 2"),
        ({"qualities": (5, 10), "discovery": (0.05, 0)}, "If every site had dancers: a huge"),
        ({"model": "les", "sigma": 2}, "shown in the simplified model, with σ = 0"),
        ({"model": "les", "q0": 100}, "need the simplified model, in which the stop rate"),
    ],
)
def test_stop_signals_at_the_ends_of_the_controls(values, words):
    text = said(swarm_lab.StopSignals(**BRIEF | values))
    assert words in text and not re.search(r"\b(nan|inf)\b", text)


@pytest.mark.parametrize(
    "values",
    [
        {"n": 10, "start": "random", "quorum": 0.333},
        {"model": "les", "sigma": 0.5, "qualities": (10, 4, 10)},
        {"update": "sequential", "n": 30, "rule": sc.stop_signals(0.01)},
    ],
)
def test_the_quorum_table_is_what_the_library_finds(values):
    view = swarm_lab.Quorum(horizon=200, **values)
    run = sc.simulate(view.swarm, 200, 201, 1, view.start, view.update)
    table, choices = view.table().set_index("quorum"), view.table("choices").set_index("quorum")
    best = np.append(0, view.qualities) == max(view.qualities)
    for share in 0.05, 0.3, view.quorum, 0.7, 1:
        sites, times = sc.quorum(run, share)
        assert_array_equal(choices.runs[share], np.bincount(sites, minlength=view.swarm.k + 1))
        assert table.undecided[share] == np.count_nonzero(sites == 0)
        expected = (best[sites[sites > 0]].mean(), np.nanmedian(times)) if sites.any() else np.nan
        assert_allclose(table.loc[share, ["accuracy", "time"]].astype(float), expected)


def test_the_quorums_bars_hold_the_truth_95_times_in_100():
    swarm, levels = sc.Swarm(n=20, qualities=(5, 10)), (0.8,)
    sites, times = sc.quorum(sc.simulate(swarm, 120, 6000, seed=0), 0.8)
    truths, held = (np.mean(sites[sites > 0] == 2), np.nanmedian(times)), []
    for seed in range(1, 61):
        *_, (_, found) = quorum.tradeoff(Timeline(swarm), "passive", "parallel", 120, seed, levels)
        pairs = zip((found.accuracy, found.time), truths, strict=True)
        held.append([bars.low[0] <= truth <= bars.high[0] for bars, truth in pairs])
    assert np.sum(held, axis=0).min() >= 52  # Three standard errors below 95.
    assert found.accuracy.high[0] - found.accuracy.low[0] < 0.25
    assert found.time.high[0] < 3 * found.time.low[0]


def test_the_quorum_scenario_does_what_it_says_and_its_slider_needs_no_new_runs():
    dashboard = swarm_lab.Dashboard(scenario="quorum", horizon=1000)
    right, time = re.fullmatch(
        r"With a quorum of 30 bees \(30%\), (\d+)% of the runs choose the best site, "
        r"after a median of (\d+) steps.",
        dashboard.headline,
    ).groups()
    assert int(right) < 40 and int(time) < 10
    runs = dashboard["quorum"].stage.model.results["simulation"]
    dashboard.quorum = 0.7
    row = dashboard.table("quorum").set_index("quorum").loc[0.7]
    assert f"{201 - row.undecided} of 201 runs decide within 1,000 steps" in dashboard.headline
    assert dashboard["quorum"].stage.model.results["simulation"] is runs


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"quorum": 1}, "none of 201 runs decides within 50 steps"),
        ({"lam": 1}, "Undecided at step 50: 201 of 201 runs"),
        ({"quorum": 0.05, "start": "random", "n": 10**6}, "mostly at once"),
        ({"quorum": 0.05, "n": 10}, "quorum of 1 bee (5%)"),
        ({"qualities": (4, 4)}, "All the sites are equally good"),
        ({"n": 10**6, "update": "sequential", "horizon": 20_000}, "too much to simulate live"),
    ],
)
def test_quorums_at_the_ends_of_the_controls(values, words):
    text = said(swarm_lab.Quorum(**BRIEF | values))
    assert words in text and not re.search(r"\b(nan|inf)\b", text)
