"""One view with its headline and a few sliders, apart from any dashboard."""

from collections.abc import Sequence
from typing import Any

from ..models.animation import Animation
from ..models.headline import HeadlineModel
from ..runtime.screen import Form, Item, Screen, Sift, box
from ..state.declared import CHANGE_KEYS
from ..state.settings import TABS
from ..text import changes
from ..text.summary import pin_key, summary
from . import controls
from .card import Card, player_form
from .stage import OWN, Stage

_ALWAYS_STATED = ("sigma", "model", "start", "runs", "seed")


def headline_items(stage: Stage, theory: HeadlineModel) -> list[Item]:
    """The sentence on top, or what stands for it until it is revealed. A recording has both."""
    model, hidden = stage.model, stage.settings.verdict == "hidden"
    items = [controls.button("reveal", "What will happen? Reveal the answer")] * hidden
    if not hidden or stage.recorded is not None:
        playing = isinstance(model, Animation) and model.playing  # A reader must not recite frames.
        said = stage.headline(theory)
        stale = theory.stale or model.stale
        items.append(controls.words("headline", said, led=True, live=not playing, stale=stale))
    if missing := stage.left_out():
        items.append(controls.words("left_out", missing))
    return items


class Shown:
    """Some plots of a view, with its theory. `keys` are the settings that get a control."""

    def __init__(self, stage: Stage, plots: Sequence[str], keys: Sequence[str]) -> None:
        self.stage, self.plots, self.keys = stage, plots, keys
        self.theory = HeadlineModel(stage.settings)
        self.theory.param.watch(stage.refresh, "changed")

    def items(self) -> list[Item]:
        raise NotImplementedError

    def show(self, shown: bool) -> None:
        self.theory.active = shown and self.stage.predicted
        self.stage.show(self, shown)

    def close(self) -> None:
        self.theory.close()
        self.stage.model.close()

    def fixed(self) -> str:
        """The settings that have no control, in words."""
        stage, owner = self.stage, self.stage.owner
        used = [*stage.uses(), *stage.own_keys, *["rule"] * (owner.rule is not None)]
        acting = {key: getattr(owner, key) for key in used} | stage.exported()
        in_legend = ("qualities", "names") * any(stage.plots[p].sites for p in self.plots)
        moving = {*self.keys, *in_legend, *CHANGE_KEYS, "horizon", "part", "pace", "contest"}
        fixed = summary({k: v for k, v in acting.items() if k not in moving}, _ALWAYS_STATED)
        said = f"Fixed: {', '.join(fixed)}." if fixed and used else ""  # A fit fixes nothing.
        if acting.get("change_at") is not None:
            said = changes.joined(said, changes.planned(stage.settings.timeline))
        if stage.recorded is not None and isinstance(stage.model, Animation):
            said = f"These runs are recordings. {said}"
        return said

    def _act(self, key: str, value: Any) -> None:
        if key == "reveal":
            self.stage.settings.verdict = "shown"
        else:
            self.stage.use_control(key, value)


class Slide(Shown):
    """Each plot on its card, for a recording. `sift` has the last word on every item."""

    def __init__(
        self, screen: Screen, prefix: str, stage: Stage, plots: Sequence[str], keys: Sequence[str],
        sift: Sift,
    ) -> None:  # fmt: skip
        super().__init__(stage, plots, keys)
        with screen.section(prefix, sift):
            self._story = Form(screen, "story", self._story_items, self._act)
            self._sliders = Form(screen, "sliders", self._slider_items, self._act)
            self._fixed = Form(
                screen, "fixed", lambda: [controls.words("fixed", self.fixed())], self._act
            )
            self._cards = [Card(screen, stage, plot) for plot in plots]
            apart = stage.player and len(stage.plots) > 1
            self._player = player_form(screen, stage) if apart else None

    def items(self) -> list[Item]:
        cards = [card.item(f"place{place}") for place, card in enumerate(self._cards)]
        tab = next((tab for tab, plots in TABS.items() if self.plots[0] in plots), "extra")
        player = [self._player.item()] if self._player else []
        grid = box(
            "grid", [*player, *cards], "grid", tab, f"of{len(cards)}",
            "played" * bool(self._player), "alone" * (len(cards) == 1),
        )  # fmt: skip
        return [self._story.item(), grid, self._sliders.item(), self._fixed.item()]

    def _story_items(self) -> list[Item | None]:
        stage = self.stage
        coloured = any(stage.plots[plot].sites for plot in self.plots)
        pinned = pin_key(stage.settings.values()) * ("pin" in stage.uses())
        key = [controls.site_legend(stage.settings) if coloured else None]
        key.append(controls.words("pinned", pinned) if pinned else None)
        return [*headline_items(stage, self.theory), controls.group("keys", key)]

    def _slider_items(self) -> list[Item | None]:
        """A plot's heading has its own options, and a player its pace and its knobs."""
        elsewhere = {"pace", *(key for p in self.plots for key in self.stage.plots[p].options)}
        if self.stage.player:
            elsewhere |= {item["key"] for item in self.stage.player.items() if item}
        found = (self.stage.control(key) for key in self.keys if key not in elsewhere)
        return list({item["key"]: item for item in found if item}.values())


def key_of(item: Item) -> str:
    """The setting or parameter that an item sets."""
    return item["key"].removeprefix(OWN)
