"""The pictures that a served talk needs for print, drawn one by one in the background."""

import logging
from concurrent.futures import Future

from ..runtime import jobs
from ..runtime.parts import Part
from ..runtime.warmup import warm_up
from .deck import Source


class Handout:
    def __init__(self) -> None:
        #: By the links of its slide.
        self.drawn: dict[tuple, Part] = {}
        self._work: Future | None = None

    def draw(self, sources: list[Source], everything: bool) -> None:
        """Begin the next that is missing, or all of them, unless that is under way."""
        if warm_up().done() and not (self._work and not self._work.done()):
            wanted = {source.links: source for source in sources if source.view}
            self.drawn = {links: part for links, part in self.drawn.items() if links in wanted}
            if due := [source for links, source in wanted.items() if links not in self.drawn]:
                self._work = jobs.GUESTS.submit(self._draw, due if everything else due[:1])

    def _draw(self, sources: list[Source]) -> None:
        for source in sources:
            try:
                part = source.view and source.view.printed()
            except Exception:  # It may be her own code, and the other slides must still print.
                logging.getLogger("swarm_lab").exception("Could not draw a slide for print")
                part = None
            lacking = Part([["p", {}, ["This picture could not be drawn."]]])
            self.drawn = self.drawn | {source.links: part or lacking}
