"""A view on a talk's slide: one picture, one sentence and a few controls. About has the rest."""

from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..models.animation import Animation
from ..runtime.parts import Part
from ..runtime.screen import Form, Item, Screen, Sift, box
from ..text.changes import joined
from ..text.summary import pin_key, summary
from . import controls, saving
from .card import Drawing, about_items
from .slide import Shown, headline_items, key_of
from .stage import Stage

_ON_THE_SLIDE = ("transport", "pace", "clock")
_PRINTED_INCHES = 5.4, 4.3


def _leaves(items: Iterable[Item | None]) -> Iterator[Item]:
    for item in filter(None, items):
        opened = item["kind"] == "group" and item["key"] not in _ON_THE_SLIDE
        yield from _leaves(item["items"]) if opened else [item]


class Projected(Shown):
    """`told` are settings that its steps change, and `worded` says that the speaker has words."""

    def __init__(
        self, screen: Screen, prefix: str, stage: Stage, plots: Sequence[str], keys: Sequence[str],
        sift: Sift | None = None, *, told: Sequence[str] = (), worded: bool = False,
    ) -> None:  # fmt: skip
        super().__init__(stage, plots, keys)
        self._told, self._worded, self._unfolded_at = told, worded, -1
        self.plot = plots[0]
        with screen.section(prefix, sift):
            self._forms = [
                Form(screen, "story", self._story_items, self._act),
                Form(screen, "sliders", self._slider_items, self._act),
                Form(screen, "player", self._player_items, self._play),
                Form(screen, "rest", self._rest_items, self._play),
            ]
            self._pictures = {
                name: (
                    Form(screen, "key", partial(self._key_items, name), self._act),
                    Drawing(screen, stage, name, lambda: True, projected=True).form,
                )
                for name in plots
            }
        self.forms = [*self._forms, *(form for pair in self._pictures.values() for form in pair)]
        stage.listen(self._refresh)
        stage.settings.follow(self._clear_errors)

    def _refresh(self) -> None:
        for form in self.forms:
            form.refresh()

    def _clear_errors(self, *events: Any) -> None:
        for form in self._forms:
            form.clear_errors()

    def items(self) -> list[Item]:
        """A recording has every plot, and the browser picks one."""
        names = [self.plot] if self.stage.recorded is None else self.plots
        pictures = [
            box(f"picture-{name}", [form.item() for form in self._pictures[name]], "picture")
            | {"plot": name}
            for name in names
        ]
        story, *others = (form.item() for form in self._forms)
        return [story, *pictures, *others]

    def printed(self, plot: str) -> Part:
        """For a handout: the picture as it stands, and all of the verdict."""
        taken = replace(saving.shot(self.stage, plot, footnote=True), title="", theme="light")
        if isinstance(model := self.stage.model, Animation):
            model.playing = False
        try:
            drawn = b64encode(saving.picture_file(taken, "svg", _PRINTED_INCHES)).decode()
        except ValueError:  # There is nothing to draw, and its note says why.
            shown: list = ["p", {}, [taken.note]]
        else:
            alt = self.stage.plots[plot].alt()
            shown = ["img", {"src": f"data:image/svg+xml;base64,{drawn}", "alt": alt}, []]
        return Part([["p", {}, [" ".join(self.stage.headline(self.theory).split("\n"))]], shown])

    def _player(self) -> dict[str, Item]:
        player = self.stage.player
        return {item["key"]: item for item in _leaves(player.items() if player else ())}

    def _story_items(self) -> list[Item | None]:
        progress, status = self.stage.status()
        said = [
            item for item in headline_items(self.stage, self.theory) if item["key"] != "left_out"
        ]
        if (
            not self._worded
            and self.stage.settings.verdict != "hidden"
            and "rule" in self._player()
        ):
            said = []  # The rule is all that we say.
        return [
            *(item | {"text": item.get("text", "").partition("\n")[0]} for item in said),
            controls.words("note", status) if status else None,
            {"kind": "progress", "key": "progress", "value": progress},
        ]

    def _slider_items(self) -> list[Item | None]:
        qualities = [item for key, item in self._player().items() if "qualities:" in key]
        found = [self.stage.control(key) for key in self.keys if key != "pace"]
        shown = {
            item["key"]: item
            for each in filter(None, found)
            for item in (qualities if qualities and each["key"] == "sites" else [each])
        }
        values = {key: getattr(self.stage.owner, key) for key in self._told}
        told = ", ".join(summary(values, self._told))
        return [*shown.values(), controls.words("told", told) if told else None]

    def _player_items(self) -> list[Item | None]:
        items = self._player()
        rule = None if self._worded else items.get("rule")
        if rule:
            rule |= {"rows": [row | {"bars": []} for row in rule["rows"]]}
        return [rule, *map(items.get, _ON_THE_SLIDE)]

    def _rest_items(self) -> list[Item]:
        unfolded, items = self._unfolded_at == self.stage.openings, []
        if unfolded or self.stage.recorded is not None:
            items = [*filter(None, self._about())]
        fold = {"kind": "foldout", "key": "about", "items": items, "summary": "About"}
        return [fold | {"open": unfolded, "label": "About this picture", "help": ""}]

    def _about(self) -> Iterator[Item | None]:
        stage, settings, recorded = self.stage, self.stage.settings, self.stage.recorded is not None
        for name in self.plots if recorded else [self.plot]:
            plot = stage.plots[name]
            own = [
                controls.words("title", plot.title, tag="h2"),
                controls.site_legend(settings) if plot.sites else None,
                controls.legend("key", plot.key()),
                controls.words("note", joined(plot.note(), pin_key(stage.exported()))),
                *map(Part, about_items(plot)),
            ]
            yield {"kind": "group", "key": name, "plot": name, "items": [*filter(None, own)]}
        yield from (i for i in headline_items(stage, self.theory) if i["key"] != "reveal")
        yield controls.words("fixed", self.fixed())
        if not recorded:
            yield controls.group("spare", self._spare_controls())

    def _spare_controls(self) -> Iterator[Item]:
        """Where the link picks the sliders, there are no others but the speed."""
        settings, plot = self.stage.settings, self.stage.plots[self.plot]
        options = [controls.control(settings, key) for key in plot.options]
        for item in (*options, *self._player().values()):
            wanted = settings.chosen_controls is None or item in options or item["key"] == "speed"
            if item["kind"] in ("slider", "select") and wanted and key_of(item) not in self.keys:
                yield item

    def _act(self, key: str, value: Any) -> None:
        if key != "plot":
            super()._act(key, value)
        elif value in self.plots:
            self.plot = value
            self.stage.refresh()

    def _play(self, key: str, value: Any) -> None:
        if key == "about":
            self._unfolded_at = self.stage.openings if value is True else -1
        else:
            (self.stage.player.act if self.stage.player else self._act)(key, value)

    def _key_items(self, name: str) -> list[Item | None]:
        """One legend, for what the picture does not say itself, and a menu of the other plots."""
        stage, plot = self.stage, self.stage.plots[name]
        sites = controls.site_legend(stage.settings)["entries"] * (plot.sites and not plot.named)
        key = controls.legend("key", () if plot.ends else plot.key())
        options = [[each, stage.plots[each].title] for each in self.plots]
        menu = {"kind": "select", "key": "plot", "label": "Plot", "bare": True, "options": options}
        return [
            menu | {"value": name} if len(options) > 1 else None,
            key | {"entries": [*(entry[:3] for entry in sites), *key["entries"]]},
        ]
