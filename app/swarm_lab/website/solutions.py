"""The ways in which teachers mark a solution in a cell's text."""

import re

BLANK = "# YOUR CODE HERE"
#: The marks of nbgrader and Otter. What they enclose may run over several cells.
_MARK = re.compile(
    r"(\s*)[^\w\n]*(BEGIN|END)[ _](SOLUTION|HIDDEN TESTS?|TESTS?|MARK SCHEME)\b", re.I
)
#: The same, as people write them for themselves.
_OWN_MARK = re.compile(
    r"(?i)^(\W*)(?:solution[ _-]+(?:start|begin|end)s?|(?:start|beginning|end)[ _](?:of )?solution)"
    r"(?: here)?(?=\W*$)"
)
_SOLVED_LINE = re.compile(r"(?m)^([ \t]*)[^#\s].*# ?SOLUTION\b.*$")
NAMES = (
    r"(?:(?:model|sample|worked)[ -](?:answer|solution)s?|solutions?|marking(?:[ -]notes?)?"
    r"|mark[ -]scheme|answer[ -]key|corrigé|(?:muster)?lösung|soluci[oó]n|soluzione|oplossing)"
)
_TASK = r"(?:exercise|question|task|problem|part|ex|q)\.? ?\d[\w.]{0,9}[^\w\n]{1,9}"
#: An "Answer:" with nothing after it, or with "write here", is for her.
_FILLED = r"(?=\W*\w)(?![^\w\n]*(?:(?:write|type|enter|it|your|answer) )+here[^\w\n]*$)"
#: A line that begins "Solution:", in whatever dress; or that word in bold within a line.
_LABEL = re.compile(
    rf"(?im)^(?:<[^<>\n]*>|[^\w\n`<])*(?:{_TASK}|(?<=@)title )?"
    rf"(?:{NAMES}(?: (?:(?:to|for) )?[a-z]* ?\d[\w.]*)?"
    r"(?:[-=~#)\]*_]|[^\S\n]|</\w+>)*(?:[:.]|$)"
    rf"|answer[*_]*:{_FILLED}|(?<=%)load .*{NAMES})"
    rf"|\*\*(?:answer|{NAMES})(?::\*\*|\*\*:){_FILLED}"
)
_UNSEEN = re.compile(
    rf"(?ms)^(```+)\{{{NAMES}\}}.*?(?:^\1|\Z)|(?P<code>^```.*?^```|`[^`\n]+`)|<!--.*?(?:-->|\Z)"
    rf"|^:::+ *\{{?\.?(?:{NAMES}|notes|hidden)\b.*?(?:^:::+ *$|\Z)|^\[(?://|comment)\]:[^\n]*"
    rf"|<(div|aside|span|p)\b[^<>]*\b(?:{NAMES}|notes|hidden|display: *none)\b.*?(?:</\3>|\Z)"
    rf"|<details[^<>]*>\s*<summary>(?:(?!</summary).)*?\b{NAMES}\b.*?(?:</details>|\Z)",
    re.I,
)
#: No list of marks is whole. These may be innocent, and so are only pointed out.
SUSPECT = re.compile(
    rf"(?i)(?<![a-z]){NAMES}(?![a-z])|(?:#|<summary>)[^\n]{{0,60}}?(?<!your )\banswers?\b"
)


def unmarked(text: str, code: bool, within: str) -> tuple[str, str]:
    """Without what the marks enclose, and the mark that is still open at its end."""
    kept = [BLANK] * (code and within == "SOLUTION")
    for line in text.split("\n"):
        if own := _OWN_MARK.match(line):
            line = f"{own[1]}{'END' if 'end' in own[0].lower() else 'BEGIN'} SOLUTION"
        mark = _MARK.match(line)
        if mark and mark[2].upper() == "BEGIN" and not within:
            within = mark[3].upper()
            kept += [f"{mark[1]}...  {BLANK}"] * (code and within == "SOLUTION")
        elif not within:
            kept.append(_SOLVED_LINE.sub(rf"\1...  {BLANK}", line) if code else line)
        if within and re.search(rf"\bEND[ _]{within}", line, re.I):
            within = ""
    return "\n".join(kept), within


def unlabelled(text: str, code: bool) -> tuple[str, int, bool]:
    """Without what is hidden, or follows a label. Then the label's level if it is a heading, and
    whether the solution is the next cell."""
    text = text if code else _UNSEEN.sub(lambda found: found["code"] or "", text)
    # In code it is a comment. In prose it is not the end of a sentence that has wrapped.
    sign = "#" if code else "[:A-Z]"
    label = next((each for each in _LABEL.finditer(text) if re.search(sign, each[0])), None)
    if not label:
        return text, 0, False
    kept, rest, level = text[: label.start()], text[label.end() :], depth(label[0])
    if code:
        return kept + re.split(r"\S", label[0])[0] + f"...  {BLANK}", 0, False
    return kept, level, not (level or re.search(r"\w", re.sub("<.*?>", "", rest)))


def depth(text: str) -> int:
    """The level of the heading with which it begins, or 0."""
    return len(re.split(r"[^#]", text.lstrip())[0])


def what_went(before: str, after: str) -> str:
    kept = set(after.splitlines())
    gone = [line.strip() for line in before.splitlines() if line.strip() and line not in kept]
    more = f" and {len(gone) - 1} more line{'s' * (len(gone) > 2)}" * (len(gone) > 1)
    return f"left out as a solution or a note: {gone[0][:50]!r}{more}" if gone else ""
