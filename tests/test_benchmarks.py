"""The benchmarks' tables go into the manual, and leave its words alone."""

from importlib.util import find_spec

from benchmarks.__main__ import MANUAL, PARTS, with_table
from benchmarks.table import HEADING, Row


def test_each_part_has_a_module_and_replaces_only_its_own_table():
    before = after = MANUAL.read_text(encoding="utf-8")
    for part, heading in PARTS.items():
        assert find_spec(f"benchmarks.{part}")
        table = f"{HEADING}\n{Row(part, '1 s')}\n"
        after = with_table(after, heading, table)
        assert f"## {heading}\n\n{table}\n" in after

    def words(page):
        return [line for line in page.splitlines() if line and not line.startswith("|")]

    assert words(after) == words(before) and after.count("\n| ") == 2 * len(PARTS)
