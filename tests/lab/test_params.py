"""A view is a Param object like any other, and what works on those works on it."""

import copy
import pickle
import pydoc
from functools import partial
from urllib.parse import parse_qsl

import holoviews as hv
import networkx as nx
import pandas as pd
import panel as pn
import param
import pytest
from bokeh.models import Slider

import swarm_core as sc
import swarm_lab
from swarm_lab.state.links import read_link
from swarm_lab.state.settings import KEYS, SHARED
from swarm_lab.ui.exports import csv_file
from swarm_lab.views.listed import VIEWS

KINDS = [*sorted({view.__name__ for view in VIEWS.values()}), "Dashboard"]
THREE_SITES = {"qualities": (2, 4, 8), "discovery": (0.1, 0.2, 0.05)}


@pytest.mark.parametrize("kind", KINDS)
def test_each_setting_is_a_parameter_that_help_and_completion_show(kind):
    view = getattr(swarm_lab, kind)(lam=0.3, name="Race")
    assert set(KEYS) <= set(view.param) & set(dir(view))
    assert (view.param.lam.bounds, view.param.values()["lam"], view.name) == ((0, 1), 0.3, "Race")
    assert eval(repr(view), vars(swarm_lab)).settings.values() == view.settings.values()
    assert "lam" in pydoc.plain(pydoc.render_doc(view)).split()


def test_a_snapshot_has_each_setting():
    assert vars(swarm_lab.Settings().snapshot()).keys() >= {*SHARED, "swarm"}


def test_panels_own_widgets_move_a_view_and_follow_it():
    view = swarm_lab.Trajectories()
    assert len(pn.Param(view).layout) > len(KEYS)
    slider = pn.widgets.FloatSlider.from_param(view.param.lam)
    slider.value = 0.25
    assert (view.lam, view.settings.lam, view.swarm.lam) == (0.25,) * 3
    view.settings.lam = 0.5
    assert slider.value == 0.5
    assert pn.bind(lambda lam: 2 * lam, view.param.lam)() == 1


def test_watchers_hear_one_change_once_and_find_every_view_in_step():
    first = swarm_lab.Trajectories()
    second, heard = swarm_lab.Stationary(first.settings), []
    for watched in (first, second, first.settings):
        watched.param.watch(
            lambda *events: heard.append((len(events), first.mu, second.mu)), ["lam", "mu"]
        )
    second.param.update(lam=0.1, mu=0.2)
    assert heard == [(2, 0.2, 0.2)] * 3
    first.param.trigger("lam")
    assert len(heard) == 4


def test_any_reference_serves_as_a_value_until_a_plain_one_is_given():
    widget, other = pn.widgets.FloatSlider(value=0.2), swarm_lab.Settings(n=50)
    view = swarm_lab.Trajectories(
        lam=widget,
        mu=widget.rx() / 2,
        n=other.param.n,
        qualities=[3, pn.bind(round, other.param.n)],
    )
    assert (view.lam, view.mu, view.n, view.qualities) == (0.2, 0.1, 50, (3, 50))
    view.settings.lam = 0.9  # As its own slider does.
    widget.value, other.n = 0.6, 70
    assert (view.settings.lam, view.mu, view.n, view.qualities) == (0.6, 0.3, 70, (3, 70))
    view.lam = 0.1
    widget.value = 0.8
    assert (view.lam, view.mu) == (0.1, 0.4)
    with pytest.raises(ValueError, match="lam must be a number from 0 to 1, not 70"):
        view.lam = other.param.n
    other.n = 80
    assert (view.lam, view.n) == (0.1, 80)
    view.swarm = sc.Swarm()
    other.n = 90
    assert view.n == 400


@pytest.mark.parametrize("make", [swarm_lab.Settings, swarm_lab.WhoWins])
def test_param_update_changes_the_number_of_sites_or_nothing(make):
    owner = make(discovery=[0.1] * 5)
    with owner.param.update(**THREE_SITES):
        assert owner.swarm == sc.Swarm(**THREE_SITES)
    assert owner.swarm.k == 5
    with pytest.raises(ValueError, match="one for each of the 2 sites"):
        owner.param.update(lam=0.1, qualities=(1, 2))
    assert (owner.lam, owner.swarm.k) == (0.8, 5)


def test_a_subclass_has_attributes_and_parameters_of_its_own():
    class Mine(swarm_lab.Trajectories):
        level = param.Number(0.5, bounds=(0, 1))
        mu = param.Number(0.3)

        def __init__(self, **values):
            super().__init__(**values)
            self.seen = []

        @param.depends("lam", "level", watch=True)
        def _note_it(self):
            getattr(self, "seen", []).append((self.lam, self.level))

    view = Mine(level=0.7, runs=1, horizon=10)
    view.change(lam=0.2, level=0.1)
    with pytest.raises(ValueError, match="level"):
        view.change(lam=0.9, level=3)
    assert view.swarm.mu == 0.3 and view.seen == [(0.2, 0.1)]
    assert "swarm_lab.Trajectories(" in view.python()


@pytest.mark.parametrize(
    "copied", [copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_copied_settings_go_their_own_way(copied):
    settings = swarm_lab.Settings(lam=0.3)
    twin = copied(settings)
    twin.mu = 0.5
    assert (twin.lam, twin.mu, settings.mu) == (0.3, 0.5, 0)


def test_a_view_takes_a_swarm_with_its_rule():
    swarm = sc.Swarm(lam=0.3, n=50, rule=sc.stop_signals(0.002), **THREE_SITES)
    view = swarm_lab.Trajectories(swarm, mu=0.1)
    assert view.swarm == swarm.replace(mu=0.1)
    assert "rule is not in this code" in view.python() and "own_rule=not_in" in view.link
    assert "a link cannot hold" in read_link(parse_qsl(view.link[1:]))[1][0]
    assert not read_link(parse_qsl(view.link[1:]), view.settings)[1]
    assert b"setting_rule" in csv_file(pd.DataFrame({"a": [1]}), view.stage.exported())
    view.swarm = sc.Swarm()
    assert view.rule is None and "rule" not in view.python()
    with pytest.raises(ValueError, match="n must be a whole number from 10"):
        swarm_lab.Trajectories(sc.Swarm(n=3))
    with pytest.raises(TypeError, match="must be a Swarm or another view's"):
        swarm_lab.Trajectories(0.3)


@pytest.mark.parametrize(
    "graph",
    [nx.karate_club_graph(), nx.grid_2d_graph(3, 4), nx.empty_graph(1), nx.DiGraph([("a", "b")])],
    ids=["weighted", "grid", "lonely", "directed"],
)
def test_networks_takes_any_graph(graph):
    view = swarm_lab.Networks(graph=graph)
    view.advance(30)
    assert view.data.node.tolist() == list(graph)
    assert set(view.table("topologies").source) == {"own", "well_mixed"}
    assert view.plot() and view.plot("topologies") and view.__panel__()
    assert "graph is not in this code" in view.python() and "own_graph=not_in" in view.link
    view.graph = "ring"
    assert (view.time, len(view.data)) == (0, 120)


def test_a_graph_too_large_to_draw_is_refused():
    with pytest.raises(ValueError, match="1 to 2,000 nodes"):
        swarm_lab.Networks(graph=nx.empty_graph(2001))


@pytest.mark.parametrize("watched", ["settings", "view"])
def test_the_swarm_is_a_parameter_that_fires_once_and_only_when_it_differs(watched):
    view, heard = swarm_lab.Trajectories(mu=0.1), []
    owner = view.settings if watched == "settings" else view
    owner.param.watch(lambda event: heard.append((event.old, event.new, view.swarm)), "swarm")
    bound, bees = pn.bind(lambda swarm: swarm.lam, owner.param.swarm), owner.param.swarm.rx().n
    line = hv.DynamicMap(param.depends(swarm=owner.param.swarm)(lambda swarm: hv.HLine(swarm.lam)))
    assert (bound(), bees.rx.value, line[()].y) == (0.8, 400, 0.8)
    view.change(lam=0.2, n=50, runs=3)
    after = sc.Swarm(lam=0.2, mu=0.1, n=50)
    assert (bound(), bees.rx.value, line[()].y) == (0.2, 50, 0.2)
    view.change(lam=0.2, seed=5, change_at=10, then_lam=0.5)
    view.swarm = after
    with pytest.raises(ValueError, match="n must be"):
        owner.swarm = sc.Swarm(n=3)
    assert heard == [(sc.Swarm(mu=0.1), after, after)]


def test_the_swarm_is_written_nowhere_beside_its_values():
    def level(swarm):
        return swarm.lam

    view = swarm_lab.explore(level, lam=0.3)
    assert repr(view.settings) == "Settings(lam=0.3)" and "swarm" not in repr(view) + view.link
    assert "swarm" not in {*view.stage.exported(), *view.settings.values(), *view.stage.own_keys}
    stored = view.settings.param.serialize_parameters()
    assert swarm_lab.Settings(**view.settings.param.deserialize_parameters(stored)).lam == 0.3


def test_a_pickle_that_holds_no_swarm_gets_its_own():
    state = copy.deepcopy(swarm_lab.Settings(lam=0.3)).__getstate__()
    del state["_param__private"].values["swarm"]
    (old := object.__new__(swarm_lab.Settings)).__setstate__(state)
    assert old.swarm == sc.Swarm(lam=0.3)


def test_a_rule_and_a_swarm_follow_references_until_plain_ones_are_given():
    slider, other = pn.widgets.FloatSlider(value=0.01), swarm_lab.Settings(n=50)
    view = swarm_lab.Trajectories(rule=pn.bind(sc.stop_signals, slider))
    slider.value = 0.02
    assert view.swarm.rule == sc.stop_signals(0.02)
    view.swarm = other.param.swarm
    slider.value, other.n = 0.03, 60
    assert view.swarm == sc.Swarm(n=60)
    view.rule = sc.paper_rule
    assert view.rule is sc.paper_rule
    view.rule = pn.widgets.Select(options={"None": None, "Signals": sc.stop_signals(0.01)})
    assert view.rule is None


@pytest.mark.parametrize("way", ["made", "bound", "global"])
def test_a_slider_for_a_rule_of_her_own_never_leaves_an_old_result(way):
    slider, kept = pn.widgets.FloatSlider(value=1), {}

    def slowed(swarm, shares, pace=None):
        return sc.paper_rule(swarm, shares) * (kept["pace"] if pace is None else pace)

    rule = {
        "made": pn.bind(lambda pace: partial(slowed, pace=pace), slider),
        "bound": pn.bind(slowed, pace=slider),
        "global": pn.bind(lambda pace: kept.update(pace=pace) or slowed, slider),
    }[way]
    small = {"runs": 1, "horizon": 10, "n": 10, "qualities": (1, 2)}
    view, heard = swarm_lab.Trajectories(rule=rule, **small), []
    view.param.watch(heard.append, "swarm")
    before = view.data
    slider.value = 0.5
    fresh = swarm_lab.Trajectories(rule=partial(slowed, pace=0.5), **small)
    assert view.data.equals(fresh.data) and not view.data.equals(before) and len(heard) == 1


def test_a_dynamic_map_follows_a_change_of_the_rule_alone():
    settings = swarm_lab.Settings(rule=sc.stop_signals(0.01))
    line = hv.DynamicMap(pn.bind(lambda swarm: hv.HLine(swarm.beta), settings.param.swarm))
    assert line[()].y == 0.01
    settings.rule = sc.stop_signals(0.02)
    assert line[()].y == 0.02


def test_a_graph_follows_a_reference():
    slider = pn.widgets.IntSlider(value=5, end=10)
    view = swarm_lab.Networks(graph=pn.bind(nx.cycle_graph, slider))
    pn.Param(view, parameters=["graph"]).get_root()  # Its menu must leave her graph alone.
    assert len(view.data) == 5
    slider.value = 7
    assert len(view.data) == 7


def test_panel_shows_the_settings_as_four_sliders_that_go_both_ways():
    settings = swarm_lab.Settings()
    layout = pn.panel(settings)
    lam, _, _, bees = sliders = layout.select(pn.widgets.Widget)
    assert [slider.label[0] for slider in sliders] == list("λμσN")
    lam.value, settings.n = 0.3, 437
    assert (settings.lam, bees.value) == (0.3, 437)
    drawn = bees.get_root()  # The browser's slider counts the stops.
    stops = drawn.format.args["stops"]
    assert (stops[drawn.start], stops[drawn.end]) == (10, 10**6) and len(stops) < 60
    assert drawn.value == pytest.approx(stops.index(400) + 0.37)
    bees._process_events({"value": stops.index(2500)})
    assert settings.n == 2500


def test_a_slider_that_is_refused_goes_back_and_says_why():
    settings = swarm_lab.Settings(qualities=(0.2, 1))
    _, _, sigma, _, message = pn.panel(settings)
    sigma.value = 0.25
    sigma.value = 2
    assert (sigma.value, settings.sigma) == (0.25, 0.25)
    assert message.visible and "σ stays at 0.25: the stop rate of site 1" in message.object
    settings.lam = 0.1
    assert not message.visible


def test_panel_still_shows_what_is_named_and_what_a_subclass_adds():
    class Mine(swarm_lab.Settings):
        level = param.Number(0.5)

    assert pn.panel(Mine()).select(pn.widgets.Widget)[4].label == "Level"
    assert pn.panel(Mine(), parameters=["seed"])[0].label == "Seed"


@pytest.mark.parametrize("make", [swarm_lab.Settings, swarm_lab.WhoWins])
def test_param_gives_the_four_first_and_no_slider_too_fine_for_a_hand(make):
    owner = make(hop=9, seed=2**32 - 1)
    before, pane = dict(owner.param.values()), pn.Param(owner, parameters=list(KEYS))
    labels = [widget.label for widget in pane.layout[1:]]
    assert len(labels) == len(KEYS) and [label[0] for label in labels[:4]] == list("λμσN")
    assert labels[4:7] == ["Model", "Name", "Quality"]
    for slider in pane.get_root().select({"type": Slider}):
        assert (slider.end - slider.start) / slider.step <= 200, slider.title
    assert owner.param.values() == before
