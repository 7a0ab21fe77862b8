"""A notebook and its outputs as the body of a page."""

import json
import re
from base64 import b64encode
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from ..course.building import ASKING, GUESS, UNEXPLAINED, questions
from ..prose.markup import ACTIVE, COLOURED, PageProse, as_markup, cleaned, size_of
from ..prose.pictures import Pictures
from ..prose.source import Source
from ..prose.tree import Node, plain
from ..text.mathml import Typesetter
from .folder import Folder, digest
from .notebooks import CHECK, QUIZ, Cell, Notebook
from .running import MESSAGE, Plan

_PREDICT = re.compile(r"(?m)^(?=\*\*Predict[.:]?\*\*)")
_SHOWS_A_VIEW = re.compile(r"swarm_lab\.(?:[A-Z]|explore)")
_MOST_LETTERS = 20_000
_LOOKS = ("alt", "width", "height")
NO_PYTHON = '<p class="lacking">This part <a href="index.html#python">needs Python</a>.</p>'


def _unfolds(cell: Cell) -> bool:
    return bool(re.match(r"\s*<details>\s*<summary>(?!(<b>)?Hint)", cell.source))


def plans(notebook: Notebook) -> list[Plan]:
    """One for each cell."""
    sections: list[list[Cell]] = [[]]
    for cell in notebook.cells:
        sections += [[]] * (cell.kind == "markdown" and cell.source.startswith("#"))
        sections[-1].append(cell)
    texts = ["\n".join(cell.words for cell in each) for each in sections]
    viewed = [any(_SHOWS_A_VIEW.search(cell.code) for cell in each) for each in sections]
    found, guessing = [], False
    for place, section in enumerate(sections):
        far = "\n".join(texts[place : [*viewed, True].index(True, place + 1)])
        for cell in section:
            guessing = bool(_PREDICT.search(cell.source)) or (guessing and not _unfolds(cell))
            sliders = cell.metadata.get("swarm_lab", {}).get("sliders", {})
            secret = cell.secret or cell.tagged("remove-cell", "remove-output")
            told = (cell.code, sliders, texts[place], far, guessing, secret)
            found.append(Plan(*told, cell.tagged("raises-exception")) if cell.code else Plan())
    return found


def figure(view: dict[str, Any], link: str = "") -> str:
    """`web/page.js` fills it when she comes near."""
    onward = f'<a class="onward" href="{link}">Open in the dashboard</a>' * bool(link)
    return (
        f'<div class="view" data-plots="{view["plots"]}" '
        f'data-view="{escape(json.dumps(view))}">'
        f'<p class="awaited">{escape(view["title"])}</p>{onward}</div>'
    )


class Lesson:
    """`lead` turns a link of hers into the address of another page, if the site has that one.

    `tabs` has the address of each tab that is on the site.
    """

    def __init__(
        self, notebook: Notebook, home: Path, folder: Folder, lead: Callable[[str], str | None],
        tabs: dict[str, str],
    ) -> None:  # fmt: skip
        self._notebook, self._folder, self._lead, self._tabs = notebook, folder, lead, tabs
        self._pictures, self._typeset = _Attached(home), Typesetter()
        self._names, self._number = Counter[str](), 0
        #: The top heading, the words that follow it, and the link to each section.
        self.title, self.question, self.contents = "", "", list[str]()
        self.remarks = list(notebook.remarks)

    def body(self, outputs: Sequence[list[dict]], errors: dict[int, str]) -> str:
        cells, pieces, guessing = self._notebook.cells, list[str](), False
        for index, cell in enumerate(cells):
            self._number, self._pictures.attached = index + 1, cell.attachments
            before = cells[index - 1].source if index else ""
            quiz = QUIZ.fullmatch(cell.source)
            if quiz and quiz[1] in questions():
                asked = pieces.pop() if before.startswith(ASKING) else ""
                pieces.append(self._quiz(quiz[1], asked))
            elif cell.kind == "code":
                pieces += self._code(cell, outputs[index], errors.get(index, ""))
            elif cell.source == UNEXPLAINED or (cell.exercise and "YOUR ANSWER" in cell.source):
                name = cell.metadata.get("nbgrader", {}).get("grade_id", before)
                pieces.append(self._box(str(name), "Your explanation"))
            elif cell.source == GUESS:
                pieces += [self._box(before, "Your guess")] * (not _PREDICT.search(before))
            elif cell.kind == "raw":
                pieces += [_preformatted(cell.source)] * bool(cell.source.strip())
            elif guessing and _unfolds(cell):
                pieces.append(f'<div class="unfolds">{self._prose(cell.words)}</div>')
                guessing = False
            else:
                words, *asked_for = _PREDICT.split(cell.words)
                pieces.append(self._prose(words))
                for each in asked_for:
                    box = self._box(each, "Your guess")
                    pieces.append(f'<div class="predict">{self._prose(each)}{box}</div>')
                guessing |= bool(asked_for)
        return "\n".join(pieces)

    def _remark(self, words: str) -> None:
        self.remarks.append((self._number, words))

    def _prose(self, text: str) -> str:
        source = Source(text, secrets=False)
        prose = PageProse(source, self._pictures, self._typeset)
        tree = prose.between(0, len(source.lines)) + prose.footnotes()
        for node in (node for node in tree if not isinstance(node, str)):
            self._note_heading(node)
        for finding in sorted(set(source.findings)):
            self._remark(finding.words)
        return cleaned(as_markup(tree), self._address)

    def _note_heading(self, node: Node) -> None:
        tag, given, words = node
        if tag == "h1" and not self.title:
            self.title = plain(words)
        elif tag in ("h1", "h2"):
            self._names[name := given["id"]] += 1
            given["id"] += f"-{self._names[name]}" * (self._names[name] > 1)
            label = cleaned(as_markup([["a", {"href": f"#{given['id']}"}, words]]), self._address)
            self.contents.append(label)
        elif tag == "p" and len(words) == 1 and words[0][0] == "strong" and not self.contents:
            self.question = self.question or cleaned(as_markup(words[0][2]), lambda *address: None)

    def _address(self, tag: str, address: str) -> str | None:
        if tag == "img":
            try:
                name = address if address.startswith("data:") else unquote(address)
                return self._folder.store_picture(self._pictures.address(name))
            except (OSError, ValueError) as error:
                self._remark(f"the picture {address[:80]} {getattr(error, 'strerror', error)}")
                return None
        if (found := address if address.startswith("#") else self._lead(address)) is None:
            self._remark(f"{address[:80]} is not on this site, so that link is left out")
        return found

    def _box(self, about: str, label: str) -> str:
        """It is named for what it answers, so that her words outlast changes to the rest."""
        self._names[name := digest(about.encode())[:8]] += 1
        box = f'<textarea name="{name}-{self._names[name]}" rows="2"></textarea>'
        return f'<label class="box"><span>{label}</span>{box}</label>'

    def _quiz(self, name: str, asked: str) -> str:
        low, high, unit, hint = questions()[name]
        key = b64encode(json.dumps([low, high, unit]).encode()).decode()  # Not seen at a glance.
        return (
            f'<div class="quiz" data-key="{key}">{asked}<p class="trying"><label>Your answer '
            f'<input name="{name}" inputmode="decimal" autocomplete="off" maxlength="20"> {unit}'
            '</label> <button type="button">Check</button> <b role="status"></b></p>'
            f'<div class="hint" hidden>{self._prose(hint)}</div></div>'
        )

    def _code(self, cell: Cell, outputs: list[dict], error: str) -> Iterator[str]:
        setup = "extension(" in cell.source
        unseen = cell.tagged("remove-cell", "remove-input") or CHECK.fullmatch(cell.source)
        if cell.source.strip() and not unseen:
            code = highlight(cell.source, PythonLexer(), HtmlFormatter(nowrap=True))
            folded = setup or cell.tagged("hide-input", "hide-cell")
            if cell.exercise:
                yield (
                    '<p class="lacking">This exercise needs code. To do it, '
                    '<a href="index.html#python">use the notebook</a>.</p>'
                )
            yield (
                f'<details class="code{" setup" * folded}"{" open" * (not folded)}>'
                f"<summary>{'Setting up' if setup else 'Code'}</summary>"
                f'<pre tabindex="0"><code>{code}</code></pre></details>'
            )
        for data in outputs:
            loading = setup and (_needs_script(data) or "logo-block" in data.get("text/html", ""))
            yield "" if loading else self._output(data)
        if error and not cell.secret:
            yield f'<div class="raised">{_preformatted(error)}</div>'

    def _output(self, data: dict[str, Any]) -> str:
        if said := data.get(MESSAGE):
            if "remark" in said:
                self._remark(said["remark"])
            if view := said.get("view"):
                return figure(view, self._tabs.get(view["tab"], ""))
            return NO_PYTHON * said.get("lacking", False)
        if picture := data.get("picture"):
            looks = {"alt": "What the code above draws"} | data.get("looks", {})
            told = "".join(f' {k}="{escape(str(looks[k]))}"' for k in _LOOKS if k in looks)
            return f'<p class="drawn"><img src="{escape(picture)}" loading="lazy"{told}></p>'
        markup, text = data.get("text/html"), data.get("text/markdown") or data.get("text/latex")
        if text and not markup:
            return self._prose(text)
        if _needs_script(data):
            self._remark("an output that needs a script is left out")
            return NO_PYTHON
        if markup and COLOURED.search(markup):
            self._remark("this output's colours are left out")
        shown = cleaned(markup, self._address) if markup else _preformatted(data.get("text/plain"))
        return f'<div class="output">{shown}</div>' * bool(re.sub(r"</?div>|\s", "", shown))


def _needs_script(data: dict[str, Any]) -> bool:
    kinds = (kind for kind in data if re.search("javascript|widget|holoviews|bokeh|plotly", kind))
    return any(kinds) or bool(ACTIVE.search(data.get("text/html", "")))


class _Attached(Pictures):
    """A cell's own pictures too."""

    attached: dict[str, dict[str, Any]]

    def address(self, name: str) -> str:
        if name.startswith("attachment:"):
            if not (found := self.attached.get(name.removeprefix("attachment:"))):
                raise ValueError("is not attached to its cell")
            name = next(f"data:{kind};base64,{''.join(data)}" for kind, data in found.items())
        if not name.startswith("data:image/"):
            return super().address(name)
        try:
            size_of(name)
        except (OSError, ValueError):
            raise ValueError("could not be read as a picture") from None
        return name


def _preformatted(text: str | None) -> str:
    text = re.sub(r"(?m)^.*\r(?!\n)", "", text or "").rstrip()  # A line that was written over.
    more = f"\n… and {len(text) - _MOST_LETTERS:,} more characters" * (len(text) > _MOST_LETTERS)
    return f'<pre tabindex="0">{escape(text[:_MOST_LETTERS])}{more}</pre>' * bool(text)
