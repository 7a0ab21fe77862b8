"""The key to the exercises: for each, a judge of every variable that its check is given.

The truths are computed when they are asked for. A simulated one has a margin of about four
standard errors, for a sample of the size that the exercise asks for.
"""

from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

import swarm_core as sc
from swarm_core.measures.switching import switch
from swarm_core.model.changes import Timeline
from swarm_core.theory.signals import parting
from swarm_core.theory.validity import founders

from . import judges
from .judges import Judge, Near, within
from .mysteries import HIDDEN, mystery

_HIDDEN = (0.05, 0.05, 0.05, 0.05, 0.002)


def _ending(**settings: Any) -> np.ndarray:
    return sc.fixed_point(sc.Swarm(**settings))


def _leads(**settings: Any) -> float:
    return sc.win_probabilities(sc.Swarm(**settings))[-1]


def _relaxation(lams: tuple[float, ...], **settings: Any) -> Near:
    return within(0.02, [sc.relaxation_time(sc.Swarm(lam=lam, **settings)) for lam in lams])


def _advanced(world: Any, steps: int) -> Any:
    world.advance(steps)
    return world


def _length(lam: float, side: int) -> float:
    return _advanced(sc.Lattice(sc.Swarm(lam=lam), side, seed=0), 100).correlation_length


def _hurried(lam: float, deadline: int, runs: int, start: str = "passive") -> float:
    run = sc.simulate(
        sc.Swarm(lam=lam, n=50), deadline, runs, 0, start, every=deadline, progress=False
    )
    return float(np.mean(sc.winner(run.counts[:, -1]) == 5))


def _flood() -> dict[str, Judge]:
    shares = _ending(qualities=(3, 5, 7, 9, 2))
    return {"new_home": Near(shares.argmax(), 0), "its_share": Near(shares.max())}


def _lead_noise() -> dict[str, Judge]:
    pair = 2500 * sc.covariance(sc.Swarm(lam=0.4, mu=0.95))[3:, 3:]
    true, naive = np.sqrt(pair.trace() - 2 * pair[0, 1]), np.sqrt(pair.trace())
    return {"true_sd": Near(true, 0.51), "naive_sd": Near(naive, 0.51)}


def _blind() -> dict[str, Judge]:
    swarm = sc.Swarm(lam=0.98, mu=1, n=100)
    law, families = sc.marginals(swarm)[5], founders(swarm, sc.fixed_point(swarm), 5)
    return {"s": Near(families), "near": Near(law[10:31].sum()), "empty": Near(law[0])}


def _referee() -> dict[str, Judge]:
    exact = sc.marginals(sc.Swarm(lam=0.9, mu=0.95, n=20))[1, 0]
    return {"simulated": Near(exact, 0.04), "exact": Near(exact)}


def _short_cuts() -> dict[str, Judge]:
    graph = nx.watts_strogatz_graph(5000, 4, p=0.1, seed=0)
    worlds = (_advanced(sc.Network(sc.Swarm(lam=0.9), graph, seed), 2000) for seed in range(12))
    return {"small_world": Near(np.mean([world.fractions[5] for world in worlds]), 0.05)}


def _stirred(hop: float) -> float:
    worlds = (_advanced(sc.Lattice(sc.Swarm(lam=0.99), 100, s, hop=hop), 1000) for s in range(12))
    return float(np.mean([world.fractions[5] for world in worlds]))


def _threshold(quality: float) -> float:
    return parting(sc.Swarm(qualities=(quality, quality)))[0]


def _trapped(beta: float) -> bool:
    points = sc.fixed_points(sc.Swarm(qualities=(9, 10), rule=sc.stop_signals(beta)))
    return any(point.stable and point.fractions[1] > point.fractions[2] for point in points)


def _persuading(swarm: sc.Swarm, shares: np.ndarray) -> np.ndarray:
    moves = sc.paper_rule(swarm, shares)
    moves[1:, 1:] += 0.005 * shares[1:]
    return moves


def _field_trial() -> dict[str, Judge]:
    run = sc.simulate(sc.Swarm(n=100, qualities=(5, 5, 5, 5, 10)), 1000, 1500, 0, progress=False)
    return {"rates": Near([np.mean(sc.quorum(run, q)[0] == 5) for q in (0.3, 0.5, 0.7)], 0.07)}


def _weather() -> dict[str, Judge]:
    run, quorums = (
        sc.simulate(sc.Swarm(n=100), 3000, 300, 0, progress=False),
        np.array([0.3, 0.5, 0.7]),
    )
    worth, scores = np.array([0, *run.swarm.qualities]), []
    for sites, times in (sc.quorum(run, quorum) for quorum in quorums):
        waited = np.nan_to_num(times, nan=3000).mean()
        scores.append(worth[sites].mean() - waited / np.array([20, 200, 5000]))
    return {"best_quorums": Near(quorums[np.argmax(scores, axis=0)])}


def _best_lam(season: int) -> float:
    ranks = np.array([np.roll(sc.Swarm().qualities, i) for i in range(10)])
    changes = {i * season: {"qualities": ranks[i]} for i in range(1, 10)}
    moments, best = np.arange(1000), ranks.argmax(axis=1).repeat(100) + 1

    def score(lam: float) -> float:
        path = sc.trajectory(sc.Swarm(lam=lam), moments * season / 100, changes=changes)
        return path[moments, best].mean()

    return max(np.arange(10) / 10, key=score)


def _stubborn(site: int, z: float) -> Callable[[sc.Swarm, np.ndarray], np.ndarray]:
    return lambda swarm, f: sc.paper_rule(swarm, (1 - z) * f + z * np.eye(len(f))[site])


def _wait_for(quality: float) -> int:
    hidden = sc.Swarm(lam=0.99, qualities=(3, 5, 7, 9, quality), discovery=(*_HIDDEN[:4], 0))
    return switch(Timeline(hidden, {2000: {"discovery": 0.05}})).delay or 0


def _misled(z: float) -> bool:
    return bool(sc.winner(_ending(lam=0.95, rule=_stubborn(4, z))) == 4)


def _mu_interval(swarm: sc.Swarm, steps: int, runs: int, every: int) -> tuple[float, float]:
    run = sc.simulate(swarm, steps, runs, 0, every=every)
    (_, mu) = sc.fit(run, swarm, seed=0, progress=False).estimates
    return mu.low95, mu.high95


def _counting() -> dict[str, Judge]:
    low, high = _mu_interval(HIDDEN, 250, 9, 5)
    return {"widths": Near([3 * (high - low), high - low], [0.25, 0.04])}


def _odd_one_out() -> dict[str, Judge]:
    p = np.array([sc.fit(mystery(name), HIDDEN, seed=0, progress=False).p_value for name in "ABC"])
    return {"p_values": Near(p, 0.01 + 4 * np.sqrt(2 * p * (1 - p) / 200))}


KEY: dict[str, Callable[[], dict[str, Judge]]] = {
    "1.bee": lambda: {"step": judges.bee},
    "1.1": lambda: {
        "chance": Near(sc.paper_rule(sc.Swarm(), np.array([0.7, 0, 0, 0, 0, 0.3]))[0, 5], 0.001)
    },
    "1.2": lambda: {"weaker": Near(_ending(qualities=(3, 5, 7, 7, 10))[5])},
    "1.3": _flood,
    "2.1": lambda: {
        "enough": Near(next(x for x in np.arange(100) / 100 if _ending(lam=x)[5] > 0.5), 0.001)
    },
    "2.2": lambda: {
        "explorers": Near(_ending(lam=0.3, discovery=_HIDDEN)[5]),
        "copiers": Near(_ending(lam=0.9, discovery=_HIDDEN)[5]),
    },
    "2.3": lambda: {
        "leads": Near([np.diff(_ending(lam=lam, mu=0.9))[-1] for lam in (0.8, 0.99)]),
        "times": _relaxation((0.8, 0.99), mu=0.9),
    },
    "3.1": lambda: {"passive": Near(_ending(lam=0)[0]), "best": Near(_ending(lam=0)[5])},
    "3.2": lambda: {
        "asleep": Near(sc.trajectory(sc.Swarm(lam=1), [20_000], "passive")[0, 5]),
        "woken": Near(sc.trajectory(sc.Swarm(lam=1), [20_000], "sparse")[0, 5]),
    },
    "3.3": lambda: {
        "estimate": within(0.005, 1 / (0.1 / 9.9 - 0.1 / 10)),
        "taus": _relaxation((0.5, 0.99), qualities=(3, 5, 7, 9.9, 10)),
    },
    "4.1": lambda: {
        "needed": Near(next(n for n in range(20, 999, 10) if _leads(lam=0.6, n=n) >= 0.99), 0)
    },
    "4.2": _lead_noise,
    "4.3": lambda: {
        "chances": Near([_leads(lam=0.4, discovery=_HIDDEN, n=n) for n in (20, 200, 2000)])
    },
    "5.1": lambda: {"by_formula": Near(sc.marginals(sc.Swarm(lam=0, n=20))[5], 0.001)},
    "5.2": _blind,
    "5.3": _referee,
    "6.hop": lambda: {"stirred": Near([_stirred(0.1), _stirred(1)], 0.08)},
    "6.1": lambda: {"sizes": within(0.15, [_length(lam, 300) for lam in (0.1, 0.9, 0.99)])},
    "6.2": _short_cuts,
    "6.3": lambda: {
        "patchy": within(0.35, _length(0.99, 300)),
        "smooth": Near(
            _advanced(sc.Field(sc.Swarm(lam=0.99), 10, start="passive"), 100).correlation_length
        ),
    },
    "7.1": lambda: {"fair": Near(_hurried(0.99, 300, 3000, "random"), 0.06)},
    "7.2": lambda: {"later": Near([_hurried(lam, 3000, 1000) for lam in (0.4, 0.8)], 0.07)},
    "7.3": lambda: {"runs_needed": within(0.02, 2 * 0.6 * (1 - 0.6) * (3 / 0.01) ** 2)},
    "8.rule": lambda: {"butting": judges.rule(sc.stop_signals(0.005))},
    "8.1": lambda: {"thresholds": within(0.02, [_threshold(quality) for quality in (2, 20)])},
    "8.2": lambda: {"risky": Near(next(filter(_trapped, np.arange(1, 21) / 1000)), 0.0001)},
    "8.3": lambda: {"persuading": judges.rule(_persuading)},
    "9.1": lambda: {"leave": judges.departure},
    "9.2": _field_trial,
    "9.3": _weather,
    "10.lam": lambda: {"best_lam": Near(_best_lam(3000))},
    "10.rule": lambda: {"stubborn": judges.rule(_stubborn(-1, 0.02))},
    "10.1": lambda: {"waits": within(0.02, [_wait_for(20), _wait_for(100)])},
    "10.2": lambda: {"best_lams": Near([_best_lam(season) for season in (300, 1000, 10_000)])},
    "10.3": lambda: {"enough": Near(next(filter(_misled, np.arange(1, 100) / 100)), 0.001)},
    "11.1": _counting,
    "11.2": _odd_one_out,
    "11.3": lambda: {"interval": Near(_mu_interval(HIDDEN.replace(qualities=(5, 5)), 100, 1, 20))},
}
