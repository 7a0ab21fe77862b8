"""Sites with names."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import swarm_core as sc
from swarm_core.model.changes import Timeline

SITES = {"Oak": 3, "蜂の巣": 7}
NAMED, PLAIN = sc.Swarm(qualities=SITES), sc.Swarm(qualities=(3, 7))


def test_names_come_from_a_dict_a_series_or_a_list():
    for names in list(SITES), np.array(list(SITES)), pd.Series(list(SITES)), SITES.keys():
        assert sc.Swarm(qualities=(3, 7), names=names) == NAMED
    assert sc.Swarm(qualities=pd.Series(SITES)) == PLAIN.replace(qualities=SITES) == NAMED
    assert (NAMED.names, NAMED.qualities, PLAIN.names) == (("Oak", "蜂の巣"), (3, 7), None)
    assert sc.Swarm(qualities=pd.Series([3, 1, 7])[lambda q: q > 2]) == PLAIN
    assert NAMED.replace(qualities=(1, 2)).names == NAMED.names
    assert NAMED.replace(qualities={"Barn": 1}).names == ("Barn",)
    assert NAMED.replace(names=None) == PLAIN


def test_labelled_values_go_to_their_own_sites_in_any_order():
    assert NAMED.replace(discovery={"蜂の巣": 0.2, "Oak": 0.1}).discovery == (0.1, 0.2)
    assert sc.Swarm(qualities=SITES, names=["蜂の巣", "Oak"]).qualities == (7, 3)
    changes = {1: {"qualities": {"蜂の巣": 1}, "discovery": {"Oak": 0}}}
    assert Timeline(NAMED, changes).final == NAMED.replace(qualities=(3, 1), discovery=(0, 0.05))


def test_names_are_in_tables_and_summaries_and_change_no_result():
    named, plain = (sc.simulate(swarm, 500, 3, seed=1, every=500) for swarm in (NAMED, PLAIN))
    assert_array_equal(named.counts, plain.counts)
    for table in named.table(), sc.branches(NAMED, [0, 0.5], "lam").table():
        assert list(table)[-1] == "name"
        assert set(zip(table.site, table.name, strict=True)) == {
            (0, "passive"),
            (1, "Oak"),
            (2, "蜂の巣"),
        }
    assert "name" not in plain.table()
    for thing in named, sc.Lattice(NAMED, 2):
        assert "% Oak" in repr(thing) and "site" not in repr(thing)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.text(max_size=4), min_size=2, max_size=2))
def test_any_text_is_kept_or_refused_by_name(names):
    try:
        swarm = PLAIN.replace(names=names)
    except ValueError as error:
        assert str(error).startswith("names must")
    else:
        assert swarm.names == tuple(name.strip() for name in names)
        assert eval(repr(swarm), {"Swarm": sc.Swarm}) == swarm


@pytest.mark.parametrize(
    ("values", "error", "words"),
    [
        ({"names": ["Oak", "Oak "]}, ValueError, "names must differ, but 'Oak' names 2 sites"),
        ({"names": ["é", "e\u0301"]}, ValueError, "names must differ"),
        ({"qualities": pd.Series([1, 2], ["a", "a"])}, ValueError, "names must differ"),
        ({"names": ["Oak"]}, ValueError, "each of the 2 sites, not 1"),
        ({"names": "ab"}, TypeError, "in a list or tuple, not 'ab'"),
        ({"names": ["Oak", 2]}, TypeError, "names must be text.* not 2"),
        ({"names": ["Oak", "x" * 61]}, ValueError, "1 to 60 characters"),
        ({"names": ["Oak", "a\nb"]}, ValueError, "one line"),
        ({"discovery": {"Oak": 0.1}}, ValueError, "discovery names 'Oak', but the sites are"),
        ({"qualities": SITES, "names": ["a", "b"]}, ValueError, "qualities names 'Oak'"),
        ({"qualities": (0.01, 1)}, ValueError, "stop rate of Oak"),
    ],
)
def test_bad_names_are_explained(values, error, words):
    with pytest.raises(error, match=words):
        NAMED.replace(**values)
