"""Reading a notebook: what is run, and what a student may see of it."""

import ast
import json
import re
import warnings
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import nbformat

from ..course.building import GUESS, UNEXPLAINED, course_files, web_wording
from ..talk.script import decoded

MOST_BYTES = 50_000_000
_BLANK = "# YOUR CODE HERE"
#: The marks of nbgrader and Otter. What they enclose may run over several cells.
_MARK = re.compile(
    r"(\s*)[^\w\n]*(BEGIN|END)[ _](SOLUTION|HIDDEN TESTS?|TESTS?|MARK SCHEME)\b", re.I
)
_SOLVED_LINE = re.compile(r"(?m)^([ \t]*)[^#\s].*# ?SOLUTION\b.*$")
_NAMES = (
    r"(?:(?:model|sample|worked)[ -](?:answer|solution)s?|solutions?|marking(?:[ -]notes?)?"
    r"|mark[ -]scheme|answer[ -]key)"
)
#: A line that begins "Solution:", in whatever dress. An "Answer:" with none after it is for her.
_LABEL = re.compile(
    rf"(?im)^(?:<[^<>\n]*>|[^\w\n`<])*(?:{_NAMES}(?: (?:(?:to|for) )?[a-z]* ?\d[\w.]*)?"
    r"(?:[ *_]|</\w+>)*(?:[:.]|$)|answer[*_]*:(?=\W*\w))"
)
_UNSEEN = re.compile(
    rf"(?ms)^(```+)\{{{_NAMES}\}}.*?(?:^\1|\Z)|(?P<code>^```.*?^```|`[^`\n]+`)|<!--.*?(?:-->|\Z)"
    rf"|^:::+ *\{{?\.?(?:{_NAMES}|notes|hidden)\b.*?(?:^:::+ *$|\Z)|^\[(?://|comment)\]:[^\n]*"
    rf"|<(div|aside|span|p)\b[^<>]*\b(?:{_NAMES}|notes|hidden|display: *none)\b.*?(?:</\3>|\Z)"
    rf"|<details[^<>]*>\s*<summary>(?:(?!</summary).)*?\b{_NAMES}\b.*?(?:</details>|\Z)",
    re.I,
)
CHECK, QUIZ = re.compile(r'check\("[\w.]+", .*\)'), re.compile(r'quiz\("([\w.]+)", .*\)')


@dataclass
class Cell:
    kind: str
    #: What a student may see, and what is run.
    source: str
    code: str = ""
    metadata: dict[str, Any] = field(default_factory=dict)
    attachments: dict[str, Any] = field(default_factory=dict)
    #: Whether she is to fill it in, and whether its outputs might give a solution away.
    exercise: bool = False
    secret: bool = False

    @property
    def words(self) -> str:
        """Its Markdown, as it is worded for a reader with no Python."""
        text = self.source * (self.kind == "markdown")
        for these, those in web_wording().items():
            text = text.replace(these, those)
        return text

    def tagged(self, *names: str) -> bool:
        return any(str(tag).replace("_", "-") in names for tag in self.metadata.get("tags", ()))


@dataclass
class Notebook:
    cells: list[Cell]
    #: Each with the number of its cell, from 1.
    remarks: list[tuple[int, str]]

    def download(self) -> bytes:
        """With no solutions and no outputs."""
        made = nbformat.v4.new_notebook(metadata=_course()[1])
        for number, cell in enumerate(self.cells, 1):
            if cell.source:
                new = getattr(nbformat.v4, f"new_{cell.kind}_cell")(cell.source)
                named = {k: v for k, v in cell.attachments.items() if k in cell.source}
                new.update(id=f"cell-{number:02}", metadata=cell.metadata)
                made.cells.append(new | ({"attachments": named} if named else {}))
        return json.dumps(made, indent=1, sort_keys=True).encode()


@cache
def _course() -> tuple[dict[str, tuple[str, str]], dict[str, Any]]:
    """By its name, each exercise of ours as a blank and as solved; and a notebook's metadata."""
    copies = [
        [json.loads(data) for name, data in course_files(solved).items() if name.endswith("nb")]
        for solved in (False, True)
    ]
    hers, teachers = ([cell for each in copy for cell in each["cells"]] for copy in copies)
    return {
        marks["grade_id"]: ("".join(blank["source"]), "".join(solved["source"]))
        for blank, solved in zip(hers, teachers, strict=True)
        if (marks := blank["metadata"].get("nbgrader"))
    }, copies[0][0]["metadata"]


def read_notebook(content: bytes, name: str) -> Notebook:
    if len(content) > MOST_BYTES:
        raise ValueError(f"{name} has over {MOST_BYTES // 10**6} MB: clear its outputs")
    try:
        with warnings.catch_warnings(action="ignore"):
            whole = nbformat.convert(nbformat.reader.reads(decoded(content)), 4)
        language = str(whole.metadata.get("kernelspec", {}).get("language", "python"))
        notebook = Notebook([_cell(each) for each in whole.cells], [])
    except Exception:  # Its reader raises whatever it first trips over.
        raise ValueError(f"{name} is not a notebook that can be read: save it again") from None
    if not language.lower().startswith("python"):
        raise ValueError(f"{name} is in {language}, and only Python can be run")
    _keep_secrets(notebook)
    return notebook


def _cell(given: Any) -> Cell:
    kind, text = given["cell_type"], re.sub(r"\r\n?", "\n", "".join(given["source"]))
    known = given.get("metadata", {})
    metadata: dict[str, Any] = {
        key: dict(known[key]) for key in ("nbgrader", "swarm_lab") if known.get(key)
    }
    metadata |= {"tags": list(known["tags"])} if known.get("tags") else {}
    attachments = {name: dict(each) for name, each in (given.get("attachments") or {}).items()}
    kind = kind if kind in ("code", "markdown") else "raw"
    text = text.encode(errors="replace").decode()
    return Cell(kind, text, text * (kind == "code"), metadata, attachments)


def _keep_secrets(notebook: Notebook) -> None:
    # The mark that is open; the level of a solution's heading; and whether a label stood alone.
    within, section, announced = "", 0, False
    for number, cell in enumerate(notebook.cells, 1):
        written, marks = cell.source, cell.metadata.get("nbgrader", {})
        blank, solved = _course()[0].get(str(marks.get("grade_id")), ("", ""))
        cell.source, within = _unmarked(written, cell.kind == "code", within)
        unmarked, depth = cell.source, _depth(cell.source) * (cell.kind == "markdown")
        section = 0 if 0 < depth <= section else section
        tags = [
            tag for tag in cell.metadata.get("tags", ()) if re.fullmatch(_NAMES, str(tag), re.I)
        ]
        if written in (blank, solved) and marks.get("solution"):
            cell.source = unmarked = blank
            cell.code = solved * bool(cell.code)  # Later cells may need it.
        elif section or announced or tags:
            cell.source, announced = _BLANK * bool(cell.code), False
        elif marks.get("solution") and unmarked == written and not _is_blank(cell, blank):
            cell.source = blank or (_BLANK if cell.code else UNEXPLAINED)
        elif cell.kind == "raw" and cell.source.startswith(GUESS.strip()):
            cell.source = unmarked = GUESS
        elif cell.kind == "markdown" and cell.tagged("remove-cell", "remove-input"):
            cell.source = unmarked = ""
        else:
            if not cell.code:
                cell.source = _UNSEEN.sub(lambda found: found["code"] or "", cell.source)
            section, announced = _cut_at_label(cell)
        if cell.source != unmarked:
            notebook.remarks.append((number, "what is taken for a solution or a note is left out"))
        if cell.kind == "markdown":
            cell.source = cell.source.strip() or UNEXPLAINED * bool(marks.get("solution"))
        cell.exercise = bool(marks.get("solution")) or _BLANK in cell.source
        cell.secret = cell.exercise or cell.source != written or bool(marks.get("grade"))
        if CHECK.fullmatch(cell.code) or QUIZ.fullmatch(cell.code):
            cell.code, cell.source = "", QUIZ.sub(r'quiz("\1", ...)', cell.source)
    if within:
        said = f"BEGIN {within} has no END, so all that follows it is left out"
        notebook.remarks.append((len(notebook.cells), said))


def _cut_at_label(cell: Cell) -> tuple[int, bool]:
    """Returns the label's level if it is a heading, and whether the solution is the next cell."""
    # In code it is a comment. In prose it is not the end of a sentence that has wrapped.
    sign = "#" if cell.code else "[:A-Z]"
    label = next((each for each in _LABEL.finditer(cell.source) if re.search(sign, each[0])), None)
    if not label:
        return 0, False
    rest, cell.source = cell.source[label.end() :], cell.source[: label.start()]
    if cell.code:
        cell.source += re.split(r"\S", label[0])[0] + f"...  {_BLANK}"
        return 0, False
    level = _depth(label[0])
    return level, not (level or re.search(r"\w", re.sub("<.*?>", "", rest)))


def _depth(text: str) -> int:
    """The level of the heading with which it begins, or 0."""
    return len(re.split(r"[^#]", text.lstrip())[0])


def _is_blank(cell: Cell, ours: str) -> bool:
    """Whether a cell that a student is to fill in has not been."""
    if cell.kind != "code":
        return cell.source.strip() in ("", "YOUR ANSWER HERE", UNEXPLAINED)

    def gaps(code: str) -> int:
        found = ast.dump(ast.parse(code))
        return found.count("Ellipsis") + found.count("NotImplementedError")

    try:
        return gaps(cell.source) >= max(gaps(ours), 1)
    except (SyntaxError, ValueError):
        return False


def _unmarked(text: str, code: bool, within: str) -> tuple[str, str]:
    """Without what the marks enclose, and the mark that is still open at its end."""
    kept = [_BLANK] * (code and within == "SOLUTION")
    for line in text.split("\n"):
        mark = _MARK.match(line)
        if mark and mark[2].upper() == "BEGIN" and not within:
            within = mark[3].upper()
            kept += [f"{mark[1]}...  {_BLANK}"] * (code and within == "SOLUTION")
        elif not within:
            kept.append(_SOLVED_LINE.sub(rf"\1...  {_BLANK}", line) if code else line)
        if within and re.search(rf"\bEND[ _]{within}", line, re.I):
            within = ""
    return "\n".join(kept), within
