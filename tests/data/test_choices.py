"""The game's CSV, read and fitted."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swarm_core as sc
from game.players import new_game, play
from lab.strategies import seeded
from swarm_lab import read_choices
from swarm_lab.game.debrief import debrief
from swarm_lab.game.table import choices_csv

SMALL = choices_csv([play(new_game(bees=4, rounds=6, people=3), flood=3)])
PLAIN = pd.read_csv(io.StringIO(SMALL))


def test_the_file_gives_the_debriefs_numbers():
    game = play(new_game(people=20), flood=12)
    found, shown = sc.fit_choices(read_choices(choices_csv([game]))), debrief(game)
    assert list(found) == ["game", "parameter", "estimate", "low95", "high95"]
    assert found.values.tolist() == [
        [1, name, *(shown[name][part] for part in ("value", "low", "high"))]
        for name in ("lam", "mu")
    ]


def test_too_few_choices_leave_the_whole_range():
    found = sc.fit_choices(read_choices(SMALL))
    assert np.isnan(found.estimate).all() and (found.high95 - found.low95 == 1).all()


@seeded(25)
@given(
    st.permutations(list(PLAIN)),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), (",", ","), None]),
    st.sampled_from(["%g", "%.2f", "%.3f"]),
    st.sampled_from([str.lower, str.upper]),
)
def test_it_reads_the_same_after_a_spreadsheet_has_saved_it(order, marks, digits, case):
    table, file = PLAIN[order].rename(columns=case).assign(Notes="so so"), io.BytesIO()
    if marks:
        text = table.to_csv(sep=marks[0], decimal=marks[1], float_format=digits, index=False)
        file.write(case(f"Our class\r\n\r\n{text}").encode("utf-16"))
    else:
        table.to_excel(file, startrow=2)
    pd.testing.assert_frame_equal(read_choices(file.getvalue()), PLAIN)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (PLAIN.assign(v=2), "Row 2.*version 1"),
        (PLAIN.assign(choice="stop"), "Row 2.*a passive bee can only explore or follow"),
        (PLAIN.assign(quality="01. Mai"), "Row 2.*If a spreadsheet has changed it"),
        (PLAIN.assign(quality=None), "a dancer's site has a quality"),
        (PLAIN.assign(next_site=10**6), "Row 2.*next_site.*at most 50 sites"),
        (PLAIN.drop(columns="by"), "lacks the game's column “by”"),
        (pd.concat([PLAIN, PLAIN]), "Row 26.*row 2 already has"),
    ],
)
def test_a_spoilt_file_is_refused_with_its_row(table, words):
    with pytest.raises(ValueError, match=words):
        read_choices(table)
