"""Each view takes a swarm with a rule, shows what can be computed for it, and says what cannot."""

import asyncio
import threading

import numpy as np
import pytest

import swarm_core as sc
import swarm_lab
from lab.test_truth import labels, plot_of
from swarm_lab.models import stationary

SMALL = {"runs": 20, "horizon": 60, "side": 12, "space_side": 12, "nodes": 20, "deadline": 50}
STUDIES = ("trajectories", "stationary", "fluctuations", "phase", "wins", "condorcet", "deadline")


def contrary(swarm, shares):
    """Quick bees that prefer site 1, the worse one."""
    return np.array([[0, 0.6, 0.1], [0.2, 0, 0], [0.2, 0, 0]])


def chase(swarm, shares):
    """Rock, paper, scissors, with a cycle round an unstable point."""
    moves = np.zeros((4, 4))
    moves[0, 1:] = 0.1, 0.2, 0.3
    for site in (1, 2, 3):
        ahead = site % 3 + 1
        moves[site, ahead] = 0.008 + 0.8 * shares[ahead] ** 2
    return moves


def page_with(rule, qualities=(3, 10), n=200, **values):
    swarm = sc.Swarm(rule=rule, qualities=qualities, n=n)
    return swarm_lab.Dashboard(swarm, **SMALL | values)


@pytest.fixture(autouse=True)
def short_samples(monkeypatch):
    """Budgets are nominal, so a dearer call means fewer of them."""
    monkeypatch.setattr("swarm_lab.models.sampling.RULE_SECONDS", 2e-4)


def test_no_view_drops_the_rule(monkeypatch):
    monkeypatch.setitem(stationary.POINTS, "lam", (0.1, 0.9))
    page = page_with(contrary)
    assert page.headline.startswith("Site 1, not the best, wins with 67% of the bees")
    race = page.table().query("time == 60 and site == 1")
    assert race.share.tolist() == pytest.approx([2 / 3] * 2, abs=0.06)
    long_run = page.table("stationary").query("site == 1")
    assert long_run.share.to_numpy() == pytest.approx(2 / 3, abs=0.02)
    assert page.table("phase").delta.to_numpy() == pytest.approx(1 / 9 - 2 / 3)
    assert page.table("condorcet").chance.max() < 0.05
    for plot in ("wins", "deadline"):
        assert page.table(plot).query("site == 1").chance.min() > 0.99
    spread = plot_of(page["fluctuations"])
    assert labels(spread)[1:] == ["Gaussian"] and "no exact law" in spread.note()
    for plot in ("lattice", "agents", "network"):
        page[plot].advance(30)
        assert (page.table(plot).site == 1).mean() > 0.45


def test_the_field_says_that_it_cannot_serve_a_rule_and_comes_back_without_one():
    view = page_with(contrary)["field"]
    view.advance(5)
    assert set(view.table("shares").source) == {"lattice", "well-mixed"}
    assert "no field" in view.stage.plots["field"].note()
    with pytest.raises(ValueError, match="no field"):
        view.table("field")
    assert all(view.plot(name) for name in view.stage.plots)
    view.rule = None
    assert len(view.table("field")) == 144


def test_several_stable_points_are_said_to_be_so():
    page = page_with(sc.stop_signals(0.01), (10, 10))
    assert page.headline.startswith("This rule has 2 stable outcomes")
    assert "2 stable outcomes" in plot_of(page["fluctuations"]).note()
    assert set(page.table("fluctuations").source) == {"simulation"}
    with pytest.raises(ValueError, match="2 stable outcomes"):
        page.table("condorcet")
    assert "several stable outcomes" in plot_of(page["phase"]).note()
    assert "Several stable outcomes, or none" in labels(plot_of(page["phase"]))


def test_a_cycle_is_said_to_be_one():
    page = page_with(chase, (3, 5, 10), horizon=160, runs=2)
    late = page.table().query("source == 'theory' and time > 80 and site == 1").share
    assert np.ptp(late) > 0.3
    assert page.headline.startswith("This rule has no stable outcome, and the shares keep moving")
    assert "no stable outcome" in plot_of(page["wins"]).note()


def test_no_rule_is_called_on_the_event_loop():
    threads = set()

    def watched(swarm, shares):
        threads.add(threading.current_thread())
        return contrary(swarm, shares)

    async def visit():
        page = page_with(watched)
        page.__panel__()
        for plot in (*STUDIES, "lattice", "agents", "network"):
            page.change(present=plot, lam=page.lam - 0.01)
            await asyncio.sleep(0.02)
            shown = page[plot].stage.plots[plot]
            assert shown.about().shows and shown.alt() and shown.note() is not None
        page.present = "trajectories"
        await page["trajectories"].stage.model.finished()

    asyncio.run(visit())
    assert threads and threading.main_thread() not in threads
