"""How it works and Live swarm, without a browser."""

import numpy as np
import pytest

import swarm_core as sc
import swarm_lab
from swarm_lab.models.scouts import MOST_DRAWN, SEARCHED


def shown(view, plot="meadow"):
    view.table(plot)
    return view.stage.plots[plot].display()[0]["scene"]


def guide(view):
    """The guide's items, by key."""
    view.table()
    found, waiting = {}, list(view.stage.player.items())
    for item in waiting:
        found[item["key"]] = item
        waiting += item.get("items", [])
    return found


def press(view, key):
    button = guide(view)[key]
    view.stage.player.act(key, button.get("value"))


@pytest.mark.parametrize("model", ["simplified", "les"])
@pytest.mark.parametrize("n", [10, 5000])
@pytest.mark.parametrize("kind", [swarm_lab.HowItWorks, swarm_lab.LiveSwarm])
def test_the_meadow_shows_the_models_own_bees(kind, model, n):
    view = kind(part=3, model=model, n=n, seed=4)
    plot, world = list(view.stage.plots)[-1], sc.WellMixed(view.swarm, seed=4)
    for steps, lam in [(1, 0.8), (7, 0.8), (1, 0.2), (300, 0.95)]:
        view.lam = lam
        world.swarm = view.swarm
        view.advance(steps)
        world.advance(steps)
        scene, counts = shown(view, plot), np.bincount(world.states, minlength=6)
        assert scene["states"] == "".join(map(str, world.states[:MOST_DRAWN]))
        assert [site["label"] for site in scene["sites"]] == [f"{c:,} dancing" for c in counts[1:]]
        assert view.table(plot).bees.tolist() == counts.tolist()
    assert ("400 of the 5,000" in view.stage.plots[plot].note()) == (n == 5000)


def test_next_leads_from_one_bee_to_the_dashboard():
    page = swarm_lab.Dashboard(view="how", n=50, lam=0.3)
    view, seen = page["meadow"], []
    assert guide(view)["turn_back"]["disabled"]
    while page.view == "how":
        view.advance(3)
        seen.append((view.part, len(shown(view)["states"]), view.lam, view.mu, view.time))
        press(view, "turn")
    assert seen == [
        (1, 1, 0.3, 0, 3), (2, 50, 0, 0, 3), (3, 50, 0.8, 0, 3), (4, 50, 0.8, 1, 3),
        (5, 50, 0.8, 0, 3),
    ]  # fmt: skip
    assert page.view == "decision"
    press(view, "turn_back")
    assert (view.part, view.mu) == (4, 1)


def test_a_part_offers_the_sliders_of_which_it_speaks():
    view = swarm_lab.HowItWorks(part=4, mu=0.2)
    assert guide(view)["turn_here"]["label"] == "Set λ = 0.8 and μ = 1"
    press(view, "turn_here")
    assert view.mu == 1 and "turn_here" not in guide(view)


def test_the_parts_end_as_their_words_say():
    view, best = swarm_lab.HowItWorks(), []
    for _ in range(3):
        press(view, "turn")
        shares = []
        for seed in range(6):
            view.seed = seed
            view.advance(3000)
            shares.append(view.data.share.iloc[-1])
        best.append(np.mean(shares))
    alone, listening, blind = best  # In theory 28%, 84% and 20%; one run's s.d. is under 10%.
    assert alone < 0.35 and listening > 0.7 and blind < 0.35


@pytest.mark.parametrize("lam", [0, 1])
def test_the_lone_scout_searches_and_acts_out_the_three_sentences(lam):
    view, lit, captions = swarm_lab.HowItWorks(lam=lam, model="les"), "", set()
    for _ in range(40):
        before = shown(view)["states"]
        view.advance()
        scene, items = shown(view), guide(view)
        assert set((scene["guides"] | scene.get("misses", {})).values()) <= {SEARCHED}
        sentence = 0 if before == "0" else 2 if scene["states"] == "0" else 1
        assert items["rule"]["lit"] == sentence
        assert (items["clock"]["wait"] > 1000 * scene["seconds"]) or sentence
        lit += str(sentence)
        captions.add(scene["caption"][:18])
    assert "0111" in lit and "1120" in lit
    assert captions >= {"She searches, but ", "She searches, and ", "She stops, and is "}


def test_any_bee_can_be_followed_but_only_slowly():
    view = swarm_lab.HowItWorks(part=3, pace="fast")
    assert shown(view)["focus"] is None and guide(view)["clock"]["wait"] < 100
    view.stage.plots["meadow"].on_act("follow", 17)
    assert (shown(view)["focus"], view.pace) == (17, "slow")
    view.n = 10
    assert shown(view)["focus"] == 0
    press(view, "following")
    assert shown(view)["focus"] is None


@pytest.mark.parametrize("part", [1, 3])
def test_a_rule_of_ones_own_is_shown_without_a_story(part):
    view = swarm_lab.HowItWorks(sc.Swarm(n=30, rule=lambda *seen: sc.paper_rule(*seen)), part=part)
    for _ in range(8):
        view.advance()
        assert not shown(view)["guides"] and "misses" not in shown(view)
    assert "cannot tell" in guide(view)["own_rule"]["text"] and "rule" not in guide(view)


@pytest.mark.parametrize("horizon", [10, 5000, 20_000])
def test_the_live_time_axis_is_filled_and_never_negative(horizon):
    view = swarm_lab.LiveSwarm(n=20, horizon=horizon)
    for steps in (10, 140, 2000):
        view.advance(steps)
        picture = view.stage.plots["live"].picture()
        times = picture.layers["shares"]["xs"][0]
        assert picture.x.low == times[0] == max(0, view.time - horizon)
        assert times[-1] == view.time > 0.98 * picture.x.high and len(times) > 10


def test_marks_made_at_once_get_a_row_each():
    view = swarm_lab.LiveSwarm(n=20)
    view.advance(100)
    view.change(lam=0.5, mu=0.5, sigma=0.5, model="les")
    view.advance(10)
    layers = view.stage.plots["live"].picture().layers
    assert len(layers["marks"]["xs"]) == 4
    assert len(layers["labels"]["y"]) == 3 and (np.diff(layers["labels"]["y"]) < -0.1).all()


@pytest.mark.parametrize("model", ["simplified", "les"])
@pytest.mark.parametrize("mu", [0, 1])
def test_the_guide_holds_at_the_ends_of_every_range(model, mu):
    ends = {"qualities": (0.1, 1000), "q0": 0.001, "sigma": 2, "discovery": 0, "lam": 1}
    view = swarm_lab.HowItWorks(part=3, model=model, mu=mu, n=10**6, start="sparse", **ends)
    view.advance()
    items = guide(view)
    (poor, *_), (good, *_) = bars = items["rule"]["rows"][1]["bars"]
    assert good == pytest.approx(1) and (poor == pytest.approx(1) if mu else 0 < poor < 0.001)
    assert all(len(words) <= 5 for _, words, _ in bars)
    assert len(shown(view)["states"]) == MOST_DRAWN and 0 < items["clock"]["wait"] < 3000


@pytest.mark.parametrize("part", [1, 3])
def test_a_steered_tour_is_replayed_by_its_snippet(part):
    view = swarm_lab.HowItWorks(part=part, n=40)
    view.advance(20)
    view.change(lam=0.1, mu=0.7)
    view.advance(30)
    made = {}
    exec(view.python(), made)
    (twin,) = [each for each in made.values() if isinstance(each, swarm_lab.HowItWorks)]
    assert twin.data.equals(view.data) and shown(twin)["states"] == shown(view)["states"]


def test_a_playing_swarm_gives_a_plot_that_is_up_to_date():
    view = swarm_lab.LiveSwarm(n=20)
    view.playing = True
    for _ in range(3):
        view.advance(50)
        view.table()
        assert view.stage.plots["live"].picture().layers["shares"]["xs"][0][-1] == view.time
