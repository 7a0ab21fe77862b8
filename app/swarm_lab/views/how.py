"""How it works: the model bee by bee, with a guide in five parts."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import swarm_core as sc
from swarm_core.model.rates import dance_lengths

from ..charts.chart import Key
from ..models.headline import HeadlineModel
from ..models.how import ALONE, FLIGHT_SECONDS, LAST, SLIDERS, HowItWorksModel, Step
from ..models.live import site_table
from ..models.run import Frame
from ..models.scouts import NO_CHOICE
from ..plots import live as live_plots
from ..plots.style import COLOURS
from ..runtime.screen import Item
from ..state.settings import SYMBOLS
from ..text import changes, equations, how
from ..text.left_out import left_out
from ..text.verdict import percent, standing
from ..ui import controls
from ..ui.animated_view import AnimatedView
from ..ui.meadow import meadow_item
from ..ui.plot import About, Plot


def _rule_rows(swarm: sc.Swarm) -> list[dict[str, Any]]:
    """The three sentences, with bars that show what λ does to the first and μ to the second."""
    rows: list[dict[str, Any]] = [
        {"heading": heading, "sentence": how.unbroken(sentence), "bars": []}
        for heading, sentence in how.rule(swarm)
    ]
    if swarm.n > 1:
        rows[0]["bars"] = [
            [1 - swarm.lam, f"{percent(1 - swarm.lam)} search", "var(--ink)"],
            [swarm.lam, f"{percent(swarm.lam)} watch another", "var(--accent)"],
        ]
    lengths = dance_lengths(swarm).tolist()
    bars = [
        [length / max(lengths), how.briefly(length), COLOURS[site]]
        for site, length in enumerate(lengths, 1)
    ]
    rows[1] |= {"bars": bars, "upright": True, "legend": "A finder's average dance, in steps"}
    return rows


class HowItWorks(AnimatedView):
    """The swarm in its meadow, slow enough to follow one bee. `part` runs from 1 to 5."""

    _model: HowItWorksModel
    #: On a dashboard, the visitor's own λ and μ, while the parts have borrowed those sliders.
    _hers: Mapping[str, float] = {}

    def _make_model(self) -> HowItWorksModel:
        self.settings.follow(self._give_back)
        return HowItWorksModel(self.settings)

    def _declare(self) -> dict[str, Plot]:
        of = self._of_frame
        return {
            "meadow": Plot(
                "A swarm looks for a home",
                live_plots.GATHERING,
                of(live_plots.gathering),
                of(site_table),
                key=self._key,
                note=of(self._note, ""),
                sites=False,
                about=self._about,
                alt=of(lambda frame: how.census(frame.swarm, frame.scene.scouts), ""),
                display=of(self._meadow, []),
                moving=lambda frame: self._meadow(frame)[0],
                on_act=self._act,
            )
        }

    def _note(self, frame: Frame) -> str:
        change = changes.so_far(self.settings.timeline, frame.time)
        drawn = how.who_is_drawn(frame.scene.scouts)
        borrowing = how.BORROWING if self.stage.in_dashboard and self.part != ALONE else ""
        return changes.joined(drawn, borrowing, change, left_out(self.settings, "update"))

    def _key(self) -> list[Key]:
        if not self.swarm.solvable or self.part == ALONE:
            return []
        return [
            Key("dotted", "Searched"),
            Key("line", "Followed a dancer", COLOURS[self._now.best]),
        ]

    def _headline(self, theory: HeadlineModel) -> str | None:
        if self._model.warming:
            return "The bees are warming up, which is slow on a first start. They will fly soon."
        if (frame := self._model.frame) is None or frame.swarm.n == 1:
            return how.QUESTION
        shares, playing = frame.scene.scouts.fractions, self._model.playing
        return standing(frame.swarm, shares, frame.time, frame.swarm.n, "", self.criterion, playing)

    def _about(self) -> About:
        swarm = self._model.swarm
        return About(
            f"{how.MEADOW} At the slow pace, time waits while the ringed bee flies.",
            "Click on any bee to follow her.",
            equations.neighbours(swarm, str(swarm.n)),
        )

    def _meadow(self, frame: Frame) -> list[Item]:
        model, focus = self._model, self._model.focus
        step: Step = frame.scene
        scene: dict[str, Any] = {"moment": frame.time, "paused": not model.playing, "focus": focus}
        if model.slow:
            began = np.flatnonzero((step.guides != NO_CHOICE) & (step.scouts.states > 0))
            guides = dict(zip(began.tolist(), step.guides[began].tolist(), strict=True))
            scene |= {"guides": guides, "seconds": FLIGHT_SECONDS}
        if focus is not None and frame.time:
            scene["caption"] = how.caption(frame.swarm, step, focus)
            if step.deed(focus) == "misses":
                scene |= {"misses": {focus: int(step.guides[focus])}, "seconds": model.wait - 0.2}
        item = meadow_item(frame, **scene)
        autoplay = self.part if self.stage.in_dashboard and model.active else None
        return [item | {"pickable": frame.swarm.n > 1, "autoplay": autoplay}]

    def _turning(self) -> Item:
        back = controls.button(
            "turn_back",
            "Back",
            value=self.part - 1,
            disabled="This is the first part." * (self.part == 1),
        )
        onward: Item | None = controls.button("turn", "Next", value=self.part + 1, primary=True)
        if self.part == LAST:
            leave = controls.button("turn", "Open the dashboard", value=LAST + 1, primary=True)
            onward = leave if self.stage.in_dashboard else None
        return controls.group(
            "turning", [controls.words("place", f"Part {self.part} of {LAST}"), back, onward]
        )

    def _restoring(self) -> Item | None:
        """A way back to the sliders of which a part speaks."""
        wanted = SLIDERS[self.part]
        if self.part in (ALONE, LAST) or all(getattr(self, k) == v for k, v in wanted.items()):
            return None
        values = " and ".join(f"{SYMBOLS[key]} = {value:g}" for key, value in wanted.items())
        return controls.button("turn_here", f"Set {values}", value=self.part)

    def _rule(self, frame: Frame) -> Item:
        if not self.swarm.solvable:
            return controls.words("own_rule", how.OWN_RULE)
        focus = self._model.focus
        lit = how.SENTENCE[frame.scene.deed(focus)] if focus is not None and frame.time else None
        return {"kind": "rule", "key": "rule", "rows": _rule_rows(self._model.swarm), "lit": lit}

    def _player_items(self) -> list[Item]:
        model, part = self._model, how.PARTS[self.part]
        transport, *_, clock = super()._player_items()
        following = "Follow a bee" if model.focus is None else "Stop following"
        pacing = [
            controls.control(self.settings, "pace", kind="choices"),
            controls.button(
                "following", following, value=model.focus is None, help="Or click on any bee."
            ),
        ]
        guide = [
            self._turning(),
            controls.words("heading", part.title, tag="h3", live=True),
            controls.words("spoken" if self.present else "story", how.unbroken(part.story)),
            controls.group("trying", [controls.words("attempt", part.attempt), self._restoring()])
            if all(map(self.stage.lets_set, part.sliders))
            else None,
            transport,
            controls.group("pacing", pacing),
            self._rule(model.frame) if model.frame else None,
        ]
        return [controls.group("guide", guide), clock | {"wait": round(1000 * model.wait)}]

    def _act(self, key: str, value: Any) -> None:
        if key.startswith("turn"):
            self._turn(int(value))
        elif key == "follow":
            self._follow_bee(int(value))
        elif key == "following":
            self._follow_bee(self._model.next_to_move() if value else None)
        else:
            super()._act(key, value)

    def _turn(self, part: int) -> None:
        if part == LAST + 1:
            self.change(view="decision", present="")
        else:
            if self.stage.in_dashboard:
                self._hers = self._hers or {"lam": self.lam, "mu": self.mu}
            self.change(part=part, pace="slow", **SLIDERS.get(part, {}))
            self.reset()

    def _give_back(self, *events: Any) -> None:
        if self._hers and "view" in (changed := {event.name for event in events}):
            hers, self._hers = self._hers, {}
            self.settings.change(**{key: hers[key] for key in hers.keys() - changed})

    def _begin_again(self) -> None:
        self._hers = {}
        super()._begin_again()

    def _follow_bee(self, bee: int | None) -> None:
        self._model.followed = bee
        if bee is not None:
            self.pace = "slow"
        self.stage.refresh()
