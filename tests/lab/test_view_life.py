"""A view's life: it follows every setting, is copied whole, and goes when nobody holds it."""

import gc
import threading
import weakref

import panel as pn
import param
import pytest
from bokeh.document import Document

import swarm_core as sc
import swarm_lab
from lab.screens import on_screen, said, use
from lab.test_jobs import on_a_loop
from swarm_lab.models.study import Study
from swarm_lab.views.listed import VIEWS

SMALL = {"n": 20, "runs": 1, "horizon": 50, "side": 10}


def counting(settings=None, **values):
    calls = []
    view = swarm_lab.explore(lambda swarm: calls.append(swarm.lam) or 1, settings, **values)
    return view, calls


@on_a_loop
async def test_whatever_nobody_holds_is_freed_even_while_it_computes():
    settings, slider, held = swarm_lab.Settings(**SMALL), pn.widgets.FloatSlider(), []
    hers = swarm_lab.LatticeView(settings)
    makers = [*dict.fromkeys(VIEWS.values()), swarm_lab.Dashboard]
    makers += [lambda s: swarm_lab.Trajectories(s, mu=slider)]
    makers += [lambda s: swarm_lab.Dashboard(s, extra={"Mine": hers}, view="Mine")]
    for make in makers:
        pn.panel(view := make(settings))
        held.append(weakref.ref(view))
    del view
    gc.collect()
    assert [each() for each in held if each()] == []
    slider.value = 0.5
    assert settings.mu == 0 and set(settings.shared_state.members) == {settings, hers}


def test_a_view_lives_on_in_a_layout_and_rests_once_that_is_cleared():
    settings = swarm_lab.Settings()
    view, calls = counting(settings)
    layout = pn.Column(view)
    del view
    gc.collect()
    first, second = layout.get_root(Document()), layout.get_root(Document())
    layout._cleanup(first)
    settings.lam = 0.1
    layout._cleanup(second)
    settings.lam = 0.2
    assert calls == [0.8, 0.1]
    layout.get_root(Document())
    assert calls == [0.8, 0.1, 0.2]


def test_close_ends_one_view_at_once_and_leaves_the_others():
    settings, slider = swarm_lab.Settings(), pn.widgets.FloatSlider(value=0.5)
    (view, calls), (other, others) = counting(settings, mu=slider), counting(settings)
    pn.Column(view, other)
    view.close()
    view.close()
    settings.lam, slider.value, view.sigma = 0.3, 0.9, 0.5
    use(view, "inline", "lam", "0.6")
    assert (calls, others) == ([0.8], [0.8, 0.3])
    assert (view.lam, settings.lam, settings.mu, settings.sigma) == (0.8, 0.3, 0.5, 0)
    assert said(view, "closed") == ["This view is closed."]
    for asked in (view.table, view.stage.recipe, lambda: swarm_lab.Dashboard(extra={"A": view})):
        with pytest.raises(ValueError, match="is closed"):
            asked()


def test_a_closed_dashboard_ends_its_views_but_not_one_that_it_was_given():
    hers, calls = counting()
    page = swarm_lab.Dashboard(extra={"Mine": hers}, view="Mine")
    _, phase = pn.panel(page), page["phase"]
    page.close()
    hers.lam = 0.4
    assert calls == [0.8] and phase.stage.model.closed
    with pytest.raises(ValueError, match="is closed"):
        page.table("wins")
    assert hers.table().value.tolist() == [1] and calls == [0.8, 0.4]


class Diary(swarm_lab.CustomView):
    pages = param.List([])
    pen = param.Selector(objects=[object(), object()])

    def __init__(self):
        self.seen = {"lam": [], "lock": threading.Lock()}
        self.write = self.note_down
        super().__init__()

    def note_down(self, swarm):
        self.seen["lam"].append(swarm.lam)
        self.pages.append(self.settings.lam)

    def compute(self, swarm):
        self.write(swarm)
        return str((self.seen["lam"], self.pages))


def test_copies_share_nothing_with_each_other_or_the_original():
    hers = Diary()
    hers.table()
    recipe = hers.stage.recipe()
    hers.table()
    for lam in (0.1, 0.2):
        twin = recipe().owner
        twin.lam = lam
        assert twin.table().value[0] == str(([0.8, lam], [0.8, lam]))
        assert twin.pen is hers.pen and twin.seen["lock"] is hers.seen["lock"]
    assert hers.seen["lam"] == hers.pages == [0.8, 0.8]


@pytest.mark.parametrize("kind", ["LatticeView", "Space", "Networks", "LiveSwarm", "HowItWorks"])
def test_a_note_comes_and_goes_with_any_setting(kind):
    view = getattr(swarm_lab, kind)(space_side=10, nodes=20, **SMALL)
    for update in ("parallel", "sequential", "parallel"):
        view.update = update
        assert ("all at once" in " ".join(said(view, "note"))) == (update == "sequential")


@pytest.mark.parametrize("kind", list(dict.fromkeys(VIEWS.values())))
def test_each_setting_that_changes_the_results_has_a_control_and_is_exported(kind):
    settings = swarm_lab.Settings()
    if isinstance(model := kind(settings).stage.model, Study):
        usual = model.plan(settings.snapshot())
        for key, declared in settings.param.objects(False).items():
            if isinstance(declared, param.Selector | param.Number) and key not in model.inputs:
                other = list(getattr(declared, "objects", None) or declared.bounds)[-1]
                assert model.plan(settings.snapshot(**{key: other})) == usual, key


def test_her_rule_is_not_asked_again_for_a_setting_that_does_not_matter():
    rule, asked = sc.stop_signals(0.01), []

    def hers(swarm, shares):
        asked.append(1)
        return rule(swarm, shares)

    pn.panel(view := swarm_lab.Trajectories(rule=hers, **SMALL))
    asked.clear()
    view.change(theme="dark", speed=5)
    assert not asked
    view.rule = hers  # She may have changed a global that it reads.
    assert asked


def test_a_plot_that_cannot_be_drawn_is_faint_and_says_so(monkeypatch):
    def chart():
        return next(item for item in on_screen(view) if item["kind"] == "chart")

    pn.panel(view := swarm_lab.Trajectories(**SMALL))
    before = chart()
    with monkeypatch.context() as patched:
        patched.setattr("swarm_lab.plots.shares.trajectories", None)
        view.lam = 0.3
        assert chart() == before | {"stale": True} and "not be drawn" in said(view, "fault")[0]
    view.lam = 0.4
    assert not chart()["stale"] and not said(view, "fault")


def test_panels_tabs_get_a_title_for_people():
    views = swarm_lab.LiveSwarm(), swarm_lab.LiveSwarm(name="Ours"), counting(name="Mine")[0]
    assert [tab.title for tab in pn.Tabs(*views).get_root().tabs] == ["Live swarm", "Ours", "Mine"]
