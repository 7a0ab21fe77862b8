"""Nothing of one swarm, tab or dialog is left in the next."""

import pytest

import swarm_lab
from lab.screens import on_screen, said, use
from lab.test_visits import opened
from swarm_lab.state.scenarios import current_scenario
from swarm_lab.state.settings import AFRESH
from swarm_lab.text.refusals import sentence
from swarm_lab.ui import controls

QUICK = "view=live&n=20&side=10"


def test_the_lattice_has_its_head_start_wherever_the_visit_began_and_after_a_scenario():
    page = opened(QUICK)
    assert page["lattice"].time == 300
    page["lattice"].reset()
    assert page["lattice"].time == 0
    for _ in range(2):
        page["live"].advance(5)
        use(page, "more", "scenario", "quorum")
        assert (page["lattice"].time, page["live"].time) == (300, 0)


def test_an_opened_swarm_keeps_only_how_the_page_is_set_up():
    page = swarm_lab.Dashboard(scenario="flood", stop=0.1, criterion="strong", theme="dark")
    page["signals"].start_at(0.2, 0.1)
    page.settings.open_swarm(qualities=(1, 2))
    assert {key: getattr(page, key) for key in AFRESH} == AFRESH | {"qualities": (1, 2)}
    assert page.theme == "dark" and page["signals"].stage.model.origin is None


@pytest.mark.parametrize(
    ("then", "wanted"),
    [
        (("bar", "view", "live"), (0.3, 0.2)),
        (("more", "scenario", "quorum"), (0.8, 0)),
        (("sliders", "lam", "0.5"), (0.3, 0.2)),
    ],
)
def test_how_it_works_gives_back_the_sliders_that_it_set(then, wanted):
    page = opened("view=how&lam=0.3&mu=0.2&n=20")
    for part in (2, 3):
        use(page, "player", "turn", part)
    assert (page.lam, page.mu) == (0.8, 0) and "Yours come back" in " ".join(said(page, "note"))
    use(page, *then)
    use(page, "bar", "view", "live")
    assert (page.lam, page.mu) == wanted


def test_advice_lasts_only_while_it_is_true():
    for change in ({"criterion": "strong"}, {"sweep": "mu"}, {"horizon": 10}, {"seed": 5}):
        page = swarm_lab.Dashboard(scenario="fig6", **change)
        assert current_scenario(page.settings) == ("fig6" if "seed" in change else "")


def test_a_tab_says_what_it_leaves_out():
    page = opened(f"{QUICK}&stop=0.01&horizon=20&degree=12&nodes=20&hop=1")
    for tab in ("quorum", "live", "signals", "data", "networks"):
        page.view = tab
        wanted = (
            [] if tab in ("signals", "data") else ["Stop signals (β = 0.01) are left out here."]
        )
        assert said(page, "left_out") == wanted
    notes = " ".join(said(page, "note"))
    assert "Random: neighbours 12." in notes and "Here bees do not hop." in notes
    assert said(swarm_lab.LiveSwarm(page.settings), "left_out")


@pytest.mark.parametrize(
    ("before", "after", "states"),
    [
        ([("names:4", "Oak")], [("remove:1", "")], {1: 1, 3: 2, 4: 3, 5: 4}),
        ([], [("remove:4", ""), ("add", "")], {1: 1, 2: 2, 3: 3, 4: 4}),
        ([], [("qualities:0", "5"), ("remove:1", "")], {1: 1, 3: 2, 4: 3, 5: 4}),
    ],
)
def test_a_pin_knows_its_sites_through_the_editor_and_a_link(before, after, states):
    settings = swarm_lab.Settings(n=20, runs=1, horizon=20, view="live")
    for edit in before:
        controls.apply(settings, *edit)
    settings.pin_present()
    for edit in after:
        controls.apply(settings, *edit)
    view = swarm_lab.Trajectories(settings)
    for each in (view, opened(view.link)["trajectories"]):
        each.table()
        assert {a: b for a, b in each.stage.model.pinned.states.items() if a} == states
    settings.open_swarm()
    assert "sites" not in settings.pin


@pytest.mark.parametrize(
    ("kind", "plot"), [("Space", "shares"), ("Space", "correlation"), ("Networks", "topologies")]
)
def test_a_change_in_mid_run_is_marked(kind, plot):
    view = getattr(swarm_lab, kind)(space_side=10, nodes=20)
    for lam in (0.7, 0.6):  # One drag.
        view.advance(7)
        view.lam = lam
    view.advance(1)
    layers = view.stage.plots[plot].picture().layers
    assert layers["what"]["text"] == ["Step 7: λ → 0.6 by step 14"]


@pytest.mark.parametrize(
    ("key", "typed", "message"),
    [
        ("change_at", "-1", "Change at step must be a whole number from 0 to 25,000, not -1."),
        ("stop", "2", "β Stop signals must be a number from 0 to 0.2, not 2."),
        ("then_lam", "x", "λ after the change must be a number, not 'x'."),
        ("space_side", "1", "Side must be a whole number from 10 to 150, not 1."),
        ("n", "50%", "N must be a number, not '50%'."),
    ],
)
def test_a_refusal_names_the_control(key, typed, message):
    with pytest.raises(ValueError) as refusal:
        controls.apply(swarm_lab.Settings(), key, typed)
    assert sentence(str(refusal.value)) == message


def test_a_share_may_be_typed_as_a_percentage():
    controls.apply(settings := swarm_lab.Settings(), "quorum", "60 %")
    controls.apply(settings, "lam", "57%")
    assert (settings.quorum, settings.lam) == (0.6, 0.57)


def test_tied_sites_are_named_once_and_the_lattices_legend_has_room():
    names = ["Site 1", "Site 2", "the clock tower"]
    page = swarm_lab.Dashboard(qualities=(1, 5, 5), names=names, view="phase", side=10)
    assert page.headline.startswith("No site wins: site 2 and the clock tower tie")
    legends = [item for item in on_screen(page["lattice"]) if item["key"] == "shares"]
    assert "the clock tower ★" in legends[0]["entries"][2][1]
