"""The screen and the exports agree with the settings, whatever was done before."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swarm_core as sc
import swarm_lab
from lab.strategies import seeded
from swarm_lab.charts.theme import FAINT
from swarm_lab.plots.style import COLOURS, PINNED_ALPHA
from swarm_lab.state.pins import surviving_states
from swarm_lab.state.scenarios import current_scenario
from swarm_lab.ui import controls
from swarm_lab.ui.exports import csv_file


def pinned_marks(view, layer):
    view.stage.model.finish()
    columns = next(iter(view.stage.plots.values())).picture().layers[layer]
    rows = zip(columns["xs"], columns["ys"], columns["color"], columns["alpha"], strict=True)
    return [(x, y, colour) for x, y, colour, alpha in rows if alpha == PINNED_ALPHA]


def test_a_pin_stays_with_its_sites_when_one_is_removed():
    race = swarm_lab.Trajectories(runs=1, n=60)
    wins = swarm_lab.WhoWins(race.settings)
    race.settings.pin_present()
    controls.apply(race.settings, "remove:0", "")
    theory = pinned_marks(race, "theory")[:6]
    assert [colour for *_, colour in theory] == [COLOURS[0], FAINT, *COLOURS[1:5]]
    x, y, colour = max(pinned_marks(wins, "exact"), key=lambda bar: bar[1].max())
    assert (x.mean(), colour) == (pytest.approx(4), COLOURS[4]) and y.max() > 0.8


@seeded(100)
@given(st.lists(st.integers(1, 99), min_size=3, max_size=8, unique=True), st.data())
def test_sites_are_recognised_after_a_removal_or_an_edit(qualities, data):
    site = data.draw(st.integers(0, len(qualities) - 1))
    then, every = sc.Swarm(qualities=qualities), range(len(qualities) + 1)
    fewer = then.replace(qualities=np.delete(qualities, site))
    assert surviving_states(then, fewer) == {s: s - (s > site) for s in every if s != site + 1}
    qualities[site] = 100
    assert surviving_states(then, then.replace(qualities=qualities)) == {s: s for s in every}


def test_a_paused_swarm_knows_at_once_which_site_is_best():
    page = swarm_lab.Dashboard(view="live")
    page["live"].advance(3000)
    assert "site 5, the best," in page.headline
    page.qualities = (3, 5, 7, 9, 1)
    assert "site 5, not the best," in page.headline
    assert page["live"].stage.exported()["qualities"] == (3, 5, 7, 9, 10)


def test_the_sites_of_stop_signals_are_its_own():
    page = swarm_lab.Dashboard(view="signals", runs=1, horizon=50)
    for contest, k in (("three", 3), ("same", 5), ("two", 2)):
        page.contest = contest
        assert page.table("signals").site.max() == k and page.qualities == (3, 5, 7, 9, 10)
        assert ("qualities" in page["signals"].stage.uses()) == (contest == "same")


def test_a_scenario_is_named_only_while_it_holds_and_can_be_chosen_again():
    settings = swarm_lab.Settings()
    for key, value in (("view", "quorum"), ("lam", 0.1), ("stop", 0.01)):
        controls.apply(settings, "scenario", "deadlock")
        settings.seed = 5
        assert current_scenario(settings) == "deadlock"
        settings.change(**{key: value})
        assert controls.control(settings, "scenario")["value"] == ""


@pytest.mark.parametrize(("key", "typed"), [("qualities:0", "1,000"), ("qualities:1", "2,500")])
def test_a_comma_that_could_mean_two_things_is_refused(key, typed):
    settings = swarm_lab.Settings()
    with pytest.raises(ValueError, match=f"{typed} could mean {typed.replace(',', '')} or"):
        controls.apply(settings, key, typed)
    controls.apply(settings, key, "0,125")
    assert 0.125 in settings.qualities


def test_a_site_that_is_added_can_be_found():
    settings = swarm_lab.Settings(qualities=(3, 5, 7), discovery=(0, 0, 0.5))
    controls.apply(settings, "add", "")
    assert settings.discovery[-1] > 0
    settings.discovery = 0.25
    with pytest.raises(ValueError, match="already sums to 1"):
        controls.apply(settings, "add", "")


def test_a_csv_tells_excel_when_it_is_not_ascii():
    assert csv_file(pd.DataFrame({"a": ["Blüte"]}), {}) == "\ufeffa\nBlüte\n".encode()
    assert csv_file(pd.DataFrame({"a": ["Oak"]}), {}) == b"a\nOak\n"


@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_save_that_fails_leaves_the_earlier_file(tmp_path, monkeypatch, fault):
    def fail(*_):
        raise fault

    (file := tmp_path / "race.csv").write_text("earlier")
    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(type(fault)) as raised:
        swarm_lab.Trajectories(runs=1, horizon=10).save(file)
    assert list(tmp_path.iterdir()) == [file] and file.read_text() == "earlier"
    assert not isinstance(fault, OSError) or "race.csv" in str(raised.value)
