"""`Talk`: a Markdown file as slides, which follow the file."""

import asyncio
import html
import os
import weakref
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import panel as pn

from ..files import write_whole
from ..pages.tabs import Extra, check_extra
from ..prose.tree import plain
from ..runtime import jobs
from ..text import latex
from ..text.refusals import sentence
from ..ui import saving
from ..ui.notebook.extension import ensure_extension
from ..ui.notebook.outputs import Bundle, kernel_shell, publish_live
from ..ui.recording import baking
from ..ui.screen import Display
from ..ui.viewer import picture_layouts
from .deck import Deck, Source
from .handout import Handout
from .linked_views import Views
from .script import BUILT_IN, Script, read_script

_WATCH_SECONDS = 0.5


def _version(file: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        return (status := file.stat()).st_mtime_ns, status.st_size
    return None


class Talk(pn.viewable.Viewer):
    """The talk in a Markdown file, by default the built-in one. `extra` is as for `Dashboard`.

    Each `##` or `---` begins a slide, and a dashboard's link on a line of its own is its view.
    """

    #: Whether the speaker is the only one who can visit it.
    _alone = False

    def __init__(
        self, path: str | os.PathLike | None = None, *, extra: Mapping[str, Extra] | None = None
    ) -> None:
        super().__init__(name="Talk")
        if not isinstance(path, str | os.PathLike | None):
            raise TypeError(f"path must be the name of a Markdown file, not {path!r}")
        self._path = BUILT_IN if path is None else Path(path).expanduser().absolute()
        self._views = Views(check_extra(extra))
        self._versions: dict[Path, tuple[int, int] | None] = {}
        self._script: Script | None = None
        self._notice, self._handout = "", Handout()
        self._read()

    @property
    def problems(self) -> list[str]:
        """All that is wrong or is left out, each with its line. The rest works all the same."""
        self._follow_file()
        return [
            each for source in self._sources for each in (*source.problems, *source.text.remarks)
        ]

    def save(self, path: str | os.PathLike, *, progress: bool | None = None) -> None:
        """Write the talk as one .html file, whose sliders work with no Python."""
        file = saving.checked_path(path, only=".html")
        self._read()
        whole = planned(self)
        if progress is not False:
            for problem in self.problems:
                print(problem)
        write_whole(file, baking.bake(whole, progress))

    def _read(self) -> None:
        """A file that would not open is noted as missing, and so is tried again while it is there.

        On Windows an editor or a virus scanner may hold it for a moment.
        """
        self._versions = {self._path: _version(self._path)}
        try:
            script = read_script(self._path)
        except OSError:
            self._versions[self._path] = None
            raise
        self._versions |= {file: _version(file) for file in script.files}
        self._versions |= dict.fromkeys(script.unopened)
        if script != self._script:
            self._sources = [
                Source(text, self._views.find(text.links) if text.links else None)
                for text in script.slides
            ]
        self._script, self._title, self._notice = script, script.title, ""

    def _follow_file(self) -> None:
        if any(_version(file) != version for file, version in self._versions.items()):
            try:
                self._read()
            except (OSError, ValueError) as error:
                self._notice = f"{sentence(str(error))} This is the talk as it last was."

    def _deck(self, page: bool, first: tuple[int, int] = (0, 0)) -> Deck:
        self._follow_file()
        deck = Deck(self._sources, live=True, page=page, first=first)
        if jobs.has_loop():
            jobs.spawn(self._keep_up(weakref.ref(deck)))
        return deck

    async def _keep_up(self, held: weakref.ref[Deck]) -> None:
        shown, described = (self._sources, ""), ""
        while True:
            await asyncio.sleep(_WATCH_SECONDS)
            if not (deck := held()) or deck.closed:
                return
            self._follow_file()
            if shown[0] is not self._sources or shown[1] != self._notice:
                deck.follow(*(shown := (self._sources, self._notice)))
            # A browser prints at once, so her handout is drawn beforehand, while the talk rests.
            before, described = described, deck.screen.describe().id if self._alone else ""
            if deck.printing or (self._alone and described == before):
                self._handout.draw(self._sources, everything=deck.printing)
                if deck.printed != self._handout.drawn:
                    deck.printed = dict(self._handout.drawn)
                    deck.refresh()
            del deck

    def __panel__(self) -> Display:
        picture_layouts()
        deck = self._deck(page=False)
        return Display(deck.screen, deck.stages, self.name, deck.show)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> Bundle:
        ensure_extension()
        return self.__panel__()._repr_mimebundle_(include, exclude)

    def _ipython_display_(self) -> None:
        """Where a view leaves a picture in a notebook, a talk leaves its headings."""
        if not (shell := kernel_shell()):
            print(repr(self))
        elif publish_live(self._repr_mimebundle_(), needs_kernel=True, kept="outline of the talk"):
            headings = [plain(text.heading) for text, _ in self._sources]
            items = "".join(f"<li>{html.escape(heading)}</li>" for heading in headings)
            said = f"A talk: {' / '.join(headings)}"
            markup = f"<div>A talk, with these slides:</div><ol>{items}</ol>"
            shell.display_pub.publish(
                {"text/html": markup, "text/latex": latex.paragraph(said), "text/plain": said}
            )


def planned(talk: Talk) -> baking.Page:
    """What is to be recorded of it. Nothing is computed."""
    deck, recorders = Deck(talk._sources, live=False, page=True), {}
    for page in deck.pages:
        text, view = page.source
        try:
            if view:
                recorders[page.key] = view.recorder(f"{page.key}-", bool(text.body))
        except ValueError as error:
            raise ValueError(f"line {text.links[0].line}: {error}") from None
    return baking.Page(talk._title, deck.screen.describe(), recorders, talk._views.hers)
