"""The settings with which other programs for slides begin a file."""

import re
from contextlib import suppress
from typing import Any

import yaml

_SETTINGS = re.compile(
    r"\A\s*(?:---[ \t]*\n\s*)?---[ \t]*\n"
    r"((?:#.*\n|[ \t]*\n)*[\w-]+ *:.*\n(?:.*\n)*?)(?:---|\.\.\.)[ \t]*$",
    re.M,
)
_SETTING = re.compile(r"[\w-]+ *:|[ \t#]|- |$")
_PANDOC = re.compile(r"\A% +(\S.*)(?:\n%(.*))?(?:\n%(.*))?")
#: What a title slide shows under the title.
BYLINES = ("subtitle", "author", "institute", "date")


def _words(value: Any) -> str:
    if isinstance(value, dict):
        value = value.get("name", "")
    if isinstance(value, list):
        return ", ".join(_words(each) for each in value[:20] if not isinstance(each, list))
    return " ".join(value.split()) if isinstance(value, str) else ""


def split_off(text: str) -> tuple[dict[str, str], str]:
    """Each setting in words, and the text with blank lines in their place."""
    settings = {}
    if found := _PANDOC.match(text):
        settings = dict(zip(("title", "author", "date"), found.groups(""), strict=True))
    elif (found := _SETTINGS.match(text)) and _are_settings(found[0], found[1]):
        # A slip in one of them must not put the others on the screen.
        settings = dict(re.findall(r"^([\w-]+) *:(.*)", found[1], re.M))
        with suppress(yaml.YAMLError, RecursionError, AttributeError):
            settings = dict(yaml.load(found[1][:20_000], yaml.BaseLoader).items())
    else:
        return {}, text
    blank = "\n" * found[0].count("\n")
    return {key: _words(value) for key, value in settings.items()}, blank + text[found.end() :]


def _are_settings(whole: str, inner: str) -> bool:
    """A first slide may stand between two rules as well, and say "Question: why?"."""
    known = re.search(r"^(marp|title|theme|format|author) *:", inner, re.M)
    return bool(known or (all(map(_SETTING.match, inner.split("\n"))) and "\n\n" not in whole))
