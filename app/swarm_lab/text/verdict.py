"""The outcome of the race, in one sentence."""

import numpy as np

from ..models.race import Course, Ensemble

#: The swarm has decided once the winner stays within this part of its final share.
SETTLED_WITHIN = 0.05
_TIE = 1e-6


def percent(share: float) -> str:
    """A share that is never rounded to all or nothing unless it is."""
    if 0 < share < 0.001 or 0.999 < share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{share:.1%}" if 0 < share < 0.01 or 0.9905 < share < 1 else f"{share:.0%}"


def _steps(count: float) -> str:
    return f"{float(f'{count:.2g}'):,.0f} step{'' if count == 1 else 's'}"


def decision_time(course: Course, site: int) -> int | None:
    """The time from which `site` stays near its final share, if that comes within the course."""
    final = course.final[site]
    away = np.flatnonzero(np.abs(course.shares[:, site] - final) > SETTLED_WITHIN * final)
    if not away.size:
        return 0
    return int(course.times[away[-1] + 1]) if away[-1] + 1 < len(course.times) else None


def _this_run(runs: Ensemble | None, expected: int | None) -> str:
    if runs is None or runs.runs > 1:
        return ""
    led = int(runs.leaders.argmax())
    who = "it" if led == expected else f"site {led}" if led else "no site"
    return f"; in this run {who} leads at step {runs.times[-1]:,}"


def verdict(course: Course, runs: Ensemble | None = None) -> str:
    swarm, shares = course.swarm, course.final[1:]
    if shares.sum() < 1e-9:
        cause = "at λ = 1 bees only copy, and there is nobody to copy"
        return f"Nobody dances, so no site wins: {cause if swarm.lam == 1 else 'none is found'}."
    leaders = np.flatnonzero(shares > shares.max() - _TIE) + 1
    site, time = int(leaders[0]), decision_time(course, int(leaders[0]))
    if time is None:
        when = f"after more than {_steps(course.times[-1])}"
    else:
        when = f"after about {_steps(time)}" if time else "from the start"
    if len(leaders) > 1:
        names = ", ".join(map(str, leaders[:-1])) + f" and {leaders[-1]}"
        tied = f"all {swarm.k} sites" if len(leaders) == swarm.k > 2 else f"sites {names}"
        sentence = f"No site wins in theory: {tied} tie with {percent(shares.max())} each {when}"
        return f"{sentence}{_this_run(runs, None)}."
    is_best = swarm.qualities[site - 1] == max(swarm.qualities)
    narrowly = "narrowly " * bool(shares.max() - np.sort(shares)[-2] < 0.05)
    sentence = (
        f"Site {site}, {'the best' if is_best else 'not the best'}, {narrowly}wins with "
        f"{percent(shares.max())} of the bees {when}"
    )
    if runs is None or runs.runs == 1:
        return f"{sentence}{_this_run(runs, site)}."
    tally = f"{runs.leaders[site]} of {runs.runs} runs"
    return f"{sentence}; it leads at step {runs.times[-1]:,} in {tally}."
