"""`swarm-lab figures`, run once for real, against values that do not come from its code."""

import contextlib
import io
import re
import subprocess
import sys
from types import SimpleNamespace

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from PIL import Image, ImageColor
from scipy import stats

import swarm_core as sc
from core import known_values as known
from core.sampling import Z, assert_within
from swarm_lab.figures import write_figures
from swarm_lab.figures.sheets import SHEETS
from swarm_lab.plots.style import COLOURS

NUMBERS = range(1, 10)
ROUNDING = 2e-6  # Both the files and the known values have six decimals.


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures") / "not" / "there yet"
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        write_figures(folder)
    tables = {number: pd.read_csv(folder / f"fig{number}.csv") for number in NUMBERS}
    return SimpleNamespace(folder=folder, tables=tables, out=out.getvalue(), err=err.getvalue())


def rows(table, **values):
    found = table[(table[list(values)] == pd.Series(values)).all(axis=1)]
    assert len(found), values
    return found


def assert_inside_margins(found, expected, slack):
    """Student's t, at the level of `Z`, on the standard errors behind the 95% margins."""
    t = stats.t(found.setting_runs.iloc[0] - 1)
    error = found.margin95.to_numpy() / t.isf(0.025) * t.isf(stats.norm.sf(Z)) / Z
    assert_within(found.share.to_numpy(), expected, error, slack)


def test_each_figure_has_a_picture_and_a_table_and_progress_is_shown(made):
    names = {f"fig{number}.{kind}" for number in NUMBERS for kind in ("png", "csv")}
    assert {path.name for path in made.folder.iterdir()} == names
    assert "9/9" in made.err


@pytest.mark.parametrize(
    ("number", "settings"),
    [
        (1, {"model": "les", "mu": 0, "sigma": 0.2, "n": 200, "horizon": 1000, "runs": 10}),
        (2, {"lam": 0.8, "mu": 0, "n": 400, "runs": 250, "start": "passive"}),
        (3, {"model": "simplified", "mu": 0, "n": 400, "horizon": 20_000, "runs": 50}),
        (4, {"qualities": "3 5 7 9 10", "discovery": 0.05, "q0": 0.1}),
        (5, {"lam": 0.4, "mu": 0.95, "n": 2500, "runs": 20}),
        (6, {"lam": 0.4, "mu": 0.95, "criterion": "weak"}),
        (7, {"mu": 0, "side": 100, "start": "passive"}),
        (8, {"lam": 0.9, "mu": 0, "n": 10_000, "space_side": 100, "runs": 10, "start": "random"}),
        (9, {"lam": 0.99, "mu": 0, "space_side": 100, "start": "sparse"}),
    ],
)
def test_tables_carry_the_settings_of_the_paper(made, number, settings):
    table = made.tables[number]
    for key, value in (settings | {"seed": 1, "scenario": f"fig{number}"}).items():
        assert set(table[f"setting_{key}"]) == {value}
    assert not [column for column in table if f"setting_{column}" in table]


@pytest.mark.parametrize(
    ("number", "sites"),
    [*((n, range(1, 6)) for n in (1, 2, 3, 6, 7, 9)), (5, (1, 3, 5)), (8, (4, 5))],
)
def test_sites_are_drawn_in_their_colours_and_not_only_in_the_legend(made, number, sites):
    pixels = np.asarray(Image.open(made.folder / f"fig{number}.png").convert("RGB"))
    panels = pixels[:, : int(0.75 * pixels.shape[1])]
    drawn = [s for s in range(1, 6) if (panels == ImageColor.getrgb(COLOURS[s])).all(axis=2).any()]
    assert drawn == list(sites)


@pytest.mark.parametrize(
    ("number", "swarm", "fractions"),
    [
        *((1, *case) for case in known.LES_FIXED_POINTS[:2]),
        *((3, *case) for case in known.FIXED_POINTS[:2]),
    ],
)
def test_the_long_run_is_the_fixed_point(made, number, swarm, fractions):
    here = rows(made.tables[number], lam=swarm.lam)
    assert_allclose(rows(here, source="theory").share, fractions, atol=ROUNDING)
    # The mean of a finite swarm is off by a term of order 1/N.
    assert_inside_margins(rows(here, source="simulation"), fractions, 1 / here.setting_n.iloc[0])


def test_figure_2_follows_the_ode_but_for_the_first_parallel_steps(made):
    table, (_, _, early), (_, _, late) = made.tables[2], *known.TRAJECTORIES[::2]
    assert_allclose(rows(table, source="theory", time=5).share, early, atol=ROUNDING)
    assert_inside_margins(rows(table, source="sequential", time=5), early, 1 / 400)
    assert_inside_margins(rows(table, source="simulation", time=2000), late, 1 / 400)
    first_step = [0.95, *[0.01] * 5]  # Each site is found with chance (1 − λ)π.
    assert_inside_margins(rows(table, source="simulation", time=1), first_step, 0)


def test_figure_4_has_the_closed_forms_on_its_edges(made):
    delta = made.tables[4].pivot(index="mu", columns="lam", values="delta")
    assert delta.shape == (400, 400)
    mu = delta.index.to_numpy()[:, None]
    weights = 0.05 / (0.1 * (mu / 10 + (1 - mu) / np.array([3, 5, 7, 9, 10])))
    without_copying = (weights[:, 4] - weights[:, 3]) / (1 + weights.sum(axis=1))
    assert_allclose(delta[0.0], without_copying, atol=ROUNDING)
    assert_allclose(delta[1.0].iloc[:-1], 0.99)
    assert_allclose(delta.loc[1.0], 0, atol=ROUNDING)


@pytest.mark.parametrize("source", ["gaussian", "exact", "simulation"])
@pytest.mark.parametrize("site", [1, 3, 5])
def test_figure_5_has_densities_of_the_known_mean_and_width(made, source, site):
    mean = known.FIXED_POINTS[3][1][site]
    sd = np.sqrt(known.COVARIANCE_DIAGONALS[0][1][site - 1] / 2500)
    found = rows(made.tables[5], source=source, site=site)
    weights = found.density * np.gradient(found.share)
    # 20 runs of 100,000 steps give a new sample every two relaxation times, of under 400 steps.
    error = (source == "simulation") / np.sqrt(20 * 100_000 / 800)
    assert weights.sum() == pytest.approx(1, abs=1e-3)
    assert_within(weights @ found.share, mean, error * sd, slack=1 / 2500)
    width = np.sqrt(np.cov(found.share, aweights=weights, ddof=0))
    assert_within(width, sd, error * sd, slack=0.01 * sd)  # Binning widens it by 0.5%.


@pytest.mark.parametrize(("case", "runs"), [(0, 50), (1, 20)])
def test_figure_6_has_the_known_win_chances(made, case, runs):
    swarm, exact, _, gaussian = known.WIN_PROBABILITIES[case]
    table = rows(made.tables[6], n=swarm.n).query("site > 0")
    assert_allclose(rows(table, source="exact").chance, exact, atol=1e-5)
    assert_allclose(rows(table, source="gaussian").chance, gaussian, atol=2e-4)
    found = rows(table, source="simulation", runs=runs)
    assert_within(found.chance, exact, (found.high95 - found.low95) / (2 * 1.96))
    assert (found.high95 - found.low95).max() < 0.1


@pytest.mark.parametrize(("swarm", "_", "times", "mean", "spread"), known.LATTICE_SHARES[:3])
def test_figure_7_has_the_known_shares_and_shows_its_first_run(made, swarm, _, times, mean, spread):
    table = rows(made.tables[7], lam=swarm.lam)
    shares = rows(table, source="lattice", site=5).pivot(index="run", columns="time")["share"]
    error = np.array(spread) * np.sqrt(1 / len(shares) + 1 / 300)
    assert_within(shares[times].mean(), mean, error, slack=5e-4)
    for time in times:
        cells = rows(table, source="snapshot", time=time)
        assert len(cells.groupby(["x", "y"])) == len(cells) == 100 * 100
        assert (cells.site == 5).mean() == pytest.approx(shares.loc[1, time])


def test_in_figure_8_only_the_lattice_lags(made):
    paths = rows(made.tables[8], source="lattice", site=5).pivot(index="run", columns="time")
    assert len(paths["share"].drop_duplicates()) == 3
    *_, times, means, spreads = known.LATTICE_SHARES[3]
    for time, mean, spread in zip(times, means, spreads, strict=True):
        best = rows(made.tables[8], site=5, time=time)
        lattices, ode = rows(best, source="lattice").share, rows(best, source="theory").share.item()
        assert_within(lattices.mean(), mean, spread * np.sqrt(1 / 3 + 1 / 300), slack=5e-4)
        assert_inside_margins(rows(best, source="well-mixed"), ode, 1e-4)
        assert abs(rows(best, source="field").share.item() - ode) < (ode - mean) / 2


def test_in_figure_9_domains_form_and_the_best_site_takes_them_over(made):
    snapshots = rows(made.tables[9], source="snapshot").groupby("time")
    grids = np.array([own.pivot(index="y", columns="x", values="site") for _, own in snapshots])
    assert grids.shape == (4, 100, 100)
    assert set(grids[0].ravel()) == {1, 2, 3, 4, 5}
    assert (grids[0, 1:] == grids[0, :-1]).mean() > 0.5  # Scattered sites would give a fifth.
    assert np.all(np.diff((grids == 5).mean(axis=(1, 2))) > 0)


def test_the_numbers_of_the_paper_are_printed_beside_those_in_the_file(made):
    assert {line[0] for line in made.out.splitlines() if line[:1].isdigit()} == set("123456789")
    for lam, printed in [(0.1, (27, 31, 31)), (0.99, (24, 52, 97))]:
        for time, paper in zip((100, 1000, 10_000), printed, strict=True):
            cells = rows(made.tables[7], source="snapshot", lam=lam, time=time)
            ours = (cells.site == 5).mean()
            assert re.search(rf"λ = {lam}, step {time:,} +{paper}% +{ours:.0%};", made.out)


def test_a_figure_depends_on_the_seed_and_not_on_the_other_figures(made, tmp_path):
    write_figures(tmp_path, seed=2, only=[2])
    assert not pd.read_csv(tmp_path / "fig2.csv").share.equals(made.tables[2].share)
    write_figures(tmp_path, seed=1, only=[2, 2])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["fig2.csv", "fig2.png"]
    for path in tmp_path.iterdir():
        assert path.read_bytes() == (made.folder / path.name).read_bytes()


def test_a_caller_keeps_its_backends_and_style_and_they_do_not_reach_the_files(made, tmp_path):
    script = """
import sys
import holoviews as hv, matplotlib, matplotlib.pyplot as plt
hv.extension("bokeh")
matplotlib.use("svg")
matplotlib.rcParams["axes.facecolor"] = "red"
from swarm_lab.figures import write_figures
write_figures(sys.argv[1], only=[1])
assert hv.Store.current_backend == "bokeh"
assert matplotlib.get_backend() == "svg"
assert matplotlib.rcParams["axes.facecolor"] == "red"
assert not plt.get_fignums()
"""
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True)
    assert (tmp_path / "fig1.png").read_bytes() == (made.folder / "fig1.png").read_bytes()


def test_the_report_survives_an_output_that_has_no_greek_letters(tmp_path):
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp1252")) as out:
        write_figures(tmp_path, only=[1])
    out.seek(0)
    assert "grows with lambda" in out.read()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"only": [1, 10]}, "figures from 1 to 9, not 10"),
        ({"only": [0]}, "figures from 1 to 9, not 0"),
        ({"only": ["fig1"]}, "figures from 1 to 9, not 'fig1'"),
        ({"seed": -1}, "seed must be a whole number from 0"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_made(tmp_path, arguments, message):
    with pytest.raises(ValueError, match=message):
        write_figures(tmp_path / "new", **arguments)
    assert not list(tmp_path.iterdir())


def test_a_place_that_cannot_be_written_is_refused_before_any_work(tmp_path):
    (tmp_path / "file").write_text("mine")
    (tmp_path / "fig9.png").mkdir()
    for folder, message in [
        (tmp_path / "file", "it is not a folder"),
        (tmp_path / "file" / "below", "cannot write the figures to .*below"),
        (tmp_path, r"cannot replace .*fig9\.png"),
    ]:
        with pytest.raises(OSError, match=message):
            write_figures(folder)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["fig9.png", "file"]


@pytest.mark.parametrize(("number", "y"), [(5, "density"), (6, "chance")])
def test_the_gaussian_is_dashed_and_the_exact_law_solid_as_on_the_page(made, number, y):
    table = made.tables[number]
    sheet = SHEETS[number](table, sc.Swarm(n=2500))
    styles = {"gaussian": set(), "exact": set()}
    for curve in sheet.panels[-1].traverse(specs=[hv.Curve]):
        style = curve.opts.get(backend="matplotlib").kwargs.get("linestyle", "-")
        for source, found in styles.items():
            own = rows(table, source=source)[y]
            if np.ptp(curve.dimension_values(0)) and np.isin(curve.dimension_values(1), own).all():
                found |= {style} if curve.dimension_values(1).max() > 0.01 else set()
    assert styles == {"gaussian": {"--"}, "exact": {"-"}}
    assert (
        sheet.keys["Gaussian"]["linestyle"] == "--" and "linestyle" not in sheet.keys["Exact law"]
    )
