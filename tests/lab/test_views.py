"""The views, as a notebook or a script uses them."""

import io
import warnings
from unittest import mock

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swarm_core as sc
import swarm_lab
from lab.strategies import any_values, seeded
from swarm_lab.models.live import SAMPLES
from swarm_lab.models.run import MARKS
from swarm_lab.runtime.screen import Screen
from swarm_lab.state.settings import PLOTS, TABS
from swarm_lab.ui.animated_view import AnimatedView
from swarm_lab.ui.card import Card
from swarm_lab.ui.exports import csv_file

SMALL = {"n": 60, "runs": 2, "horizon": 100, "side": 12, "space_side": 12, "nodes": 20}


def run(snippet):
    exec(snippet, names := {})
    return names["data"]


def test_settings_are_attributes_and_a_refusal_changes_nothing():
    view = swarm_lab.Trajectories(lam=0.4, **SMALL)
    view.mu = 0.95
    assert view.swarm == sc.Swarm(lam=0.4, mu=0.95, n=60)
    before = view.settings.values()
    with pytest.raises(ValueError, match="stop rate of site 1"):
        view.change(lam=0.1, q0=50)
    with pytest.raises(ValueError, match="lam must be a number from 0 to 1, not 7"):
        view.lam = 7
    with pytest.raises(TypeError, match="no setting 'lamda'"):
        view.lamda = 0.5
    with pytest.raises(TypeError, match="n must be a whole number"):
        view.n = "400"
    assert view.settings.values() == before


def test_views_move_together_only_when_given_the_same_settings():
    first = swarm_lab.Trajectories()
    linked, apart = swarm_lab.Stationary(first.settings), swarm_lab.Stationary()
    first.lam = 0.1
    assert (linked.lam, apart.lam) == (0.1, 0.8)


def test_the_trajectories_are_the_librarys():
    view = swarm_lab.Trajectories(lam=0.6, seed=3, **SMALL)
    last = view.data.query("time == 100").groupby("source").share
    simulated = sc.simulate(view.swarm, 100, runs=2, seed=3).fractions[:, -1].mean(axis=0)
    assert last.get_group("simulation").tolist() == pytest.approx(simulated)
    assert last.get_group("theory").tolist() == pytest.approx(sc.trajectory(view.swarm, [100])[0])


@pytest.mark.parametrize("plot", [plot for plot in PLOTS if plot not in TABS["data"]])
def test_each_plot_has_a_table_a_snippet_a_csv_and_an_element(plot):
    view = swarm_lab.Dashboard(lam=0.5, sigma=0.25, qualities=(4, 9, 6), seed=5, **SMALL)[plot]
    view.settings.pin_present()
    if isinstance(view, AnimatedView):
        view.advance(7)
        view.change(lam=0.9, qualities=(9, 4, 6), horizon=5000)
        view.advance(20)
        view.mu = 0.5  # It has not acted yet, so the snippet must leave it out.
    table = view.table(plot)
    pd.testing.assert_frame_equal(run(view.python(plot)), table)
    saved = pd.read_csv(io.BytesIO(csv_file(table, view.stage.exported())))
    assert len(saved) == len(table) and set(saved.setting_sigma) == {0.25}
    assert hv.render(view.plot(plot), backend="bokeh").renderers


@seeded(60)
@given(any_values(), st.sampled_from(PLOTS))
def test_any_settings_give_a_finite_picture_or_a_reason(values, plot):
    cheap = {"runs": 2, "side": 20, "space_side": 12, "nodes": 30}
    corners = mock.patch("swarm_lab.models.phase.COARSE_GRID", np.linspace(0, 1, 3))
    with warnings.catch_warnings(), corners:  # LES's relaxation times can take a second each.
        warnings.simplefilter("error", RuntimeWarning)
        page = swarm_lab.Dashboard(**values | cheap | {"present": plot})
        if isinstance(view := page[plot], AnimatedView):
            view.advance(3)
        assert page.headline.endswith(".") and "nan" not in page.headline
        view.stage.model.finish()
        picture = view.stage.plots[plot].picture()
        Card(Screen(dict, str, str), view.stage, plot).item()
    if plot == "sheet":  # It is a table, and has no picture.
        return
    assert np.isfinite([*picture.x[:2], *picture.y[:2]]).all()
    heights = [ys for layer in picture.layers.values() for ys in layer.get("ys", [])]
    assert all(np.isfinite(ys).mean() > 0.6 for ys in heights if len(ys))  # Strokes have gaps.
    assert (
        any(len(next(iter(c.values()))) for c in picture.layers.values()) or view.stage.status()[1]
    )


def test_a_live_swarm_keeps_a_bounded_past():
    view = swarm_lab.LiveSwarm(n=20, horizon=100)
    for change in range(3 * MARKS):
        view.lam = 0.5 + change % 2 / 4
        view.advance(10)
    sources = view.data.source.value_counts()
    assert view.time == 30 * MARKS
    assert (sources["change"], sources["simulation"]) == (MARKS, (SAMPLES + 1) * 6)
