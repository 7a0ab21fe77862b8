"""Everything that a visitor can set. Each default, limit, label and help text is declared here."""

import math
import reprlib
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np
import param

import swarm_core as sc

from .snapshot import Snapshot

_DEFAULT = sc.Swarm()
MIN_SITES, MAX_SITES = 2, 8
MIN_QUALITY, MAX_QUALITY = 0.01, 1000

SYMBOLS = {"lam": "λ", "mu": "μ", "sigma": "σ", "n": "N", "q0": "q₀"}
SWARM_KEYS = ("lam", "mu", "sigma", "n", "qualities", "discovery", "q0", "model")
#: What a pin remembers: the experiment, but not the way in which it is shown.
PIN_KEYS = (*SWARM_KEYS, "start", "update", "runs", "seed")

#: The tabs, and the plots on each.
TABS = {
    "decision": ("trajectories", "stationary", "fluctuations", "lattice"),
    "phase": ("phase",),
    "wins": ("wins", "condorcet", "fluctuations", "deadline"),
    "space": ("agents", "field", "shares", "correlation"),
    "networks": ("network", "topologies"),
    "live": ("live", "sites"),
}
PLOTS = tuple(dict.fromkeys(plot for plots in TABS.values() for plot in plots))


class LogInteger(param.Integer):
    """A whole number whose slider has a logarithmic scale."""


def _choice(label: str, doc: str, options: dict[str, str]) -> Any:
    """One of `options`, which maps each value to its label. The first is the default."""
    objects = {words: value for value, words in options.items()}
    return param.Selector(objects=objects, label=label, doc=doc)


class Settings(param.Parameterized):
    """The settings of a page or a view. A refused change raises, and leaves all as it was."""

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
        "Bees move",
        "The theory's equation describes bees that move one at a time.",
        {"parallel": "All at once", "sequential": "One at a time"},
    )
    runs = LogInteger(
        20, bounds=(1, 250), label="Runs", doc="Swarms simulated for the trajectories."
    )
    horizon = LogInteger(5000, bounds=(10, 20_000), label="Time horizon", doc="Steps shown.")
    seed = param.Integer(
        1, bounds=(0, 2**32 - 1), label="Seed", doc="The same seed gives the same swarm."
    )
    qualities = param.Parameter(
        _DEFAULT.qualities, label="Quality", doc="Bees dance longer for a better site."
    )
    discovery = param.Parameter(
        _DEFAULT.discovery, label="Discovery", doc="The chance that one search finds the site."
    )
    q0 = param.Number(
        _DEFAULT.q0, bounds=(0.001, 100),
        label="Stop rate scale q₀", doc="Dances stop at the rate q₀ / quality.",
    )  # fmt: skip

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

    view = _choice(
        "View",
        "The tab that is shown.",
        {
            "decision": "Decision",
            "phase": "Phase diagram",
            "wins": "Who wins?",
            "space": "Space",
            "networks": "Networks",
            "live": "Live swarm",
        },
    )
    present: Any = param.Selector(
        objects=["", *PLOTS], label="Present", doc="The plot that fills the screen."
    )
    theme = _choice("Theme", "Light or dark.", {"light": "Light", "dark": "Dark"})
    scenario = param.String("", label="Scenario", doc="The scenario whose advice is shown.")
    pin = param.Dict(None, label="Pin", doc="The settings whose results stay as a faint trace.")

    def __init__(self, **values: Any) -> None:
        super().__init__()
        self.change(**values)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in KEYS and not self.__dict__.get("_accepted"):
            self.change(**{name: value})
        else:
            super().__setattr__(name, value)

    def change(self, **values: Any) -> None:
        """Set several settings at once, or none of them."""
        accepted = {key: checked(key, value) for key, value in values.items()}
        swarm_of(self.values() | accepted)
        with param.parameterized.batch_call_watchers(self):
            self._accepted = True
            try:
                for key, value in accepted.items():
                    setattr(self, key, value)
            finally:
                self._accepted = False

    def values(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in KEYS}

    @property
    def swarm(self) -> sc.Swarm:
        """These settings as `swarm_core` takes them."""
        return swarm_of(self.values())

    def snapshot(self, **other: Any) -> Snapshot:
        """A copy of the values and their `swarm`, which later changes do not reach."""
        values = self.values() | other
        return Snapshot(**values, swarm=swarm_of(values))

    def pin_present(self) -> None:
        """Keep the present results as a faint trace."""
        self.pin = {key: getattr(self, key) for key in PIN_KEYS}


KEYS = tuple(key for key in Settings.param if key != "name")
DEFAULTS = {key: Settings.param[key].default for key in KEYS}


def swarm_of(values: dict[str, Any]) -> sc.Swarm:
    chosen = (values[key] for key in SWARM_KEYS)
    return _swarm(*(tuple(value) if isinstance(value, list) else value for value in chosen))


_swarm = lru_cache(maxsize=256)(sc.Swarm)  # Every plot and control asks for it at every change.


def checked(key: str, value: Any) -> Any:
    """`value` in the form in which the setting keeps it, if it is within the setting's limits."""
    if key not in KEYS:
        raise TypeError(f"there is no setting {key!r}; the settings are {', '.join(KEYS)}")
    declared: Any = Settings.param[key]
    if isinstance(declared, param.Number):
        low, high = Settings.param[key].bounds  # type: ignore[attr-defined]
        return _number(key, value, low, high, whole=isinstance(declared, param.Integer))
    if isinstance(declared, param.Selector):
        if not (isinstance(value, str) and value in declared.objects):
            allowed = ", ".join(filter(None, declared.objects))
            raise ValueError(f"{key} must be one of {allowed}, not {reprlib.repr(value)}")
    elif key == "qualities":
        return _per_site(key, value, MIN_QUALITY, MAX_QUALITY)
    elif key == "discovery":
        return _number(key, value, 0, 1) if np.isscalar(value) else _per_site(key, value, 0, 1)
    elif key == "pin" and value is not None:
        if not isinstance(value, dict) or set(value) - set(PIN_KEYS):
            raise ValueError(f"pin must map some of {', '.join(PIN_KEYS)} to values, not {value!r}")
        value = {name: checked(name, value.get(name, DEFAULTS[name])) for name in PIN_KEYS}
        swarm_of(value)
    elif key == "scenario" and not isinstance(value, str):
        raise TypeError(f"scenario must be the name of a scenario, not {reprlib.repr(value)}")
    return value


def _number(key: str, value: Any, low: float, high: float, whole: bool = False) -> float:
    wanted = f"{key} must be a {'whole ' * whole}number from {low:,} to {high:,}"
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{wanted}, not {reprlib.repr(value)}")
    number: Any = value
    if not low <= number <= high or (whole and number != math.floor(number)):
        raise ValueError(f"{wanted}, not {str(value).removesuffix('.0')}")
    return int(number) if whole else float(number) + 0.0


def _per_site(key: str, values: Any, low: float, high: float) -> tuple[float, ...]:
    wanted = f"{key} must list {MIN_SITES} to {MAX_SITES} numbers"
    if isinstance(values, str) or not np.iterable(values):
        raise TypeError(f"{wanted}, not {reprlib.repr(values)}")
    listed = list(values)
    if not MIN_SITES <= len(listed) <= MAX_SITES:
        raise ValueError(f"{wanted}, not {len(listed)}")
    name = "quality" if key == "qualities" else key
    return tuple(_number(f"site {i}'s {name}", v, low, high) for i, v in enumerate(listed, 1))
