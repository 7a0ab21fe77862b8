"""What a visitor can take away: tables, and snippets of Python."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from ..state.declared import OPTIONAL_KEYS
from ..state.links import flattened, own_parts, storable
from ..state.typed import NONE

Changes = Sequence[tuple[int, dict[str, Any]]]
#: The columns that may hold a user's own words.
_WORDED = ("name", "change", "run", "treatment", "title")


def _inert(cell: Any) -> Any:
    """A spreadsheet would take a name such as "=Oak" for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@")) else cell


def csv_file(table: pd.DataFrame, values: dict[str, Any]) -> bytes:
    """The table, with a `setting_` column for each value, so that any reader can open it."""
    # Spaces divide a list of numbers, since a spreadsheet may take commas for decimal marks.
    settings = {
        f"setting_{key}": _inert(text) if key.endswith("names") else text.replace(",", " ")
        for key, text in flattened(values).items()
        if not (text == NONE and key.removeprefix("pin_") in OPTIONAL_KEYS)
    }
    worded = {name: table[name].map(_inert) for name in _WORDED if name in table}
    settings |= {f"setting_{key}": "own" for key in own_parts(values)}
    text = table.assign(**worded, **settings).to_csv(index=False, lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark.


def _arguments(values: dict[str, Any]) -> Iterable[str]:
    return (f"{key}={value!r}" for key, value in storable(values).items())


def _in_use(values: dict[str, Any]) -> dict[str, Any]:
    """Without those that are None, in a pin too."""
    used = {key: value for key, value in values.items() if value is not None}
    return used | ({"pin": _in_use(used["pin"])} if "pin" in used else {})


def maker(kind: type) -> str:
    """The name of the view of ours from which `kind` comes."""
    return next(base.__name__ for base in kind.__mro__ if base.__module__.startswith("swarm_lab."))


def left_out(*values: dict[str, Any]) -> list[str]:
    """Comments on what a snippet cannot hold."""
    own = {key for each in values for key in own_parts(each)}
    return [
        f"# Your {key} is not in this code: add {key}=… below, or you get ours."
        for key in sorted(own)
    ]


def snippet(
    view: str, plot: str, values: dict[str, Any], changes: Changes = (), time: int = 0
) -> str:
    """Python that leaves the plot's table in `data`. A run is replayed with each of its changes."""
    arguments = textwrap.indent(
        "".join(f"{argument},\n" for argument in _arguments(_in_use(values))), "    "
    )
    code, now = ["import swarm_lab", "", *left_out(values, *(changed for _, changed in changes))], 0
    code.append(f"view = swarm_lab.{view}(\n{arguments})")
    for step, changed in [*changes, (time, {})]:
        if step > now:
            code.append(f"view.advance({step - now})")
        if storable(changed):
            code.append(f"view.change({', '.join(_arguments(changed))})")
        now = step
    return "\n".join([*code, f"data = view.table({plot!r})", "print(data)", ""])
