"""What is said of a visitor's own data."""

import math
from typing import Any

import numpy as np

from swarm_core.measures.choices import Estimate, Played, Unknown

from ..models.findings import SEED, Finding
from .mathml import mathml

INVITATION = (
    "Do they follow each other? Which site do they prefer? Do the treatments differ?\n"
    "Drop your sheet of counts on this page to find out. It also takes the game's CSV."
)
EXAMPLE = "Simulated ants"


def headline(found: Finding, part: Any) -> str:
    """Its first line is the answer, and the rest gives the figures."""
    if found.games:
        return _game(part, found.games[part])
    if found.fit:
        said = [found.fit.verdict, *found.fit.remarks]
    elif not (rates := found.rates):
        return "The counts are read, but could not be fitted."
    elif len(rates.treatments) > 2:
        said = [
            rates.answers([found.parts[part]]),
            "For another treatment, choose one of its runs.",
        ]
    else:
        said = [repr(rates)]
    if found.reading and found.reading.doubts:
        said.append(f"Check your table: {' '.join(found.reading.doubts[:3])}")
    return "\n".join(said)


def _game(number: int, played: Played) -> str:
    def said(symbol: str, value: Estimate | Unknown) -> str:
        if isinstance(value, Unknown):
            return f"{symbol} is unknown, for {value.reason}"
        # Outwards, as in the debrief.
        low, high = math.floor(100 * value.low + 1e-9), math.ceil(100 * value.high - 1e-9)
        interval = f"95% interval {low / 100:.2f} to {high / 100:.2f}"
        return f"{symbol} is {value.value:.2f} ({interval if value.choices else 'by the rules'})"

    return f"By people's choices in game {number}, {said('λ', played.lam)}; {said('μ', played.mu)}."


def part_name(found: Finding, part: Any) -> str:
    treatment = found.parts[part]
    return (
        str(part) if treatment is None or str(treatment) in str(part) else f"{part} ({treatment})"
    )


def source(found: Finding, part: Any) -> str:
    named = found.request.label
    if len(found.parts) > 1:
        named += f", {'game' if found.games else 'run'} {part_name(found, part)}"
    if found.games:
        return f"{named}: robots and people together."
    if not found.fit:
        return named
    swarm, free = found.fit.swarm, found.request.known.free
    values = {
        "q0": f"q₀ = {swarm.q0:.3g}",
        "discovery": f"a discovery of {np.mean(swarm.discovery):.3g}",
    }
    if not (assumed := [words for key, words in values.items() if key not in free]):
        return f"{named}."
    advice = "" if found.fit.fits else " Leave a guess out, and it is estimated."
    return f"{named}. It assumes {' and '.join(assumed)}.{advice}"


def flow() -> str:
    return mathml(r"\frac{d\langle n_i \rangle}{dt} = n_0 \left[a + b\, n_i / N\right] - r_i\, n_i")


def followed() -> str:
    return mathml(r"\text{trips that follow} = \frac{bF}{bF + ka}")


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
    file = "mystery('ants')"
    if found and found.request.content is not None:
        file = repr(found.request.label)
    else:
        code.insert(2, "from swarm_lab.course import mystery")
    given, call = dict(found.request.layout if found else {}), "fit_rates(counts"
    if found and found.fit:
        given |= {name: getattr(found.request.known, name) for name in found.lacks}
        code.append(f"swarm = sc.{found.fit.swarm!r}")
        call = f"fit(counts, swarm, free={found.request.known.free!r}"
    elif found and "n" in found.lacks and found.request.known.n:
        call += f", n={found.request.known.n}"
    told = "".join(f", {name}={value!r}" for name, value in given.items())
    code += [f"counts = swarm_lab.read_counts({file}{told})", f"fit = sc.{call}, seed={SEED})"]
    return "\n".join([*code, f"data = fit.{table}", "print(data)", ""])
