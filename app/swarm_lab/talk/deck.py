"""A talk on screen: its slides, one at a time. `web/clicker.js` says which step comes next."""

from collections.abc import Mapping
from itertools import count
from typing import Any, NamedTuple

from ..models.animation import Animation
from ..prose.font import font_for
from ..prose.tree import Node, plain
from ..runtime.parts import Part
from ..runtime.screen import Form, Item, Screen, box
from ..text.refusals import sentence
from ..ui import controls
from ..ui.projected import Projected
from ..ui.stage import Stage
from .linked_views import LinkedView
from .script import SlideText


class Source(NamedTuple):
    """A slide's text, and the view that its links ask for."""

    text: SlideText
    view: LinkedView | None

    @property
    def problems(self) -> list[str]:
        return [*self.text.problems, *(self.view.problems if self.view else ())]

    @property
    def links(self) -> tuple:
        return tuple(link.pairs for link in self.text.links)

    def listed(self) -> Item:
        """What a list of the slides has of it. It holds no notes."""
        return {
            "title": plain(self.text.heading) or plain(self.text.body)[:60].strip(),
            "hidden": [step.hidden for step in self.view.steps] if self.view else [False],
            "plays": bool(self.view and self.view.plays),
            "remarks": self.text.remarks,
        }


def _with_parts(tree: list[Node], pictures: bool) -> list[Node]:
    """Each picture is a part of its own, which is sent once, and only when it is near."""

    def changed(tag: str, attributes: dict[str, Any], children: list[Node]) -> Node:
        if tag == "img":
            return [tag, attributes | {"src": Part(attributes["src"] * pictures)}, []]
        return [tag, attributes, _with_parts(children, pictures)]

    return [each if isinstance(each, str) else changed(*each) for each in tree]


class _Page:
    """One slide: its words, and its view while that is near."""

    def __init__(self, deck: "Deck", key: str, source: Source) -> None:
        self._deck, self.key, self.source = deck, key, source
        self.near, self.step, self._openings = not deck.live, 0, 0
        self.slide: Projected | None = None
        with deck.screen.section(f"{key}-"):
            self.forms = [
                Form(deck.screen, role, items, deck.act)
                for role, items in (
                    ("heading", self._heading), ("words", self._words), ("printed", self._printed)
                )
            ]  # fmt: skip

    def refresh(self) -> None:
        for form in self.forms:
            form.refresh()

    def _prose(self, key: str, tree: list[Node]) -> Item:
        wanted = self.near or self._deck.printing or bool(self._deck.printed)
        return {"kind": "prose", "key": key, "tree": _with_parts(tree, wanted)}

    def _heading(self) -> list[Item | None]:
        heading, said = self.source.text.heading, self.source.problems
        return [
            self._prose("heading", [["h1", {}, heading]] * bool(heading)),
            controls.words("problems", "\n".join(said)) if said else None,
        ]

    def _words(self) -> list[Item]:
        return [self._prose("prose", self.source.text.body)]

    def _printed(self) -> list[Item]:
        due = [["p", {}, ["This picture is not drawn yet: print again in a moment."]]]
        tree = self._deck.printed.get(self.source.links, due) if self.source.view else []
        return [{"kind": "prose", "key": "printed", "tree": tree, "slide": self.key}]

    def approach(self, near: bool) -> None:
        if near and not self.near:
            self.near = True
            self.refresh()
        if near and (view := self.source.view) and not self.slide:
            stage, make = (
                view.steps[0].recipe(),
                view.shown_as(view.keys, bool(self.source.text.body)),
            )
            stage.openings, self.step = self._openings, 0
            if isinstance(stage.model, Animation):
                stage.model.ends = True
            self.slide = make(self._deck.screen, f"{self.key}-", stage, view.plots, view.keys)
        if self.slide:
            self.slide.show(near)

    def go(self, step: int) -> None:
        if self.slide and (view := self.source.view) and step != self.step:
            self.step, self.slide.plot = step, view.steps[step].plots[0]
            self.slide.stage.settings.open_swarm(**view.steps[step].values)

    def forget(self) -> None:
        """Let its view go, so that nothing that was done to it is left."""
        if self.slide:
            self._openings = self.slide.stage.openings + 1
            self.slide.close()
            self._deck.drop(self.slide.forms)
            self.slide = None

    def item(self, current: bool) -> Item:
        text, view = self.source
        heading, words, printed = (form.item() for form in self.forms)
        items = [heading, words, *(self.slide.items() if self.slide else ()), printed]
        shape = "plain" if not view else "worded" if text.body else "headed"
        ruled = view and "meadow" in view.plots
        kinds = (
            ("plays" * view.plays, "square" * view.square, "ruled" * bool(ruled)) if view else ()
        )
        titled = not view and (not text.body or self is self._deck.pages[0])
        marks = "titled" * titled, "current" * current
        return box(self.key, items, "projected", "slide", shape, *kinds, *marks)


class Deck:
    """With `live` its views are computed, and otherwise it is the shell for their recordings."""

    def __init__(
        self, sources: list[Source], live: bool, page: bool, first: tuple[int, int] = (0, 0)
    ) -> None:
        self.live, self._is_page, self.current, self.step, self.notice = live, page, 0, 0, ""
        self.theme = next((view.steps[0].values["theme"] for _, view in sources if view), "light")
        self.screen = Screen(self._layout, lambda: self.theme, sentence)
        self.closed = False
        #: Whether a handout is wanted, and the pictures that it has so far, by their slides' links.
        self.printing = False
        self.printed: Mapping[tuple, Part] = {}
        self._keys = (f"slide{number}" for number in count(1))
        self._foot = Form(self.screen, "foot", self._foot_items, self.act)
        self.pages = [_Page(self, next(self._keys), source) for source in sources]
        self._go(*first)

    def follow(self, sources: list[Source], notice: str = "") -> None:
        """Show these slides. One that has not changed stays as it is, wherever it has moved to."""
        before, here, self.notice = self.pages, self.pages[self.current], notice
        spare, self.pages = list(before), []
        for source in sources:
            same = (page for page in spare if page.source.text.shown == source.text.shown)
            if page := next(same, None):
                spare.remove(page)
                page.source = source
            self.pages.append(page or _Page(self, next(self._keys), source))
        for page in spare:
            page.forget()
            self.drop(page.forms)
        self.current = self._place_of(here, before)
        self._go(self.current, self.step)
        self.refresh()

    def _place_of(self, here: _Page, before: list[_Page]) -> int:
        """If it has changed, that of the likest new slide, or else the place that it had."""
        if here in self.pages:
            return self.pages.index(here)
        was = here.source.text.shown
        likeness = [
            sum(
                bool(old) and old == new
                for old, new in zip(was, page.source.text.shown, strict=True)
            )
            * (page not in before)
            for page in self.pages
        ]
        kept = [page for page in before[: self.current] if page in self.pages]
        moved = self.pages.index(kept[-1]) - before.index(kept[-1]) if kept else 0
        guess = self.current + moved
        return max(range(len(likeness)), key=lambda at: (likeness[at], -abs(at - guess)))

    def refresh(self) -> None:
        for page in self.pages:
            page.refresh()
        self._foot.refresh()

    def drop(self, forms: list[Form]) -> None:
        for form in forms:
            self.screen.forms.pop(form.key, None)

    def stages(self) -> list[Stage]:
        return [slide.stage] if (slide := self.pages[self.current].slide) else []

    def show(self, shown: bool) -> None:
        """A talk whose output was cleared computes nothing."""
        for index, page in enumerate(self.pages):
            page.approach(shown and abs(index - self.current) <= 1)

    def close(self) -> None:
        self.closed = True
        for page in self.pages:
            page.forget()

    def _go(self, index: int, step: int) -> None:
        left, self.current = self.current, min(max(index, 0), len(self.pages) - 1)
        here = self.pages[self.current]
        self.step = min(max(step, 0), len(here.source.listed()["hidden"]) - 1)
        if left != self.current:
            self.pages[left].forget()
        if self.live:
            here.approach(True)  # It is computed first, and then its neighbours.
            here.go(self.step)
            self.show(True)
        self._foot.refresh()

    def act(self, key: str, value: Any) -> None:
        stage = next(iter(self.stages()), None)
        if key == "theme":
            self.theme = "dark" if value == "dark" else "light"
        elif key == "go":
            self._go(int(value[0]), int(value[1]))
        elif key == "handout":
            self.printing = True
            self.refresh()
        elif key == "reveal" and stage:
            stage.settings.verdict = "shown"
        elif key == "play" and stage and stage.player:
            stage.player.act("play", True)

    def _foot_items(self) -> list[Item | None]:
        query = f"?slide={self.current + 1}" + f"&step={self.step + 1}" * bool(self.step)
        address = {"kind": "address", "key": "address", "bookmarks": {}, "query": query}
        sources = [page.source for page in self.pages]
        due = sum(source.links not in self.printed for source in sources if source.view)
        words = [node for text, _ in sources for node in (*text.heading, *text.body)]
        return [
            {"kind": "font", "key": "font", "woff": Part(font_for(words))},
            controls.words("problems", self.notice) if self.notice else None,
            {
                "kind": "clicker", "key": "clicker", "at": [self.current, self.step],
                "slides": Part([page.source.listed() | {"key": page.key} for page in self.pages]),
                "live": self.live, "undrawn": due * self.live,
            },
            controls.theme_button(self.theme),
            address if self.live and self._is_page else None,
        ]  # fmt: skip

    def _layout(self) -> Item:
        slides = [page.item(index == self.current) for index, page in enumerate(self.pages)]
        return box("deck", [*slides, self._foot.item()], "deck", "talk", "page" * self._is_page)
