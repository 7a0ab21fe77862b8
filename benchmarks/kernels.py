"""The simulators and the theory, each beside its peers. All but the last row use one thread."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import swarm_core as sc

from .peers import plain, with_mesa
from .table import Row, costs, faster, require, require_same_statistics, timed

SWARM = sc.Swarm(n=2500)
LES = sc.Swarm(n=200, sigma=0.2, model="les")


def _shares(swarm: sc.Swarm, steps: int, runs: int, seed: int) -> np.ndarray:
    return sc.simulate(swarm, steps, runs, seed, threads=1, progress=False).fractions


def simplified() -> Iterator[Row]:
    def seconds(n: int) -> float:
        return timed(lambda seed: sc.simulate(replace(SWARM, n=n), 2000, seed=seed), range(101))[0]

    peer, theirs = timed(lambda seed: with_mesa.simulate(SWARM, 2000, seed), range(3))
    moments = [3, 30, 300, 2000]
    ours = _shares(SWARM, 2000, 200, 1)[:, moments]
    require_same_statistics("Mesa", ours, np.array(theirs)[:, moments])
    yield faster("Simplified model, N = 2,500, 2,000 steps", seconds(2500), "Mesa", peer, 1000)
    yield costs("The same at N = 10⁶", seconds(10**6), "N = 10⁴", seconds(10**4), 2)


def les() -> Iterator[Row]:
    own, ours = timed(lambda seed: _shares(LES, 300, 250, seed), range(11))
    peer, theirs = timed(lambda _: [with_mesa.simulate(LES, 300, s) for s in range(250)], [0])
    moments = [3, 10, 30, 300]
    require_same_statistics("Mesa", ours[0][:, moments], np.array(theirs[0])[:, moments])
    yield faster("LES model, N = 200, 300 steps, 250 runs", own, "Mesa", peer, 100)


def _lattice_shares(swarm: sc.Swarm, steps: int, seed: int) -> np.ndarray:
    world = sc.Lattice(swarm, 100, seed)
    world.advance(steps, progress=False)
    return world.fractions


def lattice() -> Iterator[Row]:
    own, ours = timed(partial(_lattice_shares, SWARM, 10_000), range(40))
    work = "Lattice, 100×100, 10⁴ steps"
    peer, theirs = timed(lambda seed: plain.numpy_lattice(SWARM, 100, 10_000, seed), range(5))
    require_same_statistics("NumPy", ours, theirs)
    yield faster(work, own, "Whole-array NumPy", peer, 10)
    peer, theirs = timed(lambda seed: with_mesa.simulate(SWARM, 10_000, seed, side=100)[-1], [0])
    require_same_statistics("Mesa", ours, theirs)
    yield faster(work, own, "Mesa", peer, 500)


def weary(swarm: sc.Swarm, shares: np.ndarray) -> np.ndarray:
    """A student's first rule, under which few bees move in a step."""
    moves = sc.paper_rule(swarm, shares)
    moves[1:, 0] += 0.002
    return moves


def restless(swarm: sc.Swarm, shares: np.ndarray) -> np.ndarray:
    """The hardest kind for a lattice: in every step each bee copies a neighbour, or guesses."""
    return np.tile(0.9 * shares + 0.1 / len(shares), (len(shares), 1))


def own_rule() -> Iterator[Row]:
    swarm = replace(SWARM, rule=weary)

    def runs(n: int) -> tuple[float, list]:
        return timed(lambda seed: _shares(replace(swarm, n=n), 2000, 1, seed)[0], range(31))

    own, ours = runs(2500)
    peer, theirs = timed(lambda seed: with_mesa.simulate(swarm, 2000, seed), range(3))
    moments = [3, 30, 300, 2000]
    require_same_statistics("Mesa", np.array(ours)[:, moments], np.array(theirs)[:, moments])
    yield faster("A rule in plain Python, N = 2,500, 2,000 steps", own, "Mesa", peer, 20)
    yield costs("The same at N = 10⁶", runs(10**6)[0], "N = 2,500", own, 1.5)


def rule_on_lattice() -> Iterator[Row]:
    for rule, who in ((weary, "few"), (restless, "most")):
        swarm = replace(SWARM, rule=rule)
        own, ours = timed(partial(_lattice_shares, swarm, 2000), range(25))
        peer, theirs = timed(partial(plain.numpy_rule_lattice, swarm, 100, 2000), range(5))
        require_same_statistics("NumPy", ours, theirs)
        work = f"Lattice, 100×100, 2,000 steps of a Python rule that moves {who} bees"
        yield faster(work, own, "Whole-array NumPy, tabulated", peer, 3)


def gillespie() -> Iterator[Row]:
    moments = [3, 30, 300, 3000, 20_000]
    own, ours = timed(
        lambda seed: sc.simulate(SWARM, 20_000, seed=seed, update="sequential").counts[0, moments],
        range(40),
    )
    peer, theirs = timed(lambda seed: plain.rebop_counts(SWARM, 20_000, seed)[moments], range(20))
    require_same_statistics("rebop", ours, theirs)
    yield faster("Gillespie, N = 2,500, t = 20,000", own, "rebop", peer, 2)


def changes() -> Iterator[Row]:
    """The two best sites trade qualities, which leaves the bees about as many draws to make."""
    orders = SWARM.qualities, (3, 5, 7, 10, 9)
    ten = {180 * turn: {"qualities": orders[turn % 2]} for turn in range(1, 11)}

    def runs(swarm: sc.Swarm, changes: Any, seed: int) -> sc.Run:
        return sc.simulate(swarm, 2000, 50, seed, threads=1, progress=False, changes=changes)

    for swarm, name in (SWARM, "simplified model"), (LES, "LES"):
        (own, ours), (peer, theirs) = (
            timed(partial(runs, swarm, x), range(21)) for x in (ten, None)
        )
        same = (ours[0].counts == theirs[0].counts).all(axis=(0, 2))
        require(same[:181].all() and not same[-1], "the changes do not act from their step on")
        yield costs(f"Ten changes in 50 runs of 2,000 steps, {name}", own, "None", peer, 1.2)


def phase_diagram() -> Iterator[Row]:
    grid = np.linspace(0, 1, 400)
    own, (ours, *_) = timed(lambda _: sc.phase_diagram(SWARM, grid, grid), range(11))
    # Near λ = μ = 1 the integration has not settled by its end, so the sample stays clear of it.
    sample = np.random.default_rng(1).integers(360, size=(41, 2))
    swarms = [replace(SWARM, lam=grid[x], mu=grid[y]) for y, x in sample]
    peer, theirs = timed(lambda point: plain.euler_lead(swarms[point]), range(len(sample)))
    require(np.allclose(ours[*sample.T], theirs, atol=1e-6), "Euler's Δ differs from ours")
    name = f"Compiled Euler, scaled from {len(sample)} points"
    yield faster("Phase diagram, 400×400", own, name, peer * grid.size**2, 5000)


def exact_wins() -> Iterator[Row]:
    swarm = replace(SWARM, lam=0.4, mu=0.95)
    own, ours = timed(lambda _: sc.win_probabilities(swarm), range(11))
    peer, theirs = timed(lambda _: plain.convolved_wins(swarm, sc.fixed_point(swarm)[0]), range(3))
    require(np.allclose(ours[0], theirs[0], atol=1e-9), "the plain win chances differ from ours")
    yield faster("Exact win chances, N = 2,500", own, "A convolution for each count", peer, 10)


def threads() -> Iterator[Row]:
    (one, alone), (two, shared) = (
        timed(lambda seed, t=t: sc.simulate(SWARM, 2000, 250, seed, threads=t).counts, range(7))  # type: ignore[misc]
        for t in (1, 2)
    )
    require(np.array_equal(alone, shared), "two threads give other results than one")
    work = "250 runs of the first row on two threads, with identical results"
    yield faster(work, two, "One thread", one, 1.7)


def rows() -> Iterator[Row]:
    simulators = simplified, les, lattice, own_rule, rule_on_lattice, gillespie, changes
    for measure in (*simulators, phase_diagram, exact_wins, threads):
        yield from measure()
