"""The words of How it works. Each sentence holds wherever the sliders are."""

from dataclasses import dataclass

import numpy as np

import swarm_core as sc
from swarm_core.model.rates import dance_lengths

from ..models.how import UNKNOWN, Deed, Step
from ..models.scouts import NO_CHOICE, SEARCHED, Scouts
from .names import called


@dataclass(frozen=True)
class Part:
    title: str
    story: str
    attempt: str
    #: Those that the attempt needs.
    sliders: tuple[str, ...] = ()


PARTS = {
    1: Part(
        "One scout",
        "A swarm of bees hangs in a tree and needs a home. Its scouts visit nest sites and "
        "advertise them by dancing. They are the only bees that we count. Here is one, alone.",
        "Watch the three things that she does.",
    ),
    2: Part(
        "Many scouts, no listening",
        "At λ = 0 no scout listens to another. A site gathers dancers only by being found, and by "
        "keeping them dancing.",
        "Press Fast. Do they agree on a site?",
    ),
    3: Part(
        "Listening: λ",
        "λ is the chance that a scout copies another instead of searching. With copying, a longer "
        "dance wins more recruits, who dance in turn: a small advantage can snowball.",
        "Press Fastest, then drag λ down and up.",
        ("lam",),
    ),
    4: Part(
        "Copying blindly: μ",
        "μ is how far a scout ignores the quality of her site. At μ = 1 a poor site gets as long a "
        "dance as a good one, so quality gives no advantage to snowball.",
        "Press Fastest, then drag μ down to 0.",
        ("mu",),
    ),
    5: Part(
        "Listen, but judge for yourself",
        "A swarm agrees on the best site when its scouts listen to each other (λ high, but short "
        "of 1) and each judges her site for herself (μ low). No bee ever compares two sites.",
        "Make the swarm choose badly, then well.",
        ("mu",),
    ),
}
QUESTION = "How does a swarm choose a home, with nobody in charge?\nBegin with one bee."
BORROWING = "Next sets λ and μ. Yours come back when you leave."
MEADOW = (
    "The scouts of one swarm, as the model moves them. Passive scouts rest on the swarm, among the "
    "dark mass of bees who take no part. Dancers gather on the side of their site. Stars give each "
    "site's quality against the best. Distance plays no part: any scout can watch any other."
)
OWN_RULE = (
    "This swarm follows a rule of its own. The meadow shows what each scout dances for, but "
    "cannot tell whether she searched or followed, or how long a dance should last."
)
#: Which of the rule's three sentences a bee is acting out.
SENTENCE: dict[Deed, int] = {"waits": 0, "misses": 0, "begins": 0, "dances": 1, "stops": 2}


def _choosing(swarm: sc.Swarm) -> str:
    if swarm.n == 1:
        return "With nobody to follow, a passive scout searches for a site."
    if swarm.lam == 0:
        return "A passive scout always searches for a site alone (λ = 0)."
    follows = "watches another, and follows her if she is dancing"
    if swarm.lam == 1:
        return f"A passive scout never searches (λ = 1): she {follows}."
    return f"A passive scout searches alone or, with chance λ = {swarm.lam:g}, {follows}."


def _dancing(swarm: sc.Swarm) -> str:
    lengths, opening = dance_lengths(swarm), "Back from a site, she dances for it"
    if swarm.mu == 1:
        return f"{opening}, ignoring its quality (μ = 1): as long for a poor site as a good one."
    if max(lengths) < 1.0001 * min(lengths):
        return f"{opening}. These sites are so alike that each gets as long a dance."
    if swarm.mu == 0:
        return f"{opening}, longer for a better site: she heeds its quality (μ = 0)."
    return f"{opening}, longer for a better site, but μ = {swarm.mu:g} narrows the gap."


def rule(swarm: sc.Swarm) -> list[tuple[str, str]]:
    """The paper's rule, as three headings with a sentence each."""
    return [
        (
            "Search." if swarm.lam == 0 else "Follow." if swarm.lam == 1 else "Search or follow.",
            _choosing(swarm),
        ),
        ("Dance.", _dancing(swarm)),
        ("Stop.", "Then she forgets her site, and is passive again."),
    ]


def caption(swarm: sc.Swarm, step: Step, bee: int) -> str:
    """What a bee did in the last step."""
    deed, site, guide = step.deed(bee), step.scouts.states[bee], step.guides[bee]
    if deed == "waits":
        return "She stays passive"
    if deed == "stops":
        return "She stops, and is passive"
    if deed == "misses":
        return (
            "She searches, but finds nothing"
            if guide == SEARCHED
            else "She watches, but sees no dance"
        )
    name = called(swarm, site, room=20)
    if deed == "dances":
        age = step.ages[bee]
        return f"She dances for {name}" + ("" if age == UNKNOWN else f": {age:,} steps")
    if guide == NO_CHOICE:
        return f"She takes up {name}"
    return (
        f"She searches, and finds {name}"
        if guide == SEARCHED
        else f"She follows a dancer to {name}"
    )


def unbroken(sentence: str) -> str:
    """No line ends in the middle of "λ = 0.8"."""
    return sentence.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")


def briefly(steps: float) -> str:
    """A length of dance in at most five characters."""
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if steps >= size:
            return f"{steps / size:.3g}{suffix}"
    return f"{steps:.0f}" if steps >= 10 else f"{steps:.2g}"


def census(swarm: sc.Swarm, scouts: Scouts) -> str:
    """The meadow in words, for those who cannot see it."""
    sites = zip(swarm.qualities, scouts.counts[1:], strict=True)
    listed = "; ".join(
        f"{called(swarm, site)}, quality {q:g}: {n:,}" for site, (q, n) in enumerate(sites, 1)
    )
    return (
        f"A swarm in a meadow with {swarm.k} nest sites. Passive scouts: {scouts.counts[0]:,}. "
        f"Scouts dancing for {listed}."
    )


def who_is_drawn(scouts: Scouts) -> str:
    drawn, total = len(scouts.states), int(np.sum(scouts.counts))
    if total == 1:
        return "The bright bee is the scout. In this part she is alone, whatever N and λ are."
    if drawn < total:
        return f"A random {drawn} of the {total:,} scouts are drawn; the signs count them all."
    return "Each bright bee is one scout; a dancer stands on her site's colour."
