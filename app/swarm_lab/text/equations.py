"""Each plot's equation, with the present values in it, as MathML.

In all of them f is a share of the bees, α is a site, and index 0 is the passive bees.
"""

import numpy as np

import swarm_core as sc
from swarm_core.model.consensus import LEAD, QUORUM
from swarm_core.model.rules import search_rates

from .mathml import mathml


def _number(value: float) -> str:
    digits, _, power = f"{value:.3g}".partition("e")
    if 1000 <= value < 1e7:
        return f"{value:,.0f}".replace(",", r"\,")
    return rf"{digits}\times 10^{{{int(power)}}}" if power else digits


def _set(*lines: str) -> str:
    return "".join(mathml(line) for line in lines if line)


def _search(swarm: sc.Swarm) -> str:
    """a = (1 − λ)π"""
    if np.ptp(swarm.discovery):
        return rf"{_number(1 - swarm.lam)}\,\pi_\alpha"
    return _number(search_rates(swarm)[0])


def _recruiting(swarm: sc.Swarm, seen: str = r"f_\alpha") -> str:
    return rf"{_search(swarm)} + {_number(swarm.lam)}\,{seen}"


def _stopping(swarm: sc.Swarm) -> str:
    if swarm.timed:
        return r"1/r_\alpha = \text{mean length of a dance for site }\alpha"
    blind = rf"\frac{{{_number(swarm.mu)}}}{{{_number(max(swarm.qualities))}}}"
    judged = rf"\frac{{{_number(1 - swarm.mu)}}}{{q_\alpha}}"
    noise = rf"\,e^{{-{_number(swarm.sigma)}\,z}}" if swarm.sigma else ""
    return rf"r_\alpha = {_number(swarm.q0)} \left( {blind} + {judged} \right){noise}"


_FLOW = r"\sum_i f_i M_{i\alpha} - f_\alpha \sum_j M_{\alpha j}"


def _rule(swarm: sc.Swarm) -> str:
    values = rf"\lambda = {_number(swarm.lam)},\ \mu = {_number(swarm.mu)}"
    return rf"M_{{ij}} = \text{{the rule's chance of }} i \to j \text{{ at }} {values}"


def trajectories(swarm: sc.Swarm) -> str:
    if not swarm.solvable:
        return _set(rf"\frac{{df_\alpha}}{{dt}} = {_FLOW}", _rule(swarm))
    if swarm.timed:
        begun = _recruiting(swarm, r"f_\alpha(s)")
        return _set(
            rf"f_\alpha(t) = \sum_{{s}} f_0(s)\,\left({begun}\right)\,S_\alpha(t-s-1)",
            r"S_\alpha(j) = \text{the chance that a dance goes on after } j \text{ steps}",
        )
    change = rf"f_0\,\left({_recruiting(swarm)}\right) - r_\alpha f_\alpha"
    return _set(rf"\frac{{df_\alpha}}{{dt}} = {change}", _stopping(swarm))


def _balance(swarm: sc.Swarm) -> tuple[str, str]:
    if not swarm.solvable:
        return rf"{_FLOW} = 0", _rule(swarm)
    return rf"f_0\,\left({_recruiting(swarm)}\right) = r_\alpha f_\alpha", _stopping(swarm)


def balance(swarm: sc.Swarm) -> str:
    return _set(*_balance(swarm))


def phase(swarm: sc.Swarm, quantity: str, value: float) -> str:
    best, second = swarm.ranking[:2]
    shown = {
        "delta": rf"\Delta = f_{best} - f_{second}",
        "best": rf"f_{best}",
        "relaxation": r"\text{distance left} \propto e^{-t/\tau},\ \tau",
    }[quantity]
    here = rf" = {_number(value)}" if np.isfinite(value) else ""
    return _set(*_balance(swarm), shown + here if here else "")


def stationary_law(swarm: sc.Swarm, exact: bool) -> str:
    root = rf"\sqrt{{\Lambda_{{\alpha\alpha}} / {_number(swarm.n)}}}"
    spread = rf"\text{{s.d. of }} f_\alpha \approx {root}"
    if not exact:
        return _set(spread, r"J\Lambda + \Lambda J^{T} + \Gamma = 0")
    grows = _recruiting(swarm, rf"j/{_number(swarm.n)}")
    weight = rf"\prod_{{j=0}}^{{n_\alpha - 1}} \frac{{{grows}}}{{r_\alpha\,(j+1)}}"
    return _set(rf"P(n) \propto \frac{{1}}{{n_0!}} \prod_\alpha {weight}", _stopping(swarm), spread)


def _condition(criterion: str, site: str, n: str) -> str:
    if criterion == "weak":
        return rf"n_{site} > \text{{each other }} n_\beta"
    others = rf"{LEAD[criterion]} \times \text{{each other }} n_\beta"
    return rf"n_{site} > {others},\ n_0 < {1 - 1 / QUORUM:g} \times {n}"


def winning(swarm: sc.Swarm, criterion: str) -> str:
    condition = _condition(criterion, r"\alpha", _number(swarm.n))
    total = rf"n_0 + n_1 + \dots + n_{{{swarm.k}}} = {_number(swarm.n)}"
    return _set(rf"\text{{chance of site }} \alpha = P\left({condition}\right)", total)


def condorcet(swarm: sc.Swarm, criterion: str) -> str:
    return _set(
        rf"\text{{chance}} = P\left({_condition(criterion, str(swarm.best), 'N')}\right)",
        rf"\text{{noise}} \propto 1/\sqrt{{N}} = {_number(swarm.n**-0.5)} \text{{ for this swarm}}",
    )


def vote(share: float, runs: int) -> str:
    error = np.sqrt(share * (1 - share) / runs)
    root = rf"\sqrt{{p\,(1-p) / {_number(runs)}}}"
    return _set(
        rf"\text{{standard error}} = {root} = {_number(error)} \text{{ at }} p = {_number(share)}"
    )


def neighbours(swarm: sc.Swarm, count: str) -> str:
    """`count` is the number of a bee's neighbours, in LaTeX."""
    seen = rf"\frac{{\text{{neighbours dancing for }} \alpha}}{{{count}}}"
    if not swarm.solvable:
        return _set(rf"f_\alpha = {seen}", _rule(swarm))
    return _set(rf"P(\text{{passive}} \to \alpha) = {_recruiting(swarm, seen)}", _stopping(swarm))


def field(swarm: sc.Swarm, hop: float) -> str:
    seen = _recruiting(swarm, r"\bar{\varphi}_\alpha")
    gain = rf"\varphi_0\,\left({seen}\right)"
    hops = rf" + {_number(hop)}\,(\bar{{\varphi}}_\alpha - \varphi_\alpha)" if hop else ""
    return _set(
        rf"\frac{{d\varphi_\alpha}}{{dt}} = {gain} - r_\alpha \varphi_\alpha{hops}",
        r"\bar{\varphi} = \text{the mean over the four cells next door}",
        _stopping(swarm),
    )


def correlation(length: float) -> str:
    alike = r"\sum_\alpha \mathrm{Cov}\left(\varphi_\alpha(x), \varphi_\alpha(x+d)\right)"
    return _set(rf"C(d) = {alike}", rf"C(d) = C(0)/e \text{{ at }} d = {_number(length)}")
