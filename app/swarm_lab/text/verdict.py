"""The outcome in words, which say only what is true of the swarm on screen.

The first line is the sentence to remember. Any detail follows on further lines, in lighter type.
"""

import numpy as np

import swarm_core as sc
from swarm_core.model.rules import discovery_chances
from swarm_core.theory.validity import founders

from ..models.headline import HeadlineModel, Odds, Prediction, Switching
from ..models.longrun import Sample
from ..models.trajectories import Ensemble, Trajectory
from .names import called

WAITING = "Working it out…"
#: A site is said to win if it leads at least this much of the time.
SURE = 0.95
_TIE = 1e-6
_AFRESH = "\nThat is for a swarm that begins with the settings after the change."


def percent(share: float) -> str:
    """A share that is never rounded to all or nothing unless it is."""
    if 0 < share < 0.001 or 0.999 < share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{share:.1%}" if 0 < share < 0.01 or 0.9905 < share < 1 else f"{share:.0%}"


def steps(count: float) -> str:
    """A time, to two figures."""
    return f"{float(f'{count:.2g}'):,.0f} step{'' if round(count) == 1 else 's'}"


def ranking(swarm: sc.Swarm, shares: np.ndarray) -> str:
    """The two largest of the sites' entries, for someone who cannot see the plot."""
    if len(shares) != swarm.k + 1:
        return "the result is on its way"
    if not shares[1:].any():
        return "no site has any"
    first, second = np.argsort(-shares[1:], kind="stable")[:2] + 1
    leader = f"{called(swarm, first)} has {percent(shares[first])}"
    return f"{leader} and {called(swarm, second)} {percent(shares[second])}"


def _sentence(swarm: sc.Swarm, words: str) -> str:
    """One for each line. A name keeps its first letter as it was typed."""
    names = (called(swarm, site + 1, "Site", room) for site in range(swarm.k) for room in (20, 32))
    named = tuple(name + end for name in names for end in (",", " and "))
    return "\n".join(
        f"{line[0] if line.startswith(named) else line[0].upper()}{line[1:]}."
        for line in words.split("\n")
    )


def _site(swarm: sc.Swarm, site: int) -> str:
    """Its name and its rank, with a comma after."""
    top = max(swarm.qualities)
    if swarm.qualities[site - 1] < top:
        return f"{called(swarm, site)}, not the best,"
    rank = "the best" if swarm.qualities.count(top) == 1 else "one of the best"
    return f"{called(swarm, site)}, {rank},"


def _sites(swarm: sc.Swarm, sites: list[int]) -> str:
    if len(sites) == swarm.k > 2:
        return f"all {swarm.k} sites"
    *others, last = (called(swarm, site, room=20) if swarm.names else str(site) for site in sites)
    return f"{'' if swarm.names else 'sites '}{', '.join(others)} and {last}"


def _ahead(shares: np.ndarray) -> list[int]:
    """The site with the largest share, or those that tie for it."""
    return (np.flatnonzero(shares[1:] >= shares[1:].max() * (1 - _TIE)) + 1).tolist()


def _leads(criterion: str) -> str:
    return "has a strong consensus" if criterion == "strong" else "leads"


def _wins(swarm: sc.Swarm, criterion: str, site: int, shares: np.ndarray) -> str:
    narrowly = shares[site] - np.delete(shares, [0, site]).max(initial=0) < 0.05
    verb = "narrowly wins" if narrowly else "wins"
    if criterion == "strong":
        verb = "wins a strong consensus"
    return f"{_site(swarm, site)} {verb} with {percent(shares[site])} of the bees"


def _when(path: Trajectory, site: int) -> str:
    time = path.decision_time(site)
    if time is None:
        return f"\nthat takes more than {steps(path.times[-1])}"
    return f"\nit comes near that share in about {steps(time)}" if time else " from the start"


def _nobody(path: Trajectory) -> str:
    """Why nobody dances in the end, if that is so."""
    swarm, final = path.swarm, path.final
    if not swarm.solvable and not path.shares[:, 1:].any():
        return "nobody begins to dance under this rule, so no site wins"
    if final is None or final[1:].sum() > (1e-40 if swarm.solvable else 1e-9):
        return ""
    if path.shares[:, 1:].max() > 1e-40:
        return "the dances die out, so no site wins"
    cause = "at λ = 1 bees only copy, and there is nobody to copy"
    return f"nobody dances, so no site wins: {cause if swarm.lam == 1 else 'none is found'}"


def _unsettled(path: Trajectory) -> str:
    """What stands in the place of a winner, under a rule that has no single outcome."""
    if path.outcomes > 1:
        return f"this rule has {path.outcomes} stable outcomes, so the start and chance decide"
    if path.final is not None:
        return ""
    if path.outcomes:
        return "from this start the shares never come to rest under this rule"
    moving = np.ptp(path.shares[path.times > path.horizon / 2], axis=0).max() > 0.02
    return "this rule has no stable outcome" + ", and the shares keep moving" * bool(moving)


def _infinite(path: Trajectory, criterion: str) -> str:
    swarm, final = path.swarm, path.final
    assert final is not None
    ahead = _ahead(final)
    site, share = ahead[0], percent(final[ahead[0]])
    if len(ahead) > 1:
        said = f"no site wins: {_sites(swarm, ahead)} tie with {share} each"
    elif not sc.winner(final, criterion):
        said = f"{_site(swarm, site)} leads with {share} of the bees but has no strong consensus"
    else:
        said = f"{_wins(swarm, criterion, site, final)}{_when(path, site)}"
    lead, line_break, detail = said.partition("\n")
    return f"{lead}, if the swarm is infinite{line_break}{detail}"


def infinite_verdict(path: Trajectory, criterion: str = "weak") -> str:
    """What becomes of an infinite swarm."""
    return _sentence(path.swarm, _nobody(path) or _unsettled(path) or _infinite(path, criterion))


def _tally(swarm: sc.Swarm, criterion: str, runs: Ensemble, named: int = 0, it: str = "it") -> str:
    """How the runs stand at their end. The site that the sentence has `named` is `it`."""
    won = np.bincount(sc.winner(runs.last, criterion), minlength=swarm.k + 1)
    site = named if named and runs.runs > 1 else int(won[1:].argmax() + 1) * bool(won[1:].any())
    who = "no site" if not site else it if site == named else called(swarm, site)
    stands = f"at step {runs.times[-1]:,}, {who} {_leads(criterion)}"
    if runs.runs == 1:
        return f"{stands} in this run"
    return f"{stands} in {won[site] if site else 'any'} of {runs.runs} runs"


def _dissent(swarm: sc.Swarm, criterion: str, runs: Ensemble | None, site: int) -> str:
    """A further line, unless the runs that are drawn bear out that `site` wins."""
    if not runs or (sc.winner(runs.last, criterion) == site).mean() >= SURE:
        return ""
    return f"\n{_tally(swarm, criterion, runs, site)}"


def _by_odds(prediction: Prediction, odds: Odds, runs: Ensemble | None) -> str:
    swarm, criterion, path, _ = prediction
    assert path.final is not None
    site, about = int(odds.chances[1:].argmax()) + 1, "about " * (not odds.exact)
    chance, ahead, bees = odds.chances[site], _ahead(path.final), f"with {swarm.n:,} bees"

    def often(chance: float) -> str:
        share = percent(min(chance, 1 - 1e-9))
        return f"{about * share[0].isdigit()}{share} of the time"

    if chance >= SURE:
        like_theory = abs(odds.shares[site] - path.final[site]) < 0.01
        many = swarm.solvable and founders(swarm, path.final, site) >= 2
        when = _when(path, site) if like_theory and many else " in the long run"
        said = f"{_wins(swarm, criterion, site, path.final if like_theory else odds.shares)}{when}"
        return said + _dissent(swarm, criterion, runs, site)
    if odds.chances[0] >= 0.5:
        lacking = "no strong consensus" if criterion == "strong" else "no leader"
        top = int(odds.shares[1:].argmax()) + 1
        who = (
            f"{_sites(swarm, ahead)} tie at" if len(ahead) > 1 else f"{_site(swarm, top)} averages"
        )
        said = f"{bees} there is {lacking} {often(odds.chances[0])}"
        said, site = f"{said}\n{who} {percent(odds.shares[top])} of the bees", 0
    elif len(ahead) > 1 and _alike(swarm, ahead):
        each = f"each {_leads(criterion)} {often(odds.chances[ahead].mean())}"
        said, site = f"chance decides: {_sites(swarm, ahead)} tie, and {bees} {each}", 0
    else:
        said = f"{bees}, {_site(swarm, site)} {_leads(criterion)} {often(chance)} in the long run"
    return f"{said}\n{_tally(swarm, criterion, runs, site)}" if runs and runs.runs == 1 else said


def _alike(swarm: sc.Swarm, sites: list[int]) -> bool:
    """Sites with equal shares are alike in every way if they are as easy to find."""
    return len(set(discovery_chances(swarm)[np.subtract(sites, 1)])) == 1


def _by_runs(prediction: Prediction, runs: Ensemble) -> str:
    """Where theory knows only the infinite swarm, it is believed if the runs bear it out."""
    swarm, criterion, path, _ = prediction
    final = path.final
    assert final is not None
    ahead, winners = _ahead(final), sc.winner(runs.last, criterion)
    site, share = ahead[0], percent(final[ahead[0]])
    if len(ahead) > 1:
        return f"{_sites(swarm, ahead)} tie in theory\n{_tally(swarm, criterion, runs)}"
    near = np.clip(2 * runs.spread[-1, site] / runs.runs**0.5, 0.02, 0.05)
    agreed = (winners == site).mean() >= SURE and abs(runs.mean[-1, site] - final[site]) < near
    if agreed and runs.runs > 1:
        return f"{_wins(swarm, criterion, site, final)}\n{_tally(swarm, criterion, runs, site)}"
    would = f"in an infinite swarm, {_site(swarm, site)} would end with {share} of the bees"
    return f"{would}\nwith {swarm.n:,} bees, {_tally(swarm, criterion, runs, site)}"


def verdict(prediction: Prediction | None, runs: Ensemble | None = None) -> str:
    """What becomes of a well-mixed swarm, and how its simulated `runs` ended."""
    if prediction is None:
        return WAITING
    swarm, criterion, path, odds = prediction
    if runs and runs.swarm != swarm:
        runs = None  # The prediction is still that of the last settings.
    if said := _nobody(path):
        return _sentence(swarm, said)
    if said := _unsettled(path):
        return _sentence(swarm, f"{said}\n{_tally(swarm, criterion, runs)}" if runs else said)
    if odds:
        return _sentence(swarm, _by_odds(prediction, odds, runs))
    return (
        _sentence(swarm, _by_runs(prediction, runs)) if runs else infinite_verdict(path, criterion)
    )


def _switching(switching: Switching, horizon: int, runs: Ensemble | None) -> str:
    timeline, criterion, (step, before, after, delay, within) = switching
    swarm, lead = timeline.final, "a strong consensus" if criterion == "strong" else "the lead"
    late = ", at the horizon" if step == horizon else ", beyond the horizon" * (step > horizon)
    later = f"{within:,} steps later".replace(",000,000", " million")
    if not after:
        said = f"no site has {lead} in an infinite swarm, even {later}"
    elif delay is None:
        kept = f"{_site(swarm, after)} still has {lead} {later}"
        said = f"an infinite swarm does not switch: {kept}"
    else:
        soon = f"in {delay:,} step{'s' * (delay != 1)}"
        soon += " (past the horizon)" * (step < horizon < step + delay)
        said = f"{_site(swarm, after)} gains {lead} in an infinite swarm {soon}"
        if before:
            way = f"from {called(swarm, before)} to {_site(swarm, after)}"
            said = f"an infinite swarm switches {way} {soon}"
    said = f"after the change at step {step:,}{late}, {said}"
    if runs and step < horizon and runs.swarm.any_size() == timeline.first:
        said += f"\n{_tally(swarm, criterion, runs, after, 'that site')}"
    return _sentence(swarm, said)


def wait_in_words(seconds: float) -> str:
    return f"{max(1, round(seconds))} s" if seconds < 100 else f"{seconds / 60:.0f} minutes"


def question(swarm: sc.Swarm) -> str:
    """What the first screen's headline answers."""
    if swarm.rule is not None:
        return "Which nest site does a swarm choose, when its bees follow this rule?"
    if len(set(swarm.qualities)) == 1:
        return "Can a swarm agree on one nest site, when all are equally good?"
    return "Can a swarm choose the best nest site, though no bee compares two?"


def _lacking(theory: HeadlineModel) -> str:
    return "The theory has no answer for this swarm." if theory.refusal else WAITING


def headline(theory: HeadlineModel, runs: Ensemble | None = None) -> str:
    """What happens, as far as is known. A view adds the finished `runs` that it shows."""
    if (prediction := theory.prediction) is None:
        return _lacking(theory)
    if not theory.settings.timeline.steps:
        return verdict(prediction, runs)
    if prediction.path.final is None and prediction.path.outcomes < 2:
        return long_run(theory)  # Shares that never rest have no last leader.
    switching = theory.results.get("switching")
    return _switching(switching, theory.settings.horizon, runs) if switching else _lacking(theory)


def long_run(theory: HeadlineModel, sample: Sample | None = None, infinite: bool = False) -> str:
    """The headline over plots of the long run, which know only the settings after the change."""
    if (prediction := theory.prediction) is None:
        return _lacking(theory)
    caveat = _AFRESH if theory.settings.timeline.steps else ""
    if infinite:
        return infinite_verdict(prediction.path, prediction.criterion) + caveat
    return verdict(prediction.counted(sample)) + caveat


def vote(swarm: sc.Swarm, criterion: str, deadline: int, won: np.ndarray, runs: int) -> str:
    """How a vote went. `won` is the share of the runs that nobody (entry 0) and each site won."""
    site = int(won[1:].argmax()) + 1
    who = f"{_site(swarm, site)} {_leads(criterion)} in {percent(won[site])}"
    if not won[site]:
        who = f"no site {_leads(criterion)} in any"
    return _sentence(swarm, f"at step {deadline:,}, {who} of {runs:,} runs with {swarm.n:,} bees")


def standing(
    swarm: sc.Swarm, shares: np.ndarray, time: int, bees: int | None,
    where: str = "", criterion: str = "weak", playing: bool = False,
) -> str:  # fmt: skip
    """How the bees that are drawn stand now. `where` is such as "on the lattice"."""
    crowd = (f"the {bees:,} bees {where}" if bees else f"the bees {where}").strip()
    if not shares[1:].any():
        if time == 0 and not playing:
            return _sentence(swarm, f"none of {crowd} dances yet: press Play")
        return _sentence(swarm, f"at step {time:,}, none of {crowd} dances")
    ahead, now = _ahead(shares), f"at step {time:,}," if time else "at the start,"
    held = f"{percent(shares[ahead[0]])} of {crowd}"
    if len(ahead) > 1:
        return _sentence(swarm, f"{now} {_sites(swarm, ahead)} tie, each with {held}")
    if sc.winner(shares, criterion):
        return _sentence(swarm, f"{now} {_site(swarm, ahead[0])} {_leads(criterion)} with {held}")
    return _sentence(swarm, f"{now} {_site(swarm, ahead[0])} has {held}, but no strong consensus")
