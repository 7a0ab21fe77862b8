"""The parameters of a swarm."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial, wraps
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats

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
    "qualities": ("q", "k", "sites"),
    "discovery": ("pi", "π"),
    "rule=stop_signals(β)": ("beta", "β", "stop"),
}

Rule = Callable[["Swarm", Floats], ArrayLike]
_Class = TypeVar("_Class", bound=type)


def _check_names(names: Iterable[str]) -> None:
    known = Swarm.__match_args__
    for name in names:
        if name not in known:
            from difflib import get_close_matches

            meant = {word: right for right, words in _OTHER_NAMES.items() for word in words}
            meant |= {right: right for right in known}
            close = get_close_matches(name.lower(), meant, 1, cutoff=0.7)
            hint = f"did you mean {meant[close[0]]!r}? " if close else ""
            raise TypeError(f"Swarm has no {name!r}: {hint}It takes {', '.join(known)}")


def _suggesting_names(cls: _Class) -> _Class:
    """Have a dataclass answer an unknown keyword with the one that was probably meant."""
    generated = vars(cls)["__init__"]

    @wraps(generated)
    def __init__(self: Any, *values: Any, **named: Any) -> None:
        _check_names(named)
        generated(self, *values, **named)

    cls.__init__ = __init__  # type: ignore[misc]
    return cls


@_suggesting_names
@dataclass(frozen=True, repr=False)
class Swarm:
    """A swarm and the sites that it chooses between.

    Parameters
    ----------
    lam : interdependence λ, 0 to 1: the chance that a passive bee copies instead of searching.
    mu : μ, 0 to 1: how far the length of a dance ignores the quality of its site.
    sigma : σ, 0 to 5: the noise in a bee's judgement of quality.
    n : the number of bees, 1 to 10⁹.
    qualities : q, one for each of 1 to 50 sites, each from 10⁻⁶ to 10⁶, in any order.
    discovery : π, the chance in one step that a search finds a site. One number, or one for each
        site; each is 0 or at least 10⁻¹², and they sum to at most 1.
    q0 : the scale of the simplified model's stop rates, none of which may exceed 1.
    model : "simplified" (Galla 2010) or "les" (List, Elsholtz and Seeley 2009), for which
        "original" is another name.
    rule : a function `rule(swarm, shares)` that takes the place of the simplified model's rule;
        see `paper_rule`. The other parameters then do only what the rule makes of them.
    """

    lam: float = 0.8
    mu: float = 0.0
    sigma: float = 0.0
    n: int = 400
    qualities: Sequence[float] = (3, 5, 7, 9, 10)
    discovery: float | Sequence[float] = 0.05
    q0: float = 0.1
    model: str = "simplified"
    rule: "Rule | None" = field(default=None, hash=False)  # Not every callable has a hash.

    def __post_init__(self) -> None:
        qualities = check.numbers("qualities", self.qualities, 1e-6, 1e6)
        if not 1 <= len(qualities) <= MAX_SITES:
            raise ValueError(f"qualities must list 1 to {MAX_SITES} sites, not {len(qualities)}")
        discovery = check.numbers("discovery", self.discovery, 0, 1).tolist()
        per_site = np.ndim(self.discovery) > 0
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
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.rule is not None:
            from ._rule import check_rule  # That module is built on this one.

            check_rule(self)
        self._check_probabilities()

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
        return replace(self, **changes)

    def _check_probabilities(self) -> None:
        chances = discovery_chances(self)
        if (rare := chances[(chances > 0) & (chances < _RAREST)]).size:
            raise ValueError(f"discovery must be 0 or at least {_RAREST:g}, not {rare[0]}")
        total = math.fsum(chances)
        if total > 1 + _ROUNDING:
            raise ValueError(
                f"discovery must sum to at most 1 over the {self.k} sites, not {total:.13g} "
                f"(discovery={self.discovery})"
            )
        if self.model == "simplified" and not self.own_rule:
            rates = stop_rates(self, self.mu).max(axis=-1)
            if rates.max() > 1 + _ROUNDING:
                site = int(rates.argmax())
                raise ValueError(
                    f"the stop rate of site {site + 1} must be at most 1, not {rates[site]:.6g}: "
                    f"raise its entry in qualities ({self.qualities[site]:g}), or lower "
                    f"q0 ({self.q0:g}) or sigma ({self.sigma:g})"
                )

    @property
    def k(self) -> int:
        """The number of sites."""
        return len(self.qualities)

    @property
    def best(self) -> int:
        """The number, from 1, of the site of highest quality; the first of them if several tie."""
        return int(np.argmax(self.qualities)) + 1

    @property
    def own_rule(self) -> bool:
        """Whether the rule is the user's own, and so may answer differently the next time.

        Results for such a swarm must not be cached: the rule may read a global that changes.
        """
        if self.rule is None:
            return False
        from ._rule import stop_strength

        return stop_strength(self.rule) is None


def _short(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_short, value))}{',' * (len(value) == 1)})"
    return repr(value).removesuffix(".0")


def rule_name(rule: Any) -> str:
    """What to call a rule in a message."""
    if isinstance(rule, partial):
        return f"partial({rule_name(rule.func)})"
    if hasattr(rule, "__name__"):
        return str(rule.__name__)
    described = repr(rule)
    return described if len(described) <= 60 and "0x" not in described else type(rule).__name__


def checked_swarm(swarm: Any) -> Swarm:
    if not isinstance(swarm, Swarm):
        raise TypeError(f"swarm must be a Swarm, not {swarm!r}")
    return swarm


def discovery_chances(swarm: Swarm) -> Floats:
    """π for each site, shape (k,)."""
    return np.full(swarm.k, swarm.discovery, dtype=np.float64)


def copies(swarm: Swarm) -> int:
    """How many formal copies stand for each site."""
    return COPIES if swarm.model == "simplified" and swarm.sigma > 0 and swarm.rule is None else 1


def stop_rates(swarm: Swarm, mu: float | Floats) -> Floats:
    """The simplified model's r = q0 [μ/K + (1−μ)/q] exp(−σz), shape (*mu.shape, k, copies)."""
    qualities = np.array(swarm.qualities)
    mus = np.asarray(mu)[..., None]
    rates = swarm.q0 * (mus / qualities.max() + (1 - mus) / qualities)
    offsets = COPY_OFFSETS if copies(swarm) > 1 else np.zeros(1)
    return rates[..., None] * np.exp(-swarm.sigma * offsets)
