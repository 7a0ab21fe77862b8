"""`fit_rates`, against simulations. `benchmarks/labs.py` has the whole study."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import swarm_core as sc
from benchmarks.labs import SETTINGS, Lab
from lab.strategies import seeded
from swarm_core.measures import rate_filter

LAB = Lab(0.4)
COUNTS = LAB.counts(0)


def fitted(counts, **given):
    return sc.fit_rates(counts, seed=1, progress=False, **given)


@pytest.fixture(scope="module")
def rates():
    return fitted(COUNTS)


def test_a_part_of_the_benchmark():
    """Unequal runs and miscounts are what a simpler method takes for copying."""
    labs = [*SETTINGS.values()][1:3]
    found = pd.DataFrame(lab.trial(seed) for lab in labs for seed in range(4)).sum()
    slips = stats.binom.isf(0.003, 8, 0.05)
    assert found[["false", "differ", "rejected"]].max() <= slips
    assert found[["followed", "ratio 1"]].min() >= 8 - slips
    assert found.copying >= stats.binom.ppf(0.003, 8, 0.8)


def test_the_chance_swings_of_a_nearly_empty_site_are_no_difference():
    """Its small counts make the likelihood too sure of the rates, though not of the sizes."""
    assert not Lab(0.6, update="parallel").verdicts(1089)["differ"]


@seeded(50)
@given(st.floats(0, 0.99), st.floats(-4, 4), st.lists(st.floats(-5, 1), min_size=1, max_size=6))
def test_the_rates_have_the_fixed_point_that_they_were_asked_for(followed, odds, stops):
    values = np.array([-np.log1p(-followed), odds, 0, 0, 0, 0, *stops])
    a, b = rate_filter.rates_of(values, stop := np.zeros(len(stops)))
    out = 1 / (1 + np.exp(-odds))
    assert (a * (1 - out) / (stop - b * (1 - out))).sum() == pytest.approx(out, rel=1e-6)
    assert b * out / (b * out + len(stops) * a) == pytest.approx(followed, abs=1e-6)


def test_much_data_pins_the_stays_and_the_swarm_behaves_like_the_truth():
    lab = Lab(0.4, (3, 5, 7), (2000,) * 6, seen=1, every=3, times=40)
    found = fitted(lab.counts(0), n=2000)
    for stay, quality in zip(found.rows("stay"), lab.qualities, strict=True):
        assert stay.low95 < quality / lab.swarm.q0 < stay.high95 < 1.5 * stay.low95
    assert {(n.low95, n.high95) for n in found.rows("n")} == {(2000, 2000)}
    times = np.array([10, 30, 100])
    theirs, ours = (
        sc.trajectory(*x) for x in [(lab.swarm, times), (found.swarm, times / found.step)]
    )
    assert np.abs(ours - theirs).max() < 3 / np.sqrt(2000)


def test_the_unit_the_clocks_zero_and_the_order_change_nothing(rates):
    other = COUNTS.assign(time=100 + COUNTS.time / 8).sample(frac=1, random_state=1)
    other.attrs["unit"] = "minutes"
    found = fitted(other)
    scale = np.where(rates.table().parameter == "stay", 8, 1)
    assert np.allclose(found.table().estimate * scale, rates.table().estimate, rtol=0.01)
    assert "minutes at Site 2" in repr(found)


def test_it_answers_in_plain_words_and_invents_no_counts(rates):
    assert repr(rates).startswith("They follow each other. They prefer Site 2.\nAbout ")
    assert not re.search(r"\bp\b|q0|λ|μ|nan|inf", repr(rates)) and not rates.remarks
    assert sorted(rates.counts.bees) == sorted(COUNTS.bees) and 0 not in set(rates.counts.site)
    alone = fitted(Lab(0, (5, 5)).counts(0))
    assert "do not show that they follow each other. No site is clearly" in repr(alone)
    assert alone.rows("followed")[0].low95 == 0


def test_treatments_that_differ_are_told_apart_though_their_runs_share_numbers():
    poor = replace(LAB, qualities=(7, 3)).counts(1)
    found = fitted(pd.concat([COUNTS.assign(treatment="dry"), poor.assign(treatment="wet")]))
    assert "Site 2 under “dry”, Site 1 under “wet”. The treatments differ." in repr(found)
    assert found.p_same < 0.001 and found.counts.run.nunique() == 6
    assert set(found.table().treatment) == set(found.treatments) == {"dry", "wet"}


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda x: x.bees.mask(x.index == 21, 10 * x.bees), "Site 2 at time 120 in run 0"),
        (lambda x: x.groupby(["run", "site"]).bees.cumsum(), "running total"),
        (lambda x: x.bees.mask(x.index == 21, 0), "Site 2 at time 120 in run 0"),
    ],
    ids=["a slip", "totals", "a count of 0"],
)
def test_a_misfit_says_what_to_try(spoil, words):
    found = fitted(COUNTS.assign(bees=spoil(COUNTS)))
    assert not found.fits and repr(found).startswith("The model does not fit")
    assert words in found.remarks[0]


@pytest.mark.parametrize("when", [0, 200], ids=["in one run", "half way"])
def test_sites_that_were_swapped_pass_for_copying_so_it_warns_of_that(when):
    swarm, swap = Lab(0).swarm.replace(n=300), {when: {"qualities": (7, 3)}}
    runs = [
        sc.simulate(swarm, 480, 1, run, every=12, changes=swap if when or run else None)
        .table().query("site > 0").assign(run=run)
        for run in range(2)
    ]  # fmt: skip
    assert "so can swapping the sites" in repr(fitted(pd.concat(runs)))


def test_what_cannot_be_measured_or_is_left_out_is_remarked_on():
    lone = pd.DataFrame({"run": 9, "time": 0, "site": [1, 2], "bees": 4})
    remarks = " ".join(fitted(pd.concat([Lab(every=400, times=5).counts(0), lone])).remarks)
    for words in "rough idea", "too short to measure", "one count are left out: 9":
        assert words in remarks


def test_an_interval_does_not_stop_at_a_colony_of_any_size():
    """A simulated run with a ratio of 0.4. A search that stays among huge colonies ends at 0.14."""
    poor = [0, 1, 3, 2, 5, 1, 1, 2, 1, 5, 8, 5, 5, 3, 4, 2, 4, 1, 6, 1]
    good = [0, 8, 28, 41, 44, 49, 57, 65, 68, 66, 74, 66, 63, 70, 74, 77, 76, 82, 69, 68]
    counts = {"time": [*range(20)] * 2, "site": np.repeat([1, 2], 20), "bees": poor + good}
    assert fitted(pd.DataFrame(counts)).rows("ratio")[0].high95 > 0.35


def test_no_stay_is_given_for_a_site_where_none_was_seen():
    said = repr(fitted(COUNTS.assign(bees=COUNTS.bees * (COUNTS.site == 2))))
    assert "None was seen at Site 1" in said and not re.search("as long as|more often", said)


def test_it_says_under_which_treatment_they_follow_and_doubts_a_single_run():
    loners = Lab(0, sizes=(150,)).counts(1).assign(treatment="wet")
    said = repr(fitted(pd.concat([loners, COUNTS.assign(treatment="dry")])))
    assert "follow each other, at least under “dry”." in said and "wet: One run often" in said


@pytest.mark.parametrize(
    ("counts", "n", "words"),
    [
        (COUNTS.assign(bees=0), None, "all 0"),
        (COUNTS.query("time < 20 and run == 0"), None, "too few"),
        (COUNTS.assign(site=2 * COUNTS.site), None, "numbered from 1, not of 2, 4"),
        (COUNTS.assign(bees=-1), None, "bees must be"),
        (COUNTS.assign(run=0), None, "twice at time 0"),
        (COUNTS.assign(site=COUNTS.index + 1), None, "number of sites"),
        (COUNTS.assign(treatment=None), None, "a treatment in every row"),
        (COUNTS, 20, "does not go with a size of 20"),
    ],
)
def test_what_cannot_be_fitted_is_refused(counts, n, words):
    with pytest.raises(ValueError, match=words):
        fitted(counts, n=n)


@seeded(12)
@given(
    st.lists(
        st.tuples(st.floats(0.01, 1e4), st.none() | st.integers(0, 10**4)), min_size=5, max_size=9
    )
)
def test_any_counts_get_ordered_intervals_or_a_reason(rows):
    gaps, bees = np.array(rows, float).T
    try:
        found = fitted(pd.DataFrame({"time": gaps.cumsum(), "site": 1, "bees": bees}))
    except ValueError as refusal:
        assert re.search("too few|all 0|numbered from 1", str(refusal))
        return
    assert found.table().eval("0 <= low95 <= estimate <= high95").all()
    assert 0 <= found.p_copying <= 1 and not re.search(r"\b(nan|inf)\b", repr(found))
