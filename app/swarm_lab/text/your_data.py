"""What is said of a visitor's own data."""

from typing import Any

import numpy as np

from swarm_core.measures.choices import Estimate, Played, Unknown

from ..models.findings import EXAMPLE, EXAMPLE_RUN, SEED, Finding
from .mathml import mathml

INVITATION = "Bring counts of dancers, or the game's CSV, and see which λ and μ they show."


def headline(found: Finding, part: Any) -> str:
    if not found.fit:
        return _game(part, found.games[part])
    if found.request.content is None and found.fit.fits:
        return f"Simulated with λ = {EXAMPLE.lam} and μ = {EXAMPLE.mu}. {found.fit!r}"
    return repr(found.fit)


def _game(number: int, played: Played) -> str:
    def said(symbol: str, value: Estimate | Unknown) -> str:
        if isinstance(value, Unknown):
            return f"{symbol} is unknown, for {value.reason}"
        interval = f"95% interval {value.low:.2f} to {value.high:.2f}"
        return f"{symbol} is {value.value:.2f} ({interval if value.choices else 'by the rules'})"

    return f"By people's choices in game {number}, {said('λ', played.lam)}; {said('μ', played.mu)}."


def questions(found: Finding) -> str:
    asked = ["each site's quality"]
    asked += ["the number of bees"] * ("n" in found.lacks)
    asked += ["how long a step is"] * ("step" in found.lacks)
    listed = " and ".join(filter(None, [", ".join(asked[:-1]), asked[-1]]))
    return f"The counts are read. Give {listed}, and press Fit."


def source(found: Finding) -> str:
    request = found.request
    named = "Simulated counts, not real bees" if request.content is None else request.label
    if not found.fit:
        return f"{named}: robots and people together."
    swarm = found.fit.swarm
    rates = f"q₀ = {swarm.q0:.3g} and a discovery of {np.mean(swarm.discovery):.3g}"
    if request.every_rate:
        return f"{named}. Fitted with {rates}."
    advice = "" if found.fit.fits else " If those are guesses, fit them too."
    return f"{named}. It assumes {rates}.{advice}"


def forecast() -> str:
    return mathml(
        r"\langle n_i' \rangle = (1 - r_i)\, n_i"
        r" + n_0 \left[(1-\lambda)\pi_i + \lambda n_i / N\right]"
    )


def chances() -> str:
    return mathml(r"r_i = q_0 \left[\frac{\mu}{K} + \frac{1-\mu}{q_i}\right]")


def snippet(found: Finding | None, table: str) -> str:
    """Python that reads the same file, which it names and does not hold."""
    code = ["import swarm_core as sc", "import swarm_lab", ""]
    if found and found.games:
        code.append(f"data = sc.fit_choices(swarm_lab.read_choices({found.request.label!r}))")
        return "\n".join([*code, "print(data)", ""])
    if found and found.fit and found.request.content is not None:
        request = found.request
        told = "".join(f", {name}={getattr(request, name)!r}" for name in found.lacks)
        code.append(f"swarm = sc.{found.fit.swarm!r}")
        code.append(f"counts = swarm_lab.read_counts({request.label!r}{told})  # Your file.")
    else:
        told = ", ".join(f"{name}={value}" for name, value in EXAMPLE_RUN.items())
        code += [f"swarm = sc.{EXAMPLE!r}", f"counts = sc.simulate(swarm, {told})"]
    free = found.request.free if found else ("lam", "mu")
    code.append(f"fit = sc.fit(counts, swarm, free={free!r}, seed={SEED})")
    return "\n".join([*code, f"data = fit.{table}", "print(data)", ""])
