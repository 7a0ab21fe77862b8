"""Sites with names, and the five readers of a user's words."""

import io
import json
import re
import warnings

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swarm_core as sc
import swarm_lab
from lab.screens import on_screen
from lab.strategies import seeded
from swarm_lab.state.tabs import LISTED, TABS
from swarm_lab.text.names import shown
from swarm_lab.ui import controls
from swarm_lab.ui.animated_view import AnimatedView

SMALL = {"n": 60, "runs": 2, "horizon": 100, "side": 12, "space_side": 12, "nodes": 20}
HOMES = {"Oak": 3, "eBarn": 9}
ODD = ("=1+1", "_wall, $x^$", "$$a$$ {x} @y", "<b>Дуб</b>", "W" * 60)


@pytest.mark.parametrize("tab", [tab for tab in LISTED if tab != "data"])
def test_no_site_goes_by_its_number_and_each_table_has_the_names(tab):
    page = swarm_lab.Dashboard(view=tab, qualities=HOMES, part=3, **SMALL)
    said = []
    for name in TABS[tab]:
        isinstance(view := page[name], AnimatedView) and view.advance(30)
        table, plot = page.table(name), view.stage.plots[name]
        if "site" in table:
            assert table.columns[-1] == "name" and set(table.name[table.site == 2]) == {"eBarn"}
        said += [plot.about().shows, plot.alt(), str(plot.picture()), page.headline]
    said += [json.dumps(item) for item in on_screen(page) if item["key"] in ("story", "display")]
    assert "eBarn" in str(said) and not re.search(r"(?i)\bsite \d|(?-i:EBarn)", str(said))


def test_names_come_from_a_dict_a_series_or_a_swarm():
    for given_as in {"qualities": pd.Series(HOMES)}, {"swarm": sc.Swarm(qualities=HOMES)}:
        view = swarm_lab.Trajectories(**given_as, change_at=5, then_qualities={"eBarn": 1})
        assert view.swarm == sc.Swarm(qualities=HOMES) and view.then_qualities == (3, 1)
    with pytest.raises(ValueError, match="names 'Elm', but the sites are 'Oak', 'eBarn'"):
        view.then_qualities = {"Elm": 1}


def test_names_stay_with_their_sites_in_the_editor_and_in_a_pin():
    view = swarm_lab.Trajectories(qualities=(5, 5, 5), **SMALL)
    controls.apply(view.settings, "names:1", " Oak ")
    view.settings.pin_present()
    controls.apply(view.settings, "remove:0", "")
    assert view.names == ("Oak", "Site 2")
    named = view.data.groupby(["source", "site"]).name.first()
    assert named["theory", 1] == named["pinned theory", 2] == "Oak"
    assert view.stage.model.pinned.states[2] == 1
    controls.apply(view.settings, "add", "")
    with pytest.raises(ValueError, match="'Oak' names 2 sites"):
        controls.apply(view.settings, "names:2", "Oak")
    controls.apply(view.settings, "names:0", "")
    assert view.names is None


def test_a_new_name_does_not_disturb_a_running_swarm():
    view = swarm_lab.LiveSwarm(**SMALL)
    view.advance(20)
    view.names = list("ABCDE")
    assert view.time == 20 and view.table("sites").name.tolist() == ["passive", *"ABCDE"]


def test_a_name_is_text_in_a_spreadsheet_and_on_paper(tmp_path, monkeypatch):
    view = swarm_lab.Deadline(names=ODD, deadline=10, **SMALL)
    view.save(tmp_path / "vote.csv")
    saved = pd.read_csv(tmp_path / "vote.csv")
    assert saved.name.tolist() == ["none", "'=1+1", *ODD[1:]]
    listed = pd.read_csv(io.StringIO(saved.setting_names[0].removeprefix("'")))
    assert saved.setting_names[0][0] == "'" and tuple(listed) == ODD
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # A missing letter, or a squashed layout.
        view.save(tmp_path / "vote.svg")
    drawn = (tmp_path / "vote.svg").read_text(encoding="utf-8")
    assert ">_wall, $x^$</text>" in drawn and ">$$a$$ {x} @y</text>" in drawn


@seeded(200)
@given(st.text("ab $\\({[x}樫ע", min_size=1, max_size=60), st.integers(6, 32))
def test_a_name_on_screen_is_short_and_holds_nothing_that_bokeh_or_a_tooltip_reads(name, room):
    said = shown(name, room)
    assert not re.search(r"\$\$|\\[(\[]|\{[x}]", said)
    seen = re.sub("[\u200b\u2068\u2069]", "", said)
    assert len(seen) + seen.count("樫") <= room
    assert seen == name or len(name) + name.count("樫") > room
