"""What the website has of the dashboard: for each tab its opening, and then its scenarios."""

from dataclasses import dataclass
from typing import Any

from ..models.how import SLIDERS
from ..state.scenarios import SCENARIOS
from ..state.tabs import HOMES
from ..text.how import PARTS
from .running import Plan


@dataclass(frozen=True)
class Choice:
    title: str
    advice: str
    plans: list[Plan]


def _view(plots: str, settings: str = "", **sliders: Any) -> Plan:
    """The view that holds the first of `plots`, with the others beside it."""
    first, *beside = plots.split()
    made = f"swarm_lab.{HOMES[first][1]}(controls=[], {settings})"
    return Plan(
        f"import swarm_lab.course\n{made}", sliders, beside=beside, kept=("turn", "turn_back")
    )


_TENTHS = [tenth / 10 for tenth in range(10)]
_LAMS = [0, 0.2, 0.5, 0.8, 0.9, 0.99]
#: A line about each tab, and its views.
OPENINGS: dict[str, tuple[str, list[Plan]]] = {
    "how": ("Follow one scout, and then the whole swarm.", []),
    "decision": ("The race between the sites, and how it ends.", [
        _view(
            "trajectories stationary fluctuations",
            lam=_LAMS, mu=[0, 0.5, 0.9, 1], sigma=[0, 0.5, 1], n=[20, 400, 2500],
        ),
        _view("lattice", lam=[0.1, 0.8, 0.99]),
    ]),
    "phase": ("Every λ and μ at once.", [
        _view("phase", lam=[*_TENTHS, 0.99], mu=[*_TENTHS, 1], colour=None)
    ]),
    "wins": ("How often the best site leads.", [
        _view("wins condorcet deadline", lam=[0, 0.4, 0.8, 0.98], mu=[0, 0.9, 1], n=[20, 100, 400])
    ]),
    "space": ("Bees who see only their neighbours.", [
        _view("agents", lam=[0.8, 0.99], start=["passive", "random"])
    ]),
    "networks": ("Who listens to whom.", [_view("network", lam=[0.5, 0.8, 0.99], graph=None)]),
    "live": ("One swarm, step by step.", [_view("live", lam=[0, 0.5, 0.8, 0.99], mu=[0, 0.9, 1])]),
    "signals": ("How a swarm breaks a tie.", [
        _view("signals", stop=[0, 0.0004, 0.0006, 0.001, 0.002, 0.005], n=[100, 400, 10_000])
    ]),
    "quorum": ("When to leave: fast, or right?", [
        _view("quorum", quorum=_TENTHS[2:], lam=[0.2, 0.5, 0.8, 0.95], n=[100, 400])
    ]),
    "data": ("Do these simulated ants copy each other?", [
        _view("counts", 'data=swarm_lab.course.mystery("ants")')
    ]),
}  # fmt: skip
#: For each scenario, the plots and the stops of which its advice speaks.
_ADVISED: dict[str, tuple[str, dict[str, Any]]] = {
    "fig1": ("stationary trajectories", {"model": None}),
    "fig2": ("trajectories", {"runs": [1, 5, 20, 250]}),
    "fig3": ("stationary", {"mu": [0, 0.5, 0.9]}),
    "fig4": ("phase", {"lam": [0, 0.1, *_LAMS[2:]], "mu": [0, 0.1, 0.5, 0.9, 1], "colour": None}),
    "fig5": ("fluctuations", {"lam": [0.4, 0.9], "n": [400, 2500]}),
    "fig6": ("wins condorcet", {"n": [400, 2500, 10_000, 10**6]}),
    "fig7": ("lattice", {"lam": [0.1, 0.9, 0.99]}),
    "fig8": ("agents", {"field": None, "bees_per_cell": [1]}),
    "fig9": ("agents", {"start": ["sparse", "passive"]}),
    "no_communication": ("trajectories", {"lam": _TENTHS}),
    "blind_copying": ("trajectories", {"mu": [0.9, 0.95, 1], "seed": [1, 2, 3, 4, 5, 6]}),
    "tiny_swarm": ("wins condorcet", {"n": [20, 50, 100, 200, 400]}),
    "near_tie": ("trajectories", {"lam": [0.5, 0.9, 0.98]}),
    "hard_to_find": ("trajectories", {"lam": [0.3, 0.6, 0.9]}),
    "flood": ("trajectories", {"lam": [0, 0.5, 0.8, 0.95]}),
    "late_find": ("trajectories", {"lam": [0, 0.5, 0.8, 0.95]}),
    "deadlock": ("signals", {"stop": [0, 0.0004, 0.0006, 0.001, 0.002, 0.005]}),
    "quorum": ("quorum", {"quorum": _TENTHS[2:]}),
}
_SIMULATED = "These are the simulated ants of lesson 11: three fed colonies, and three hungry."
_TRIED = {"lam": [0, 0.5, 0.8, 0.99], "mu": [0, 0.9, 1]}


def choices(tab: str) -> list[Choice]:
    if tab == "how":
        return [
            Choice(part.title, "", [_view(
                "meadow", f"part={number}, **{SLIDERS[number]}",
                **{key: _TRIED[key] for key in (_TRIED if number == len(PARTS) else part.sliders)},
            )])
            for number, part in PARTS.items()
        ]  # fmt: skip
    found = [Choice("The usual swarm", _SIMULATED * (tab == "data"), OPENINGS[tab][1])]
    for name, scenario in SCENARIOS.items():
        if scenario.settings.get("view", "decision") == tab:
            plan = _view(_ADVISED[name][0], f"scenario={name!r}", **_ADVISED[name][1])
            found.append(Choice(scenario.title, f"{scenario.notice} {scenario.attempt}", [plan]))
    return found
