"""The benchmarks' tables go into the manual, and leave its words alone."""

from importlib.util import find_spec

from benchmarks.__main__ import MANUAL, PARTS, with_table
from benchmarks.habits import Wait, quantile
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


def test_a_wait_that_was_cut_short_counts_for_as_long_as_it_lasted():
    def waits(seen, left):
        return [Wait("", 0, 9, {"bars": s}) for s in seen] + [Wait("", 0, s) for s in left]

    assert quantile(waits(range(1, 21), []), "bars", 0.95) == 19
    assert quantile(waits([1, 2, 3], [0.5] * 10), "bars", 0.5) == 2
    assert quantile(waits([1, 2, 8], [5, 5]), "bars", 0.5) == 8
    assert quantile(waits([1], [5, 5]), "bars", 0.5) == float("inf")
