"""`plot` for branches, sweeps and changes, and a Matplotlib figure as a view."""

import base64
import io

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from PIL import Image

import swarm_core as sc
import swarm_lab
from lab.screens import on_screen
from swarm_lab.plots.objects import drawn

TWINS = sc.Swarm(qualities={"Oak": 10, "Elm": 10})


def swept(**grid):
    def measure(swarm, seed):
        return {"noisy": swarm.lam + 10 * swarm.mu + seed % 2, "words": "left out"}

    return swarm_lab.sweep(measure, repeats=4, seed=1, cores=1, **grid)


def test_a_pitchfork_is_solid_where_it_is_stable_and_dashed_where_it_is_not():
    found = sc.branches(lambda b: TWINS.replace(rule=sc.stop_signals(b)), np.linspace(0, 2e-3, 21))
    _, picture, legend = drawn(found)
    ends = {
        name: sorted(
            y[-1] for x, y in zip(layer["xs"], layer["ys"], strict=True) if x[-1] > 1.99e-3
        )
        for name, layer in picture.layers.items()
        if name != "lone"
    }
    points = sc.fixed_points(TWINS.replace(rule=sc.stop_signals(2e-3)))
    for name, stable in ("stable", True), ("unstable", False):
        wanted = sorted(point.fractions[1] for point in points if point.stable == stable)
        assert_allclose(np.unique(np.round(ends[name], 5)), wanted, atol=1e-5)
    assert {"Oak", "Stable", "Unstable"} <= {key.label for key in legend}
    assert hv.render(swarm_lab.plot(found), backend="bokeh").renderers
    pd.testing.assert_frame_equal(swarm_lab.explore(lambda swarm: found).data, found.table())


def test_a_run_marks_its_changes_and_stars_no_site_that_is_best_only_for_a_while():
    run = sc.simulate(sc.Swarm(n=20), 300, changes={250: {"qualities": (3, 5, 7, 9, 1)}})
    chart, picture, legend = drawn(run)
    assert picture.layers["changes"]["xs"][0][0] == 250 and not chart.log_x
    assert not any("★" in key.label for key in legend)


def test_a_sweep_of_one_key_is_a_line_with_its_spread():
    table = swept(lam=[0.9, 0, 0.5], mu=[0])
    band, line, *_ = swarm_lab.plot(table)
    mean, sd = (table.groupby("lam").noisy.agg(how).to_numpy() for how in ("mean", "std"))
    assert_allclose(line.split()[0].array(["x", "y"]), np.c_[[0, 0.5, 0.9], mean], rtol=1e-6)
    assert sd.any() and np.allclose(band.split()[0]["y"][:3], mean + sd)


def test_a_sweep_of_two_keys_is_a_heat_map():
    table = swept(lam=[0.9, 0, 0.5], mu=[0, 1])
    (cells,) = swarm_lab.plot(table)
    means = table.pivot_table("noisy", "mu", "lam")
    assert_allclose(cells.dimension_values("mean", flat=False), means)


@pytest.mark.parametrize(
    "grid",
    [
        {"lam": [0.5]},
        {"n": [10, 100, 1000]},
        {"model": ["les", "simplified"]},
        {"rule": [None, sc.stop_signals(0.1)], "qualities": [(1, 2), (3, 4, 5)]},
    ],
    ids=str,
)
def test_any_kind_of_key_can_be_drawn(grid):
    table = swept(**grid).assign(gaps=lambda rows: rows.noisy.where(rows.index < 4, np.inf))
    assert hv.render(swarm_lab.plot(table), backend="bokeh")


def test_a_table_that_cannot_be_drawn_is_refused_with_the_reason():
    table = swept(lam=[0, 1], mu=[0, 1], n=[10, 20])
    for bad, words in (
        (table, "1 or 2 keys, not 3"),
        (table.drop(columns="repeat"), "one that sweep returns"),
        (table[table.n == 10].drop(columns="noisy"), "no measure that is a number"),
        (table[:0], "no rows"),
    ):
        with pytest.raises(ValueError, match=words):
            swarm_lab.plot(bad)


def test_a_matplotlib_figure_is_shown_tabled_and_saved(tmp_path):
    def drawing(swarm):
        axes = Figure((4, 3)).subplots()
        axes.plot([0, 1], [0, swarm.lam], label="mine")
        axes.axhline(0.5)
        return axes

    view = swarm_lab.explore(drawing, lam=0.3)
    assert view.data.to_numpy().tolist() == [[0, 0, "mine"], [1, 0.3, "mine"]]
    (item,) = (item for item in on_screen(view) if item["kind"] == "picture")
    assert Image.open(io.BytesIO(base64.b64decode(item["source"].split(",")[1]))).width > 1000
    for name in ("mine.png", "mine.html"):
        view.save(tmp_path / name)
    view.save(tmp_path / "page.html", sliders={"lam": [0, 1]})
    assert all(file.stat().st_size > 10_000 for file in tmp_path.iterdir())
