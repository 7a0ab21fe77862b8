"""What a busy server shows first has honest error bars, and leads to the same finished result."""

from dataclasses import replace

import numpy as np
import pytest

import swarm_core as sc
import swarm_lab
from swarm_lab.models import longrun, stationary
from swarm_lab.runtime.jobs import Pace

SWARM = sc.Swarm(n=60, lam=0.5)


def first_look(task):
    return next(found for _, found in task.function(*task.arguments) if task.has_enough(found))


def task_of(kind, name, seed):
    view = kind(SWARM, seed=seed, update="sequential")
    return view.stage.model.plan(view.settings.snapshot())[name]


def test_the_first_bars_of_the_long_run_cover_the_exact_law():
    lams, looks = stationary.POINTS["lam"][:8], []
    exact = [sc.marginals(replace(SWARM, lam=lam))[5] @ np.arange(61) / 60 for lam in lams]
    for seed in range(20):
        looks.append(first_look(task_of(swarm_lab.Stationary, "simulation", seed)))
        assert len(looks[-1].along) == len(stationary.POINTS["lam"])
    covered = np.array([np.abs(p.shares[:8, 5] - exact) <= p.margin[:8, 5] for p in looks])
    assert covered.mean() > 0.95 - 3 * np.sqrt(0.95 * 0.05 / covered.size)


def test_the_first_bars_of_who_wins_cover_the_exact_law():
    exact, trials = sc.win_probabilities(SWARM)[-1], 100
    looks = (first_look(task_of(swarm_lab.WhoWins, "sample", seed)) for seed in range(trials))
    bars = [longrun.leads(sample, "weak") for sample in looks]
    covered = np.mean([bar.low[5] <= exact <= bar.high[5] for bar in bars])
    assert covered > 0.95 - 3 * np.sqrt(0.95 * 0.05 / trials)


def test_the_finished_points_are_those_of_each_whole_sample():
    *_, (progress, found) = stationary.points(SWARM, "lam", "passive", "parallel", 3)
    assert progress == 1
    for index in 0, 5, 10:
        swarm = replace(SWARM, lam=found.along[index])
        *_, (_, sample) = longrun.long_run(
            swarm, "passive", "parallel", 300 + index, longrun.FOR_A_DOT
        )
        assert np.array_equal(
            [found.shares[index], found.margin[index]], longrun.mean_shares(sample)
        )


@pytest.mark.parametrize("tab", ["decision", "wins", "signals", "quorum"])
def test_every_simulation_knows_when_it_has_enough(tab):
    page = swarm_lab.Dashboard(view=tab, n=20, runs=40, horizon=300)
    for stage in page._stages():
        plan = stage.model.plan(page.settings.snapshot()) if hasattr(stage.model, "plan") else {}
        for name, task in plan.items():
            if task.pace is Pace.LATER and task.enough and name != "run":
                assert first_look(task).runs >= task.enough
