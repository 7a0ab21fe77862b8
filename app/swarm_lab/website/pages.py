"""The pages of a website: what each must run, and its HTML."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import unquote, urlencode

from pygments.formatters import HtmlFormatter

import swarm_core as sc

from ..charts.theme import THEMES
from ..course.building import FOLDER as COURSE
from ..prose.font import font_with
from ..runtime.scripts import linked
from ..state.links import read_link
from ..state.tabs import LISTED, tab_with
from ..talk.pasted import dashboard_pairs
from ..text.verdict import question
from ..ui.recording import packing
from . import tabs
from .folder import Folder
from .lesson import Lesson, figure
from .notebooks import Notebook
from .running import MESSAGE, Plan

WEB = Path(__file__).parent / "web"
_MORE = '<p class="lacking"><a href="index.html#python">Other values, or your own data?</a></p>'
_PLACES = re.compile(r"(?i)mailto:|https?://(?!(localhost|127\.0\.0\.1|0\.0\.0\.0)\b)")


@dataclass
class Page:
    """A notebook's, a tab's, or else a talk's."""

    address: str
    #: The name of its file or its tab.
    name: str
    title: str
    plans: list[Plan]
    #: Where its code runs, and the files that it is made from, beside its own.
    home: Path | None = None
    reads: Sequence[Path] = ()
    notebook: Notebook | None = None
    tab: str = ""
    #: Once it has been run.
    outputs: list[list[dict[str, Any]]] = field(default_factory=list)
    errors: dict[int, str] = field(default_factory=dict)
    #: Once it has been written: a line of HTML about it, and what its writer should know.
    about: str = ""
    problems: list[str] = field(default_factory=list)

    @property
    def download(self) -> str:
        return f"notebooks/{self.address.removesuffix('.html')}.ipynb"

    @property
    def has_code(self) -> bool:
        return any(plan.code.strip() for plan in self.plans)

    @property
    def said(self) -> list[dict[str, Any]]:
        return [data[MESSAGE] for cell in self.outputs for data in cell if MESSAGE in data]

    def link(self, words: str = "") -> str:
        return f'<a href="{self.address}">{escape(words or self.title)}</a>'


def tab_page(tab: str) -> Page:
    plans, title = [plan for each in tabs.choices(tab) for plan in each.plans], LISTED[tab].title
    return Page(f"dashboard-{tab}.html", title, title, plans, tab=tab, about=tabs.OPENINGS[tab][0])


def linked_tab(address: str) -> tuple[str, str] | None:
    """For a link to the dashboard, its tab, and its settings as they follow a #."""
    if (pairs := dashboard_pairs(address)) is None:
        return None
    settings = read_link(pairs)[0]
    tab = tab_with(settings.present, settings.view) or settings.view
    return tab, urlencode([each for each in pairs if each[0] != "view"])


class Site:
    """Makes the files of pages that have been run."""

    def __init__(self, pages: Sequence[Page], folder: Folder) -> None:
        self._pages, self._folder = pages, folder
        self._tabs = {page.tab: page for page in pages if page.tab}
        self._course = [page for page in pages if not page.tab]

    def files(self) -> dict[str, bytes]:
        folder, parts = self._folder, {}
        for page in self._pages:
            make = self._tab if page.tab else self._lesson if page.notebook else self._talk
            parts[page.address] = make(page)
            page.problems += [
                f"cell {index + 1} raised {error}"
                if page.notebook
                else f"it could not be made: {error}"
                for index, error in sorted(page.errors.items())
            ]
        for page in self._pages:  # Only now are all the titles known.
            parts[page.address] |= {"title": escape(page.title), "turning": self._turning(page)}
        parts["index.html"] = self._front()
        maths = re.findall(r"(?s)<math.*?</math>", "".join(p["main"] for p in parts.values()))
        face = f"url(data:font/woff;base64,{font_with(frozenset(''.join(maths)))})"
        font = f'@font-face {{ font-family: "Swarm Lab Math"; src: {face}; }}' * bool(maths)
        colours = THEMES["light"]._asdict()
        styles = [
            f":root {{ {' '.join(f'--{name}: {value};' for name, value in colours.items())} }}",
            *HtmlFormatter(style="xcode").get_token_style_defs(".code"),
            (WEB / "page.css").read_text("utf-8"),
        ]
        common = {
            "styles": folder.store("\n".join(styles).encode(), "css"),
            "font": folder.store(font.encode(), "css"),
            "script": folder.store(f"{{{linked(WEB / 'page.js')}}}".encode(), "js"),
            "views": folder.store_text(packing.code(WEB / "views.js")),
            "colours": escape(json.dumps(colours)),
            "bar": "".join(self._bar()),
            "licence": packing.licence(),
            "side": "", "turning": "",
        }  # fmt: skip
        frame = Template((WEB / "page.html").read_text("utf-8"))
        files = {p.download: p.notebook.download() for p in self._pages if p.notebook}
        return files | {
            name: frame.substitute(common | own).encode(errors="replace")
            for name, own in parts.items()
        }

    def _lead(self, address: str) -> str | None:
        if found := linked_tab(address):
            page = self._tabs.get(found[0])
            return f"{page.address}#{found[1]}".removesuffix("#") if page else None
        if _PLACES.match(address):
            return address
        path, mark, place = address.partition("#")
        named = (page for page in self._course if page.name == unquote(path).rpartition("/")[2])
        return next((page.address + mark + place for page in named), None)

    def _bar(self) -> list[str]:
        own = [page for page in self._tabs.values() if page.tab != "how"]
        lessons = any(page.notebook for page in self._course)
        links = ['<a href="index.html#lessons">Lessons</a>'] * lessons
        talks = [page.link("Talk") for page in self._course if not page.notebook]
        return links + [page.link("Dashboard") for page in own[:1]] + talks * (len(talks) == 1)

    def _turning(self, page: Page) -> str:
        row = [*filter(None, [self._tabs.get("how")]), *self._course]
        if page not in row:
            return ""
        at = row.index(page)
        ways = ("prev", "Previous", row[:at][-1:]), ("next", "Next", row[at + 1 :])
        return "".join(
            f'<a rel="{way}" href="{other.address}"><small>{word}</small>{escape(other.title)}</a>'
            for way, word, others in ways
            for other in others[:1]
        )  # fmt: skip

    def _lesson(self, page: Page) -> dict[str, str]:
        assert page.notebook
        addresses = {tab: each.address for tab, each in self._tabs.items()}
        lesson = Lesson(page.notebook, page.home or COURSE, self._folder, self._lead, addresses)
        body = lesson.body(page.outputs, page.errors)
        page.title, page.about = lesson.title or page.title, lesson.question
        remarks = sorted(dict.fromkeys(lesson.remarks), key=lambda remark: remark[0])
        page.problems += [f"cell {number}: {words}" for number, words in remarks]
        read = self._folder.runs.get(page.address, {}).get("read", ())
        if needed := [name for name in read if Path(page.home or "", name).is_file()]:
            page.problems.append(f"to run its download, students will need {', '.join(needed[:9])}")
        heading = f"<h1>{escape(page.title)}</h1>" * (not lesson.title)
        side = Template((WEB / "side.html").read_text("utf-8")).substitute(
            contents="".join(f"<li>{link}</li>" for link in lesson.contents), notebook=page.download
        )
        closing = (WEB / "closing.html").read_text("utf-8")
        return {"kind": "lesson", "side": side, "main": heading + body + closing}

    def _tab(self, page: Page) -> dict[str, str]:
        outputs, options, shown = iter(page.outputs), "", ""
        for choice in (choices := tabs.choices(page.tab)):
            said = [data.get(MESSAGE, {}) for _ in choice.plans for data in next(outputs)]
            page.problems += [each["remark"] for each in said if "remark" in each]
            views = "".join(figure(each["view"]) for each in said if "view" in each)
            advice = f'<p class="advice">{escape(choice.advice)}</p>' * bool(choice.advice)
            shown += f'<div class="choice"{" hidden" * bool(options)}>{advice}{views}</div>'
            options += f"<option>{escape(choice.title)}</option>"
        links = "".join(
            each.link().replace("<a", '<a aria-current="page"' if each is page else "<a", 1)
            for each in self._tabs.values()
        )
        unseen = " hidden" * (len(choices) == 1 or page.tab == "how")
        return {
            "kind": "tab",
            "side": f'<nav class="tabs" aria-label="Tabs">{links}</nav>',
            "main": f'<div class="heading"><h1>{page.title}</h1><label{unseen}>Scenario '
            f'<select id="choice">{options}</select></label></div>'
            f'<p id="nearest" class="advice" role="status"></p>{shown}{_MORE}',
        }

    def _talk(self, page: Page) -> dict[str, str]:
        page.problems += [each["remark"] for each in page.said if "remark" in each]
        for contents in (each["talk"] for each in page.said if "talk" in each):
            told = escape(json.dumps(contents))
            return {"kind": "talk", "main": f'<p id="opening" data-talk="{told}">Opening…</p>'}
        return {"kind": "front", "main": "<h1>This talk could not be made</h1>"}

    def _front(self) -> dict[str, str]:
        def listed(name: str, heading: str, pages: Sequence[Page]) -> str:
            cards = "".join(f"<li>{page.link()}<p>{page.about}</p></li>" for page in pages)
            return f'<h2 id="{name}">{heading}</h2><ul class="cards">{cards}</ul>' * bool(pages)

        lessons = any(page.notebook for page in self._course)
        first = [*filter(None, [self._tabs.get("how")]), *self._course[:1]]
        others = [page for page in self._tabs.values() if page.tab != "how"]
        main = Template((WEB / "front.html").read_text("utf-8")).substitute(
            question=question(sc.Swarm()),
            picture=self._folder.store((COURSE / "pictures" / "dance.png").read_bytes(), "png"),
            first="".join(page.link() for page in first),
            lists=listed("lessons", "The lessons" if lessons else "To watch", self._course)
            + listed("dashboard", "The dashboard", others),
        )
        return {"kind": "front", "title": "How a swarm decides", "main": main}
