"""Everything that a visitor can set. Each default, limit, label and help text is declared here."""

from functools import cache
from typing import Any

import param

import swarm_core as sc

from ..runtime.params import Choice
from .tabs import LISTED, PLOTS

_DEFAULT = sc.Swarm()
_ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)

SYMBOLS = {"lam": "λ", "mu": "μ", "sigma": "σ", "n": "N", "q0": "q₀"}
SWARM_KEYS = ("lam", "mu", "sigma", "n", "qualities", "discovery", "q0", "model", "names")
#: Each value that the one change can give, and the setting that it replaces.
THEN = {f"then_{key}": key for key in ("qualities", "discovery", "lam", "mu")}
CHANGE_KEYS = ("change_at", *THEN)
#: Everything that the bees live through.
WORLD_KEYS = (*SWARM_KEYS, *CHANGE_KEYS)
#: These are None while they are not in use.
OPTIONAL_KEYS = ("names", *CHANGE_KEYS)
#: What a pin remembers: the experiment, but not the way in which it is shown.
PIN_KEYS = (*WORLD_KEYS, "start", "update", "runs", "seed")


class LogInteger(param.Integer):
    """A whole number whose slider has a logarithmic scale."""


class TypedInteger(param.Integer):
    """A whole number that Panel gives a box: no slider could reach each value, or show None."""


class TypedNumber(param.Number):
    """As `TypedInteger`, for any number."""


@cache
def round_stops(low: int, high: int) -> list[int]:
    """The numbers at which a logarithmic slider stops: its ends, and the round ones between."""
    values = {int(first * 10**power + 0.01) for power in range(7) for first in _ROUND_NUMBERS}
    return [low, *sorted(value for value in values if low < value < high), high]


def _choice(label: str, doc: str, options: dict[str, str], default: str = "") -> Any:
    """One of `options`, which maps each value to its label. By default it is the first."""
    objects = {words: value for value, words in options.items()}
    return Choice(objects=objects, default=default or next(iter(options)), label=label, doc=doc)


class Declared(param.Parameterized):
    """The parameters that `Settings` and every view have."""

    lam = param.Number(
        _DEFAULT.lam, bounds=(0, 1), step=0.01,
        label="λ Copying others", doc="0: bees search alone. 1: they only follow.",
    )  # fmt: skip
    mu = param.Number(
        _DEFAULT.mu, bounds=(0, 1), step=0.01,
        label="μ Ignoring quality", doc="0: bees judge each site. 1: they never do.",
    )  # fmt: skip
    sigma = param.Number(
        _DEFAULT.sigma, bounds=(0, 2), step=0.05,
        label="σ Misjudging quality", doc="How much noise is in a bee's judgement.",
    )  # fmt: skip
    n = LogInteger(
        _DEFAULT.n, bounds=(10, 10**6),
        label="N Number of bees", doc="Small swarms are at the mercy of chance.",
    )  # fmt: skip
    model = _choice(
        "Model",
        "Dances stop at random in the simplified model, and have a set length in the original.",
        {"simplified": "Simplified (Galla)", "les": "Original (LES)"},
    )
    start = _choice(
        "Start",
        "What the bees are doing at time 0.",
        {
            "passive": "All passive",
            "random": "All dancing at random",
            "sparse": "5% dancing at random",
            "fixed_point": "Already settled",
        },
    )
    update = _choice(
        "Bees decide",
        "The theory's equation describes bees that decide one at a time.",
        {"parallel": "All at once", "sequential": "One at a time"},
    )
    runs = LogInteger(
        20, bounds=(1, 250), label="Runs", doc="Swarms simulated for the trajectories."
    )
    horizon = LogInteger(5000, bounds=(10, 20_000), label="Time horizon", doc="Steps shown.")
    seed = TypedInteger(
        1, bounds=(0, 2**32 - 1), label="Seed", doc="The same seed gives the same swarm."
    )
    qualities = param.Parameter(
        _DEFAULT.qualities, label="Quality", doc="Bees dance longer for a better site."
    )
    discovery = param.Parameter(
        _DEFAULT.discovery, label="Discovery", doc="The chance that one search finds the site."
    )
    q0 = TypedNumber(
        _DEFAULT.q0, bounds=(0.001, 100), step=0.01,
        label="Stop rate scale q₀", doc="Dances stop at the rate q₀ / quality.",
    )  # fmt: skip

    names: Any = param.Parameter(None, label="Name", doc="What the sites are called.")
    change_at: Any = TypedInteger(
        None, bounds=(0, 25_000), label="Change at step", doc="The step at which the world changes."
    )
    then_qualities: Any = param.Parameter(
        None, label="Quality after the change", doc="The sites' qualities after the change."
    )
    then_discovery: Any = param.Parameter(
        None, label="Discovery after the change", doc="The sites' discovery after the change."
    )
    then_lam: Any = TypedNumber(
        None, bounds=(0, 1), step=0.01, label="λ after the change", doc="Copying others."
    )
    then_mu: Any = TypedNumber(
        None, bounds=(0, 1), step=0.01, label="μ after the change", doc="Ignoring quality."
    )

    sweep = _choice(
        "Axis", "Which slider runs along the axis.", {"lam": "against λ", "mu": "against μ"}
    )
    zoom = _choice(
        "Range",
        "The part of the axis to show.",
        {"whole": "0–100%", "fit": "Fit all", "each": "Fit each"},
    )
    colour = _choice(
        "Colour",
        "What the colour shows.",
        {
            "delta": "Lead Δ of the best site",
            "best": "Best site's share",
            "relaxation": "Relaxation time",
        },
    )
    criterion = _choice(
        "Criterion",
        "Weak: the most dancers. Strong: over twice those of any rival, with over 20% dancing.",
        {"weak": "Weak consensus", "strong": "Strong consensus"},
    )
    deadline = LogInteger(300, bounds=(5, 5000), label="Deadline", doc="The step of the vote.")

    speed = LogInteger(200, bounds=(1, 5000), label="Steps a second", doc="How fast time runs.")
    side = LogInteger(100, bounds=(10, 500), label="Side", doc="The lattice has side² bees.")
    space_side = LogInteger(80, bounds=(10, 150), label="Side", doc="Each square has side² cells.")
    field = _choice(
        "Field", "With or without chance.", {"noisy": "Noisy", "deterministic": "Deterministic"}
    )
    bees_per_cell = LogInteger(
        4, bounds=(1, 1000), label="Bees per cell", doc="More bees make less noise."
    )
    hop = param.Number(
        0.0, bounds=(0, 10), softbounds=(0, 2), step=0.01,
        label="Hops a step", doc="How often a bee swaps places with a neighbour.",
    )  # fmt: skip
    graph = _choice(
        "Network",
        "Which of the four networks is drawn.",
        {
            "small_world": "Small world",
            "ring": "Ring",
            "random": "Random",
            "scale_free": "Scale-free",
        },
    )
    nodes = LogInteger(120, bounds=(20, 600), label="Bees", doc="One on each node.")
    reach = param.Integer(
        2, bounds=(1, 6), label="Reach", doc="Neighbours on each side, in the ring and small world."
    )
    rewiring = param.Number(
        0.1, bounds=(0, 1), step=0.01, label="Short cuts", doc="The share of links moved at random."
    )
    degree = param.Number(
        4.0, bounds=(0, 12), step=0.5, label="Neighbours", doc="Their mean, in the random network."
    )
    attachments = param.Integer(
        2,
        bounds=(1, 6),
        label="New links",
        doc="Links that each newcomer to the scale-free network makes.",
    )

    stop = TypedNumber(
        0.0, bounds=(0, 0.2), step=0.00001,
        label="β Stop signals", doc="How strongly dancers silence those for other sites.",
    )  # fmt: skip
    contest = _choice(
        "Sites",
        "For this tab alone.",
        {
            "auto": "Two equal sites, unless yours were changed",
            "two": "Two equal sites",
            "near": "Two, nearly equal",
            "three": "Three equal sites",
            "same": "As on the other tabs",
        },
    )
    quorum = param.Number(
        0.5, bounds=(0.05, 1), step=0.01,
        label="Quorum", doc="The share of the bees that one site needs for the swarm to leave.",
    )  # fmt: skip

    part = param.Integer(
        1, bounds=(1, 5), label="Part", doc="The part of How it works that is shown."
    )
    pace = _choice(
        "Pace",
        "How fast time runs in How it works.",
        {"slow": "Slow", "fast": "Fast", "fastest": "Fastest"},
    )

    view = _choice(
        "View", "The tab that is shown.", {k: tab.title for k, tab in LISTED.items()}, "decision"
    )
    present: Any = Choice(
        objects=["", *PLOTS], label="Present", doc="The plot that fills the screen."
    )
    controls = param.String(
        "", label="Sliders", doc='The keys that get a control, with commas between, or "none".'
    )
    verdict = _choice(
        "Headline",
        "Hold it back, so that the room can guess.",
        {"shown": "Shown", "hidden": "Hidden until it is revealed"},
    )
    theme = _choice("Theme", "Light or dark.", {"light": "Light", "dark": "Dark"})
    scenario = param.String("", label="Scenario", doc="The scenario whose advice is shown.")
    pin = param.Dict(None, label="Pin", doc="The settings whose results stay as a faint trace.")

    rule: Any = param.Parameter(
        None, label="Rule", precedence=-1,
        doc="A rule of one's own, as `Swarm` takes it. Links and exports cannot hold it.",
    )  # fmt: skip


#: The settings that a link holds.
KEYS = tuple(key for key in Declared.param if key not in ("name", "rule"))
DEFAULTS = {key: Declared.param[key].default for key in KEYS}
#: What can have a control of its own. "sites" is the editor of all the sites.
CONTROLS = (
    *(key for key in KEYS if key not in ("view", "present", "pin", "controls", "verdict")),
    "sites",
)

# `pn.Param` shows the four sliders and a subclass's own parameters, and then these in this order.
_EXPERIMENT = ("model", "names", "qualities", "discovery", "q0", "start", "update", "criterion")
for _place, _key in enumerate(dict.fromkeys((*_EXPERIMENT, *KEYS[4:])), 1):
    Declared.param[_key].precedence = _place
