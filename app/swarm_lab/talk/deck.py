"""A talk on screen: its slides, one at a time, and the way from one to the next."""

from collections.abc import Callable
from typing import Any

from ..runtime.parts import Part
from ..runtime.screen import Form, Item, Screen, box
from ..state.settings import KEYS
from ..text.refusals import sentence
from ..ui import controls
from ..ui.slide import Slide, key_of
from ..ui.stage import Stage
from .linked_views import LinkedView
from .prose import Node
from .script import SlideText

#: A slide's text, and the view that its link asks for.
Source = tuple[SlideText, LinkedView | None]


def problems(source: Source) -> list[str]:
    text, view = source
    return [*text.problems, *(view.problems if view else ())]


def _with_parts(tree: list[Node], pictures: bool) -> list[Node]:
    """Each picture is a part of its own, which is sent once, and only when it is near."""

    def changed(tag: str, attributes: dict[str, Any], children: list[Node]) -> Node:
        if tag == "img":
            return [tag, attributes | {"src": Part(attributes["src"] * pictures)}, []]
        return [tag, attributes, _with_parts(children, pictures)]

    return [each if isinstance(each, str) else changed(*each) for each in tree]


class _Page:
    """One slide: its words, its place in the talk, and its view while that is near."""

    def __init__(self, deck: "Deck", index: int, source: Source) -> None:
        self._deck, self._index, self.source = deck, index, source
        self.key, self.near = f"slide{index + 1}", not deck.live
        self.slide: Slide | None = None
        with deck.screen.section(f"{self.key}-"):
            self._words = Form(deck.screen, "words", self._word_items, deck.act)
            self.turning = Form(deck.screen, "turning", self._turning_items, deck.act)

    def _word_items(self) -> list[Item | None]:
        text, said = self.source[0], problems(self.source)
        heading = [["h1", {}, text.heading]] * bool(text.heading)
        return [
            {"kind": "prose", "key": "prose", "tree": _with_parts(heading + text.body, self.near)},
            controls.words("problems", "\n".join(said)) if said else None,
        ]

    def _turning_items(self) -> list[Item]:
        here, count = self._index, len(self._deck.pages)
        first, last = (
            "This is the first slide." * (not here),
            "This is the last." * (here == count - 1),
        )
        return [
            controls.button(
                "go_back", "Previous slide", icon="back", value=here - 1, disabled=first
            ),
            controls.words("place", f"{here + 1} / {count}"),
            controls.button("go_on", "Next slide", icon="on", value=here + 1, disabled=last),
            controls.theme_button(self._deck.theme),
        ]

    def approach(self, near: bool) -> None:
        view = self.source[1]
        if near and not self.near:
            self.near = True
            self._words.refresh()
        if near and view and not self.slide:
            stage = view.recipe()
            self._first = {key: getattr(stage.owner, key) for key in (*KEYS, *stage.own_keys)}
            chosen = stage.settings.chosen_controls
            keys = (*stage.own_keys, *stage.usual_controls) if chosen is None else chosen
            screen, sift = self._deck.screen, _only(chosen)
            self.slide = Slide(screen, f"{self.key}-", stage, view.plots, keys, sift, large=True)
        if self.slide:
            self.slide.show(near)

    def begin_again(self) -> None:
        if self.slide:
            stage: Stage = self.slide.stage
            stage.owner.change(**{key: self._first[key] for key in stage.own_keys})
            stage.settings.open_swarm(**{key: self._first[key] for key in KEYS})

    def item(self, current: bool) -> Item:
        text, view = self.source
        shape = "plain" if not view else "worded" if text.body else "headed"
        items = [
            self._words.item(),
            *(self.slide.items() if self.slide else ()),
            self.turning.item(),
        ]
        return box(self.key, items, "slide", shape, "current" * current)


def _only(chosen: tuple[str, ...] | None) -> Callable[[Item], Item | None]:
    """Where the link picks the sliders, the player has no others."""
    kept = (*(chosen or ()), "speed")

    def sift(item: Item) -> Item | None:
        key = key_of(item).partition(":")[0]
        spare = chosen is not None and item["kind"] in ("slider", "select") and key not in kept
        return None if spare and not item.get("bare") and "sites" not in kept else item

    return sift


class Deck:
    """With `live` its views are computed, and otherwise it is the shell for their recordings."""

    def __init__(self, sources: list[Source], live: bool, page: bool, first: int = 0) -> None:
        self.live, self._is_page, self.current, self.notice = live, page, first, ""
        self.theme = next((view.theme for _, view in sources if view), "light")
        self.screen = Screen(self._layout, lambda: self.theme, sentence)
        self.pages: list[_Page] = []
        self.closed = False
        self._clicker = Form(self.screen, "clicker", self._clicker_items, self.act)
        self.follow(sources)

    def follow(self, sources: list[Source], notice: str = "") -> None:
        """Show these slides. One that has not changed stays as it is."""
        before, self.notice = self.pages, notice
        self.pages = [
            before[index]
            if index < len(before) and before[index].source[0] == source[0]
            else _Page(self, index, source)
            for index, source in enumerate(sources)
        ]
        for page in before:
            if page.slide and page not in self.pages:
                page.slide.close()
        for page in self.pages:
            page.turning.refresh()
        self._go(self.current)

    def stages(self) -> list[Stage]:
        return [slide.stage] if (slide := self.pages[self.current].slide) else []

    def show(self, shown: bool) -> None:
        """A talk whose output was cleared computes nothing."""
        for index, page in enumerate(self.pages):
            page.approach(shown and abs(index - self.current) <= 1)

    def close(self) -> None:
        self.closed = True
        for page in self.pages:
            if page.slide:
                page.slide.close()

    def _go(self, index: int) -> None:
        left, self.current = self.current, min(max(index, 0), len(self.pages) - 1)
        if self.live:
            # This slide is computed first, and then its neighbours, so that they are ready.
            for at in sorted(range(len(self.pages)), key=lambda at: abs(at - self.current - 0.1)):
                self.pages[at].approach(abs(at - self.current) <= 1)
            if left != self.current and left < len(self.pages):
                self.pages[left].begin_again()
        self._clicker.refresh()

    def act(self, key: str, value: Any) -> None:
        settings = next((stage.settings for stage in self.stages()), None)
        if key == "theme":
            self.theme = "dark" if value == "dark" else "light"
            for page in self.pages:
                page.turning.refresh()
        elif key == "forward" and settings and settings.verdict == "hidden":
            settings.verdict = "shown"
        elif key in ("forward", "back"):
            self._go(self.current + (1 if key == "forward" else -1))
        elif key.startswith("go"):
            self._go(int(value))

    def _clicker_items(self) -> list[Item | None]:
        address = {"kind": "address", "key": "address", "bookmarks": {}}
        return [
            {"kind": "clicker", "key": "clicker", "current": self.current},
            address | {"query": f"?slide={self.current + 1}"}
            if self.live and self._is_page
            else None,
            controls.words("problems", self.notice) if self.notice else None,
        ]

    def _layout(self) -> Item:
        slides = [page.item(index == self.current) for index, page in enumerate(self.pages)]
        return box("deck", [self._clicker.item(), *slides], "deck", "page" * self._is_page)
