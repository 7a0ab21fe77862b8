"""The parameters of a swarm."""

import math
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import wraps
from typing import Any, TypeVar

import numpy as np

from .._support import checks as check
from .._support.checks import Floats
from .names import by_name, checked_names, labelled
from .rules import (
    Parameters,
    Rule,
    discovery_chances,
    paper_terms,
    rule_name,
    stop_rates,
    stop_signals,
    stop_strength,
)

MAX_SITES = 50
COPIES = 5
#: How far each copy of a site is misjudged, in units of σ: the normal quantiles at 0.1, 0.3, ...
COPY_OFFSETS = np.array(
    [-1.2815515655446004, -0.5244005127080409, 0.0, 0.5244005127080407, 1.2815515655446004]
)
_ROUNDING = 1e-12
_RAREST = 1e-12  # The exact law drops weights that would matter for a site rarer than this.
#: Words that a reader of the paper or of the dashboard may try for an argument.
_OTHER_NAMES = {
    "lam": ("lambda", "lambda_", "lamda", "lmbda", "l", "λ", "interdependence"),
    "mu": ("μ", "blindness"),
    "sigma": ("σ", "noise"),
    "n": ("bees", "size", "n_bees", "num_bees"),
    "qualities": ("q", "quality", "k", "sites"),
    "names": ("name", "labels"),
    "discovery": ("pi", "π"),
    "rule=stop_signals(β)": ("beta", "β", "stop"),
}

_Class = TypeVar("_Class", bound=type)


def _check_keywords(names: Iterable[str]) -> None:
    known = Swarm.__match_args__
    for name in names:
        if name not in known:
            from difflib import get_close_matches

            meant = {word: right for right, words in _OTHER_NAMES.items() for word in words}
            meant |= {right: right for right in known}
            close = get_close_matches(name.lower(), meant, 1, cutoff=0.7)
            hint = f"did you mean {meant[close[0]]!r}? " if close else ""
            raise TypeError(f"Swarm has no {name!r}: {hint}It takes {', '.join(known)}")


def _suggesting_keywords(cls: _Class) -> _Class:
    """Have a dataclass answer an unknown keyword with the one that was probably meant."""
    generated = vars(cls)["__init__"]

    @wraps(generated)
    def __init__(self: Any, *values: Any, **named: Any) -> None:
        _check_keywords(named)
        generated(self, *values, **named)

    cls.__init__ = __init__  # type: ignore[misc]
    return cls


@_suggesting_keywords
@dataclass(frozen=True, repr=False)
class Swarm(Parameters):
    """A swarm and the sites that it chooses between.

    Parameters
    ----------
    lam : interdependence λ, 0 to 1: the chance that a passive bee copies instead of searching.
    mu : μ, 0 to 1: how far the length of a dance ignores the quality of its site.
    sigma : σ, 0 to 5: the noise in a bee's judgement of quality.
    n : the number of bees, 1 to 10⁹.
    qualities : q, one for each of 1 to 50 sites, each from 10⁻⁶ to 10⁶, in any order. A dict or
        a pandas Series gives the sites' names too.
    discovery : π, the chance in one step that a search finds a site. One number, or one for each
        site; each is 0 or at least 10⁻¹², and they sum to at most 1.
    q0 : the scale of the simplified model's stop rates, none of which may exceed 1.
    model : "simplified" (Galla 2010) or "les" (List, Elsholtz and Seeley 2009), for which
        "original" is another name.
    rule : a function `rule(swarm, shares)` that takes the place of the simplified model's rule;
        see `paper_rule`. The other parameters then do only what the rule makes of them.
    names : what the sites are called, or None.
    """

    lam: float = 0.8
    mu: float = 0.0
    sigma: float = 0.0
    n: int = 400
    qualities: Sequence[float] = (3, 5, 7, 9, 10)
    discovery: float | Sequence[float] = 0.05
    q0: float = 0.1
    model: str = "simplified"
    rule: Rule | None = None
    names: Sequence[str] | None = None

    def __post_init__(self) -> None:
        labels, values = labelled(self.qualities)
        qualities = check.numbers("qualities", values, 1e-6, 1e6)
        if not 1 <= len(qualities) <= MAX_SITES:
            raise ValueError(f"qualities must list 1 to {MAX_SITES} sites, not {len(qualities)}")
        names = (labels or labelled(self.discovery)[0]) if self.names is None else self.names
        if names is not None:
            names = checked_names(names, len(qualities))
        if labels and labels != names:
            qualities = np.array(by_name("qualities", self.qualities, names), dtype=np.float64)
        values = by_name("discovery", self.discovery, names)
        discovery = check.numbers("discovery", values, 0, 1).tolist()
        per_site = np.ndim(values) > 0
        if per_site and len(discovery) != len(qualities):
            raise ValueError(
                f"discovery must be one number or one for each of the {len(qualities)} sites, "
                f"not {len(discovery)} numbers"
            )
        model = check.choice("model", self.model, ("original", "simplified", "les"))
        checked = {
            "lam": check.number("lam", self.lam, 0, 1),
            "mu": check.number("mu", self.mu, 0, 1),
            "sigma": check.number("sigma", self.sigma, 0, 5),
            "n": check.whole("n", self.n, 1, 10**9),
            "qualities": tuple(qualities.tolist()),
            "discovery": tuple(discovery) if per_site else discovery[0],
            "q0": check.number("q0", self.q0, 1e-9, 1e6),
            "model": "les" if model == "original" else model,
            "names": names,
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.rule is not None:
            _check_rule(self)
        self._check_probabilities()

    def __hash__(self) -> int:
        """The rule counts, since a `DynamicMap` tells its arguments apart by hash alone."""
        try:
            rule = hash(self.rule)
        except TypeError:  # Not every callable has a hash.
            rule = hash(repr(self.rule))
        return hash((rule, *(getattr(self, key) for key in self.__match_args__ if key != "rule")))

    def __repr__(self) -> str:
        """The call that makes this swarm: λ, μ and N, and whatever else is not the default."""
        shown = [
            f"{each.name}={rule_name(value) if each.name == 'rule' else _short(value)}"
            for each in fields(self)
            if (value := getattr(self, each.name)) != each.default
            or each.name in ("lam", "mu", "n")
        ]
        return f"{type(self).__name__}({', '.join(shown)})"

    def replace(self, **changes: Any) -> "Swarm":
        """A checked copy with some parameters changed, as in `swarm.replace(lam=0.3)`."""
        if labelled(changes.get("qualities"))[0]:
            changes.setdefault("names", None)  # They come with the qualities.
        return replace(self, **changes)

    def label(self, site: int, unnamed: str = "Site") -> str:
        """What to call the site of this number, from 1: its name, or else "Site 3"."""
        return self.names[site - 1] if self.names else f"{unnamed} {site}"

    def _check_probabilities(self) -> None:
        chances = discovery_chances(self).tolist()
        if rare := [chance for chance in chances if 0 < chance < _RAREST]:
            raise ValueError(f"discovery must be 0 or at least {_RAREST:g}, not {rare[0]}")
        total = math.fsum(chances)
        if total > 1 + _ROUNDING:
            raise ValueError(
                f"discovery must sum to at most 1 over the {self.k} sites, not {total:.13g} "
                f"(discovery={self.discovery})"
            )
        if self.model == "simplified" and not self.own_rule:
            rates = self.copy_stop_rates()[:, 0]  # The first copy is judged the most harshly.
            if rates[site := int(rates.argmax())] > 1 + _ROUNDING:
                raise ValueError(
                    f"the stop rate of {self.label(site + 1, 'site')} must be at most 1, not "
                    f"{rates[site]:.6g}: raise its entry in qualities "
                    f"({self.qualities[site]:g}), or lower q0 ({self.q0:g}) "
                    f"or sigma ({self.sigma:g})"
                )

    @property
    def best(self) -> int:
        """The number, from 1, of the site of highest quality; the first of them if several tie."""
        return int(np.argmax(self.qualities)) + 1

    @property
    def ranking(self) -> tuple[int, ...]:
        """The sites' numbers from the best to the worst; those that tie keep their order."""
        return tuple(sorted(range(1, self.k + 1), key=lambda site: -self.qualities[site - 1]))

    @property
    def own_rule(self) -> bool:
        """Whether the rule is the user's own, and so may answer differently the next time.

        Results for such a swarm must not be cached: the rule may read a global that changes.
        """
        return self.beta is None

    @property
    def cacheable(self) -> bool:
        """Whether its results may be kept. It is then also simulated wholly in compiled code."""
        return not self.own_rule

    @property
    def solvable(self) -> bool:
        """Whether formulas give its one long run and its field; a rule's must be searched for."""
        return self.rule is None

    @property
    def has_exact_law(self) -> bool:
        """Whether it has the stationary law that `marginals` sums for up to `EXACT_LIMIT` bees."""
        return self.solvable and self.lam < 1

    @property
    def timed(self) -> bool:
        """Whether dances are timed when they begin, as in LES, so that all goes in whole steps."""
        return self.model == "les"

    @property
    def quick(self) -> bool:
        """Whether its long run, and its path over 20,000 steps, take little enough to wait for.

        Each step of LES's path sums, for each site, over dances of up to about K e^(9σ) steps.
        """
        terms = self.k * max(self.qualities) * math.exp(9 * self.sigma) if self.timed else 0
        return self.solvable and terms <= 5000

    def update_for(self, wanted: str) -> str:
        """The `update` that is wanted, if this swarm has it, and otherwise the parallel one."""
        return "parallel" if self.timed else wanted

    def any_size(self) -> "Swarm":
        """One key for all the swarms with this one's infinite limit. An own rule may read n."""
        return self if self.own_rule else self.replace(n=1)

    @property
    def beta(self) -> float | None:
        """The strength of its stop signals, which is 0 if it has none; None for an own rule."""
        return 0.0 if self.rule is None else stop_strength(self.rule)

    @property
    def copies(self) -> int:
        """How many formal copies stand for each site."""
        return COPIES if self.model == "simplified" and self.sigma > 0 and self.rule is None else 1

    def copy_stop_rates(self, mu: float | Floats | None = None) -> Floats:
        """The simplified model's r exp(−σz) for each copy, shape (*mu.shape, k, copies)."""
        rates = stop_rates(self, mu)[..., None]
        return rates * np.exp(-self.sigma * COPY_OFFSETS) if self.copies > 1 else rates


def _short(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_short, value))}{',' * (len(value) == 1)})"
    return repr(value).removesuffix(".0")


def checked_swarm(swarm: Any) -> Swarm:
    if not isinstance(swarm, Swarm):
        raise TypeError(f"swarm must be a Swarm, not {swarm!r}")
    return swarm


def _check_rule(swarm: Swarm) -> None:
    """Refuse a `rule` argument that can never work. The rule is not called."""
    rule: Any = swarm.rule
    if rule is stop_signals:
        raise TypeError("rule must be stop_signals(β), with a strength such as 0.002")
    if not callable(rule):
        raise TypeError(
            f"rule must be a function of (swarm, shares), or None, not {reprlib.repr(rule)}"
        )
    if swarm.model == "les":
        raise ValueError(
            f"model='les' cannot serve the rule {rule_name(rule)}, since a rule does not know how "
            "long a bee has danced: use model='simplified', or rule=None"
        )
    if stop_strength(rule) is not None:
        paper_terms(swarm)


def refuse_rule(swarm: Swarm, what: str, remedy: str = "use rule=None") -> None:
    """For whatever knows only the built-in models, so that it never ignores a rule."""
    if swarm.rule is not None:
        raise ValueError(f"{what} cannot serve the rule {rule_name(swarm.rule)}: {remedy}")
