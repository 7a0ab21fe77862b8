from urllib.parse import parse_qsl

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lab.strategies import any_values, seeded
from swarm_lab import Settings
from swarm_lab.state.links import read_link, write_link
from swarm_lab.state.settings import DEFAULTS, KEYS

#: A link of format 1 with no value at its default. It must open like this in every release.
FORMAT_1 = (
    "lam=0.37&mu=0.2&sigma=0.5&n=2500&model=les&start=sparse&update=sequential&runs=3&horizon=700"
    "&seed=42&qualities=2,4.5,8&discovery=0.0,0.05,0.01&q0=0.2&sweep=mu&zoom=each&colour=best"
    "&criterion=strong&deadline=50&speed=30&side=40&space_side=30&field=deterministic"
    "&bees_per_cell=9&graph=random&nodes=60&reach=3&rewiring=0.5&degree=2.5&attachments=4"
    "&view=wins&present=condorcet&theme=dark&scenario=fig6&pin_lam=0.9&pin_mu=0&pin_sigma=0"
    "&pin_n=400&pin_qualities=3,5&pin_discovery=0.05&pin_q0=0.1&pin_model=simplified"
    "&pin_start=passive&pin_update=parallel&pin_runs=5&pin_seed=1&v=1"
)


def read(query):
    return read_link(parse_qsl(query, keep_blank_values=True))


def test_a_link_of_format_1_opens_whole():
    settings, notices = read(FORMAT_1)
    assert not notices
    assert set(parse_qsl(FORMAT_1)) - {("v", "1")} <= set(parse_qsl(write_link(settings)))
    assert (settings.lam, settings.n, settings.discovery) == (0.37, 2500, (0, 0.05, 0.01))
    assert settings.pin["qualities"] == (3, 5)


@seeded(200)
@given(any_values())
def test_any_state_survives_a_link(values):
    settings = Settings(**values)
    opened, notices = read(write_link(settings))
    assert opened.values() == settings.values() and not notices


@pytest.mark.parametrize(
    ("query", "key", "value"),
    [
        ("LAM=0,37", "lam", 0.37),
        (" lam = 0.37 ", "lam", 0.37),
        ("λ=.5", "lam", 0.5),
        ("mu=0&amp;lam=0.1", "lam", 0.1),
        ("lam=0.1&lam=0.2", "lam", 0.2),
        ("n=1e4", "n", 10_000),
        ("n=10,000", "n", 10_000),
        ("n=10 000", "n", 10_000),
        ("model=LES&utm_source=news&gclid=1", "model", "les"),
        ("qualities=3, 5, 7", "qualities", (3, 5, 7)),
        ("qualities=[3 5 7]", "qualities", (3, 5, 7)),
        ("qualities=3,5;7,5", "qualities", (3.5, 7.5)),
        ("discovery=0,02", "discovery", 0.02),
        ("start=Fixed point", "start", "fixed_point"),
        ("scenario=fig5&n=400", "mu", 0.95),
        ("scenario=fig5&n=400", "n", 400),
        ("present=1", "present", "trajectories"),
        ("view=live&present=true", "present", "live"),
        ("view=lattice&present=yes", "present", "lattice"),
        ("view=condorcet", "view", "wins"),
    ],
)
def test_links_as_people_type_them(query, key, value):
    settings, notices = read(query)
    assert getattr(settings, key) == value and not notices


@pytest.mark.parametrize(
    "bad",
    [
        *("lam=7", "lam=", "mu=nan", "mu=inf", "n=1e99", "n=1e999", "n=400.5", "n=" + "9" * 5000),
        *("qualities=3,,x", "qualities=3,0", "qualities=5", "qualities=" + "1," * 50 + "1"),
        *("qualities=0.01,5", "discovery=0.9", "discovery=0.1,0.1", "q0=50", "side=501"),
        *("seed=-1", "model=bees", "view=x", "scenario=fig10", "present=x"),
    ],
    ids=lambda bad: bad[:24],
)
def test_a_bad_value_is_named_and_the_good_ones_apply(bad):
    key = bad.partition("=")[0]
    settings, (notice,) = read(f"{bad}&sigma=0.3&runs=2")
    assert f"link's {key} was not used" in notice and len(notice) < 400
    assert settings.values() == DEFAULTS | {"sigma": 0.3, "runs": 2}


@seeded(300)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([*KEYS, "pin_lam", "pin_qualities", "pin_discovery", "v", ""]),
            st.text() | st.text("0123456789,.;e- "),
        )
    )
)
def test_any_query_opens_a_state_that_is_itself_a_link(pairs):
    settings, _ = read_link(pairs)
    assert read(write_link(settings))[0].values() == settings.values()
