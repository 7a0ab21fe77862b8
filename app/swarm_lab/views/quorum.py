"""Leaving at a quorum: speed against accuracy."""

from typing import Any

import numpy as np

from swarm_core.measures.quorum import bees_needed

from ..charts.chart import Key, Picture
from ..models.headline import HeadlineModel
from ..models.quorum import FEW_RUNS, QuorumModel, Tradeoff
from ..plots import quorum
from ..plots.style import COLOURS
from ..runtime.screen import Item
from ..text import changes
from ..text.mathml import mathml
from ..text.names import called
from ..text.verdict import percent
from ..ui import controls
from ..ui.plot import About, Plot
from ..ui.stage import OWN, Controls
from ..ui.view import View

_QUORUM = f"{OWN}quorum"


def _counted(count: float, thing: str) -> str:
    return f"{count:,.0f} {thing}{'s' * (round(count) != 1)}"


class Quorum(View[QuorumModel]):
    """How soon and how well a swarm chooses, if it leaves once one site has enough bees."""

    _model_type = QuorumModel
    _predicted = False
    _default_controls = ("quorum", "lam", "n")

    @property
    def _found(self) -> Tradeoff | None:
        return self._model.results.get("simulation")

    @property
    def _bees(self) -> int:
        return int(bees_needed(self.quorum, self.n))

    def _declare(self) -> dict[str, Plot]:
        m = self._model
        return {
            "quorum": Plot(
                "Speed against accuracy", quorum.CURVE,
                self._curve,
                m.table, self._curve_key, self._curve_notes, about=self._about_curve,
                alt=self._curve_alt, sites=False,
            ),
            "choices": Plot(
                "Where the swarms went", quorum.CHOICES,
                lambda: quorum.choices(self.quorum, self._found), m.choices_table,
                lambda: [Key("line", "This quorum"), Key("shade", "Undecided", COLOURS[0])],
                self._undecided, on_tap=self._tapped, taps=("quorum",), about=self._about_choices,
                alt=self._choices_alt,
            ),
        }  # fmt: skip

    def _curve(self) -> Picture:
        asked = self.settings.timeline, self.horizon, self.quorum
        return quorum.curve(*asked, self._found, self._model.pinned)

    def _tapped(self, share: float, _: float) -> None:
        self.change(quorum=min(max(round(share, 2), 0.05), 1))

    # Controls.

    def _sliders(self) -> Controls:
        return Controls(self._own_items, self._use_own)

    def _own_items(self) -> list[Item | None]:
        if not (self._stage.in_dashboard or "quorum" in self._controls):
            return []
        size = f"{self._bees:,} of the {self.n:,} bees ({100 * self.quorum:.4g}%) at one site."
        return [controls.control(self.settings, "quorum") | {"key": _QUORUM, "help": size}]

    def _control_items(self) -> list[Item | None]:
        others = [item for item in super()._control_items() if item and item["key"] != "quorum"]
        return [*sorted(others, key=lambda item: item["key"] != _QUORUM)]

    def _use_own(self, key: str, value: Any) -> None:
        if key == _QUORUM:
            controls.apply(self.settings, "quorum", value)

    # Words.

    def _headline(self, theory: HeadlineModel) -> str:
        found = self._found
        needing = f"With a quorum of {_counted(self._bees, 'bee')} ({100 * self.quorum:.4g}%)"
        if found is None:
            return "This swarm cannot be simulated." if self._model.refusal else f"{needing}…"
        at = found.index(self.quorum)
        decided, time = found.decided[at], found.time.value[at]
        within = f"within {found.horizon:,} steps"
        if not decided:
            return f"{needing}, none of {_counted(found.runs, 'run')} decides {within}."
        when = f"after a median of {_counted(time, 'step')}" if time else "mostly at once"
        some = f"{decided:,} of {_counted(found.runs, 'run')} decide{'s' * int(decided == 1)}"
        ranked = [span.swarm.qualities for span in found.timeline.spans(found.horizon)]
        best = "the best site" if len(set(ranked)) == 1 else "the site that is then the best"
        if not np.ptp(ranked, axis=1).any():
            return f"{needing}, {some} {within}, {when}.\nAll the sites are equally good."
        if decided < FEW_RUNS:
            right = round(found.accuracy.value[at] * decided)
            return f"{needing}, {some} {within}, {when}; {best} gets {right} of them."
        right = percent(found.accuracy.value[at])
        if decided == found.runs:
            return f"{needing}, {right} of the runs choose {best}, {when}."
        return f"{needing}, {some} {within}; {right} of those choose {best}, {when}."

    def _undecided(self) -> str:
        if (found := self._found) is None:
            return ""
        waiting = found.choices[found.index(self.quorum), 0]
        return f"Undecided at step {found.horizon:,}: {waiting:,} of {_counted(found.runs, 'run')}."

    def _curve_key(self) -> list[Key]:
        colour = quorum.curve_colour(self.settings.timeline, self.horizon)
        return [
            Key("dots", "Quorums, 95% bars", colour),
            Key("dashed", f"Over {1 - quorum.NEARLY_ALL:.0%} undecided", colour),
        ]

    def _curve_notes(self) -> str:
        unseen = changes.unseen(self.settings.timeline, self.horizon)
        return changes.joined(self._curve_note(), unseen)

    def _curve_note(self) -> str:
        if (found := self._found) is None:
            return ""
        at = found.index(self.quorum)
        if found.time.value[at] < 1:
            return "Most runs have this quorum at the start, and are drawn at step 1."
        if not found.decided[at]:
            return "No marker: no run reaches this quorum in time."
        if found.choices[at, 0]:
            return f"The marker leaves out {_counted(found.choices[at, 0], 'undecided run')}."
        return f"{_counted(found.runs, 'run')}, each judged at every quorum."

    def _curve_alt(self) -> str:
        shown = "The share of runs that choose the best site, against the time that they take."
        if (found := self._found) is None or not found.decided[at := found.index(self.quorum)]:
            return f"{shown} {self._undecided()}"
        return (
            f"{shown} At this quorum it is {percent(found.accuracy.value[at])}, after a median of "
            f"{_counted(found.time.value[at], 'step')}. {self._undecided()}"
        )

    def _choices_alt(self) -> str:
        shown = "The share of runs that leave for each site, against the quorum."
        if (found := self._found) is None:
            return shown
        counts = found.choices[found.index(self.quorum)]
        gone = [
            f"{called(found.swarm, site)}: {count:,}"
            for site, count in enumerate(counts)
            if site and count
        ]
        return f"{shown} At this quorum, {', '.join(gone) or 'none leaves'}. {self._undecided()}"

    def _about_curve(self) -> About:
        return About(
            "A real swarm does not wait for the dancers to agree: it leaves once enough scouts are "
            "at one site. Each point is one quorum. Further right is slower, and higher is more "
            "often right. Both count only the runs that decide before the time horizon, so the "
            "dashed part flatters a high quorum.",
            "Find the lowest quorum that is right nine times in ten. Then raise N: does a large "
            "swarm need as high a share?",
            mathml(
                rf"\text{{leave when }} n_\alpha \ge {self._bees} \text{{ and }} "
                r"n_\alpha > n_\gamma \text{ for every other site } \gamma"
            ),
        )

    def _about_choices(self) -> About:
        return About(
            "What became of every run, at each quorum. A low quorum is met in the first rush, "
            "before quality has had time to tell. A high one may never be met: the grey runs were "
            "still waiting at the time horizon.",
            "Click to set the quorum. Then lower λ, and watch the grey spread to lower quorums.",
            mathml(
                r"\text{share for site } \alpha = \frac{\text{runs in which } n_\alpha "
                rf"\text{{ is the first to reach }} {self._bees}}}{{\text{{all runs}}}}"
            ),
        )
