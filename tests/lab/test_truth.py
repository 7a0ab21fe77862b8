"""Sentences and labels that a lecturer will read aloud, in the cases that are easy to get wrong."""

import re

import numpy as np
import pytest

import swarm_core as sc
import swarm_lab
from swarm_lab.models.headline import HeadlineModel
from swarm_lab.models.phase import Map
from swarm_lab.plots.phase import keys
from swarm_lab.state.settings import TABS
from swarm_lab.text import verdict

QUICK = {"runs": 4, "horizon": 100}


def headline(**values):
    """The sentence of a tab that adds no runs of its own."""
    outlook = HeadlineModel(swarm_lab.Settings(**values))
    outlook.finish()
    return verdict.headline(outlook)


def plot_of(view, name=None):
    view.table(name)
    return view.stage.plots[view.stage.named(name)]


def labels(plot):
    return [key.label for key in plot.key()]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "Site 5, the best, wins with 84% of the bees.\nIt comes near that share in"),
        ({"qualities": (10, 3)}, "Site 1, the best, wins"),
        ({"qualities": (10, 3, 10)}, "Chance decides: sites 1 and 3 tie"),
        ({"mu": 1}, "all 5 sites tie, and with 400 bees each leads 20% of the time"),
        ({"lam": 1}, "Nobody dances"),
        ({"discovery": 0}, "Nobody dances"),
        ({"lam": 0, "discovery": (0.2, 0.05, 0.05, 0.05, 0.001)}, "Site 1, not the best"),
        ({"start": "fixed_point"}, "from the start"),
        ({"lam": 0.5, "discovery": 0, "q0": 3, "qualities": (3, 4), "start": "random"}, "die out"),
        ({"n": 10}, "With 10 bees, site 5, the best, leads 66% of the time"),
        ({"lam": 0.3, "criterion": "strong"}, "there is no strong consensus 87% of the time"),
        ({"criterion": "strong"}, "wins a strong consensus with 84%"),
        # One early find can hold such a swarm for ages, so the theory's time is not its own.
        ({"lam": 0.99}, "wins with 98% of the bees in the long run"),
        ({"discovery": 1e-12, "n": 10}, "if the swarm is infinite"),
        (
            {"model": "les", "lam": 1, "start": "random", "mu": 0.99, "sigma": 2},
            "99% of the bees, if the swarm is infinite.\nThat takes more than 20,000 steps.",
        ),
    ],
)
def test_the_headline_speaks_of_this_swarm(values, words):
    assert words in headline(**values)


def test_the_long_run_respects_the_start_in_the_headline_and_in_each_plot():
    page = swarm_lab.Dashboard(discovery=0, start="random", qualities=(3, 10))
    runs = sc.simulate(page.swarm, 5000, 20, 1, "random").fractions[:, -1, 2].mean()
    assert page.headline.startswith(f"Site 2, the best, wins with {runs:.0%} of the bees")
    here = page.table("stationary").query("lam == 0.8 and site == 2")
    assert here.share.tolist() == pytest.approx([runs, runs], abs=0.01)
    assert page.table("phase").query("lam == 0.8 and mu == 0").delta.item() > 0.95
    assert page.table("wins").query("site == 2").chance.tolist() == [1]
    bins = page.table("fluctuations").query("site == 2")
    assert set(bins.source) == {"simulation"} and bins.share.min() > 0.9
    assert "no law" in plot_of(page["wins"]).note()
    with pytest.raises(ValueError, match="no law"):
        page.table("condorcet")


@pytest.mark.parametrize(("start", "share"), [("passive", 0), ("random", 0.99)])
def test_at_lambda_one_the_plots_end_where_the_start_leads(start, share):
    plan = swarm_lab.Stationary(start=start)
    task = plan.stage.model.plan(plan.settings.snapshot())["theory"]
    assert task.function(*task.arguments).shares[-1, 5] == pytest.approx(share)
    corner = swarm_lab.PhaseDiagram(start=start, colour="best").data.query("lam == 1 and mu == 0")
    assert corner.best.item() == pytest.approx(share)


def test_the_headline_counts_the_runs_by_the_criterion():
    page = swarm_lab.Dashboard(lam=0.3, criterion="strong", runs=1, horizon=2000, seed=2)
    last = page.table().query("source == 'simulation' and time == 2000").share.to_numpy()
    assert sc.winner(last) == 5 and sc.winner(last, "strong") == 0
    assert page.headline.endswith(". At step 2,000, no site has a strong consensus in this run.")


@pytest.mark.parametrize("horizon", [100, 5000])
def test_the_headline_counts_the_runs_only_if_they_do_not_bear_it_out(horizon):
    page = swarm_lab.Dashboard(horizon=horizon)
    led = (sc.winner(sc.simulate(page.swarm, horizon, 20, 1).counts[:, -1]) == 5).sum()
    assert (led >= 19) == (horizon == 5000)
    ending = "2,400 steps." if led >= 19 else f". At step 100, it leads in {led} of 20 runs."
    assert page.headline.endswith(ending)


@pytest.mark.parametrize("lam", [0.5, 0.8, 0.99])
def test_news_does_spread_more_slowly_on_the_lattice(lam):
    swarm = sc.Swarm(lam=lam)
    (lattice := sc.Lattice(swarm, 100, seed=1)).advance(1000)
    noise = 0.5 / 100  # The standard deviation of a share of 10,000 bees, were they independent.
    assert lattice.fractions[5] < sc.trajectory(swarm, [1000])[-1, 5] - 4 * noise


@pytest.mark.parametrize("values", [{}, {"lam": 0.1}, {"lam": 1}, {"mu": 1}, {"discovery": 0}])
def test_the_lattice_explains_a_gap_only_where_there_is_one(values):
    view = swarm_lab.Dashboard(**values)["lattice"]
    view.advance(300)
    assert bool(plot_of(view).aside()) == (not values)


@pytest.mark.parametrize(("n", "offered"), [(20, False), (400, True), (10**6, False)])
def test_a_contest_is_offered_only_where_there_is_none_and_would_be_one(n, offered):
    (theory := HeadlineModel(swarm_lab.Settings(n=n))).finish()
    assert theory.contested_only_at(0.9) == offered


def test_a_tie_still_says_who_leads_in_a_single_run():
    page = swarm_lab.Dashboard(scenario="blind_copying", horizon=2000)
    last = page.table().query("source == 'simulation' and time == 2000 and site > 0")
    leader = last.site[last.share.idxmax()]
    assert page.headline.startswith("Chance decides: all 5 sites tie")
    assert page.headline.endswith(f". At step 2,000, site {leader} leads in this run.")


@pytest.mark.parametrize(
    ("plot", "bees"), [("lattice", 400), ("agents", 144), ("network", 30), ("topologies", 30)]
)
def test_on_a_lattice_or_a_network_the_headline_counts_the_bees_that_are_drawn(plot, bees):
    page = swarm_lab.Dashboard(present=plot, side=20, space_side=12, nodes=30, lam=0.95, seed=3)
    assert page.headline.startswith(f"None of the {bees} bees")
    page[plot].advance(60)
    drawn = np.bincount(page[plot].table().site, minlength=6)[1:]
    assert drawn.sum() <= bees and drawn.max() > np.sort(drawn)[-2]
    assert f"site {drawn.argmax() + 1}, " in page.headline
    assert f"leads with {drawn.max() / bees:.0%} of the {bees} bees" in page.headline
    page.change(criterion="strong", update="sequential")
    assert ("no strong consensus" in page.headline) == (drawn.max() <= 2 * np.sort(drawn)[-2])
    assert "all at once" in plot_of(page[plot]).note()


def test_a_lattice_with_a_head_start_shows_says_and_exports_that_step():
    page = swarm_lab.Dashboard(present="lattice", side=20, seed=4)
    view = page["lattice"]
    assert view.time == 0 and not view.data.site.any()
    view.stage.model.head_start = 300
    for lam in (0.8, 0.1):
        view.lam = lam
        world = sc.Lattice(view.swarm, 20, seed=4)
        world.advance(300)
        assert view.time == 300 and "At step 300" in page.headline
        assert np.array_equal(view.data.site, world.states.ravel())
        assert np.array_equal(plot_of(view).picture().layers["cells"]["image"][0], world.states)
    view.advance(5)
    view.lam = 0.5
    assert view.time == 305
    view.reset()
    assert view.time == 0


def test_the_vote_is_the_headline_when_it_is_presented():
    page = swarm_lab.Dashboard(present="deadline", deadline=20, n=20)
    won = page.table("deadline").query("site > 0")
    assert f"leads in {won.chance.max():.0%} of 1,000 runs with 20 bees" in page.headline


def test_the_law_is_exact_only_for_bees_that_move_one_at_a_time():
    page = swarm_lab.Dashboard(view="wins", q0=3, lam=0.99, n=10)

    def best():
        return page.table("wins").query("site == 5").set_index("source")

    # A long run of the parallel update gives 57%, and the law 36%.
    assert best().low95.simulation > best().chance.exact + 0.05
    assert best().low95.simulation < 0.57 < best().high95.simulation
    assert f"about {best().chance.simulation:.0%} of the time" in page.headline
    for name in ("wins", "fluctuations"):
        plot = plot_of(page[name])
        assert "Exact law" not in labels(plot) and "one at a time" in plot.note()
    page.update = "sequential"
    assert best().low95.simulation < best().chance.exact < best().high95.simulation
    assert "Exact law" in labels(plot_of(page["wins"])) and "leads 36% of" in page.headline


@pytest.mark.parametrize("plot", ["trajectories", "stationary", "fluctuations", "wins", "deadline"])
def test_every_simulation_of_a_mixed_swarm_honours_the_update(plot, monkeypatch):
    class Asked(Exception):
        pass

    def spy(swarm, steps, runs, seed, start, update, *rest, **named):
        raise Asked(update)

    monkeypatch.setattr(sc, "simulate", spy)
    with pytest.raises(Asked, match="sequential"):
        swarm_lab.Dashboard(update="sequential", n=31, seed=77).table(plot)


def test_dots_that_had_no_time_to_disagree_are_rings_and_say_so():
    view = swarm_lab.Stationary(mu=0.99, qualities=(9, 10), n=100, q0=0.01)
    dots, plot = view.data.query("source == 'simulation' and site == 2"), plot_of(view)
    assert dots.settled.iloc[0] and not dots.settled.iloc[-1]
    rings = plot.picture().layers["simulation"]["color"].count("#FFFFFF")
    assert rings == 3 * (~dots.settled.astype(bool)).sum()
    assert "cannot test" in plot.note() and "Too slow to settle" in labels(plot)


def test_the_warning_for_short_runs_is_not_lost_beside_another():
    plot = plot_of(swarm_lab.Fluctuations(sigma=1, n=20_000))
    assert "begin from the theory" in plot.note() and "stops at 10,000" in plot.note()
    assert "Simulation" not in labels(plot)


@pytest.mark.parametrize("sigma", [0, 1])
def test_the_phase_diagram_says_what_to_change_and_that_change_works(sigma):
    view = swarm_lab.PhaseDiagram(q0=5 if sigma == 0 else 2, mu=0.9, sigma=sigma)
    with pytest.raises(ValueError, match=r"μ = 0.*lower q₀ from") as refusal:
        view.table()
    view.q0 = float(re.search(r"to ([\d.]+) or less", str(refusal.value))[1])
    assert len(view.data) == 201**2


def test_a_swarm_that_never_relaxes_does_not_stretch_the_colour_scale():
    values = np.array([[20, 300, np.inf]] * 3)
    assert (
        keys(Map("relaxation", np.linspace(0, 1, 3), values))[0].label
        == "10 to 1,000 steps or more"
    )


def test_each_plot_has_a_fold_out_with_the_present_values_and_a_sentence_for_the_blind():
    page = swarm_lab.Dashboard(lam=0.37, n=23, qualities=(4, 9), side=12, space_side=12, **QUICK)
    for name in dict.fromkeys(
        n for tab in ("decision", "phase", "wins", "space", "networks") for n in TABS[tab]
    ):
        plot = plot_of(page[name], name)
        about, alt = plot.about(), plot.alt()
        assert (
            about.shows.endswith(".") and about.attempt[-1] in ".?" and "\\" not in about.equation
        )
        value = {"wins": "23", "condorcet": "0.209", "deadline": "000", "correlation": "0"}
        assert f"<mn>{value.get(name, '0.37')}</mn>" in about.equation, name
        assert re.fullmatch(r"[A-Z][^.]*(\.\d[^.]*)*\.", alt) and "nan" not in alt, alt


def test_how_it_works_asks_for_play_only_while_it_is_paused():
    page = swarm_lab.Dashboard(view="how", part=3)
    model = page["meadow"].stage.model
    model.playing = False
    assert page.headline.endswith("press Play.")
    model.playing = True
    assert page.headline == "At step 0, none of the 400 bees dances."
