"""Plots that leave the page: as HoloViews objects, and as files."""

import re

import holoviews as hv
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageColor

import swarm_core as sc
import swarm_lab
from swarm_lab.plots.style import COLOURS
from swarm_lab.state.settings import PLOTS

SMALL = {"n": 60, "runs": 2, "horizon": 100, "side": 12, "space_side": 12, "nodes": 20}


def has_colour(file, colour):
    pixels = np.asarray(Image.open(file).convert("RGB"))
    return (pixels == ImageColor.getrgb(colour)).all(axis=-1).sum()


def looks(element):
    figure = hv.render(element, backend="bokeh")
    data = [r.data_source.data for r in figure.renderers if hasattr(r, "data_source")]
    return {
        "colours": {c for columns in data for c in columns.get("color", ())},
        "labels": (figure.xaxis[0].axis_label, figure.yaxis[0].axis_label),
        "ranges": [(r.start, r.end) for r in (figure.x_range, figure.y_range)],
        "scale": type(figure.x_scale).__name__,
        "format": figure.yaxis[0].formatter.format,
        "legend": [item.label.value for legend in figure.legend for item in legend.items],
    }


def test_a_plot_keeps_its_looks_under_an_overlay():
    plot = swarm_lab.Trajectories(**SMALL).plot()
    alone = looks(plot)
    assert alone["colours"] >= set(COLOURS[:6]) and alone["scale"] == "LogScale"
    assert alone["labels"][1] == "Share of the bees" and "Theory" in alone["legend"]
    assert looks(plot * hv.HLine(0.5)) == alone
    assert looks(hv.HLine(0.5) * plot) == alone
    assert looks(plot * hv.Curve([(1, 0), (50, 1)])) == alone


@pytest.mark.parametrize("plot", PLOTS)
def test_each_plot_can_be_painted(plot, tmp_path):
    view = swarm_lab.Dashboard(**SMALL, start="random")[plot]
    getattr(view, "advance", int)(90)
    view.save(tmp_path / "plot.png", plot)
    pixels = np.asarray(Image.open(tmp_path / "plot.png").convert("L"))
    assert (pixels[100:-100, 150:650] < 200).mean() > 0.001, "the middle is blank"


def test_each_kind_of_file(tmp_path):
    view = swarm_lab.Trajectories(**SMALL, theme="dark")
    for suffix in ("PNG", "svg", "pdf", "csv", "html"):
        view.save(tmp_path / f"race.{suffix}")
    assert has_colour(tmp_path / "race.PNG", COLOURS[5]) > 500
    assert has_colour(tmp_path / "race.PNG", "#1E2126") > 10**5
    assert COLOURS[5].lower() in (tmp_path / "race.svg").read_text()
    assert (tmp_path / "race.pdf").read_bytes().startswith(b"%PDF")
    assert pd.read_csv(tmp_path / "race.csv").share.tolist() == pytest.approx(
        view.data.share.tolist()
    )
    page = (tmp_path / "race.html").read_text("utf-8")
    assert COLOURS[5] in page and not re.search(r'<(script|link)[^>]* (src|href)="http', page)
    with pytest.raises(ValueError, match=r"must end in one of \.png"):
        view.save(tmp_path / "race.jpg")
    with pytest.raises(ValueError, match="only an animation"):
        view.save(tmp_path / "race.gif")
    with pytest.raises(FileNotFoundError, match="there is no folder"):
        view.save(tmp_path / "none" / "race.png")
    assert len(list(tmp_path.iterdir())) == 5


@pytest.mark.parametrize("kind", [swarm_lab.LatticeView, swarm_lab.Networks])
def test_an_animation_is_saved_as_a_film_and_runs_on(kind, tmp_path):
    view = kind(**SMALL)
    with pytest.raises(ValueError, match="no run to film yet"):
        view.save(tmp_path / "run.gif")
    view.advance(2)
    view.lam = 0.1
    view.advance(2)
    view.save(tmp_path / "run.gif")
    assert Image.open(tmp_path / "run.gif").n_frames >= 3 and view.time == 4


def test_a_run_is_drawn_as_it_was_simulated():
    run = sc.simulate(sc.Swarm(n=50), 30, seed=1)
    figure = hv.render(swarm_lab.plot(run), backend="bokeh")
    (lines,) = [r.data_source.data for r in figure.renderers if r.visible and
                list(r.data_source.data.get("color", ())) == list(COLOURS[:6])]  # fmt: skip
    assert np.allclose(lines["ys"], run.fractions[0].T)


def test_each_world_is_drawn_in_the_pages_colours():
    swarm = sc.Swarm(n=30)
    worlds = [sc.Lattice(swarm, 5), sc.Field(swarm, 5), sc.WellMixed(swarm)]
    worlds += [sc.Network(swarm, nx.karate_club_graph(), 1, "random")]
    many = sc.Swarm(qualities=range(1, 13), n=30)
    for thing in [*worlds, sc.simulate(many, 300, runs=9, seed=1), sc.simulate(swarm, 0)]:
        drawn = looks(swarm_lab.plot(thing) * hv.HLine(0.5)) if not hasattr(thing, "side") else None
        assert drawn is None or drawn["legend"] or drawn["colours"] & set(COLOURS)
    assert np.array_equal(swarm_lab.plot(worlds[0]).values()[0].data[::-1], worlds[0].states)
    with pytest.raises(TypeError, match="plot takes a Run"):
        swarm_lab.plot(swarm)


def test_the_phase_diagram_names_its_colours_and_a_tie(tmp_path):
    view = swarm_lab.PhaseDiagram(mu=1)
    view.save(tmp_path / "phase.svg")
    written = (tmp_path / "phase.svg").read_text("utf-8")
    assert ">Lead Δ of the best site</text>" in written
    assert "are level" in written and "0.0%" not in written
