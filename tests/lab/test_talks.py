"""Giving a talk. `tests/browser` does the same on screen."""

import json
import os
import re
from dataclasses import replace

import numpy as np
import pytest

import swarm_core as sc
import swarm_lab
from lab import screens
from lab.talking import shown, written
from swarm_lab.prose.tree import plain
from swarm_lab.serving.cli import main
from swarm_lab.talk.script import BUILT_IN


def deck_of(folder, text, **options):
    return swarm_lab.Talk(written(folder, text), **options)._deck(page=False)


def use(deck, form, key, value=None):
    deck.screen.act(f"{deck.pages[deck.current].key}-{form}", key, value)


def test_each_slide_starts_from_its_link(tmp_path):
    text = "## A\n?present=phase&lam=0.3&controls=lam&verdict=hidden\n## B\n?present=phase&mu=0.2"
    deck = swarm_lab.Talk(written(tmp_path, text))._deck(page=False)
    assert deck.pages[1].slide.stage.model.results, "the next slide is ready"
    for _ in range(2):
        assert shown(deck)["lam"]["value"] == 0.3 and not {"headline", "mu"} & shown(deck).keys()
        deck.screen.act("slide1-sliders", "lam", 0.9)
        deck.act("reveal", None)
        assert "92%" in shown(deck)["headline"]["text"]
        deck.act("go", [1, 0])
        assert (shown(deck)["lam"]["value"], shown(deck)["mu"]["value"]) == (0.8, 0.2)
        deck.act("go", [0, 0])


def test_her_views_and_her_rule(tmp_path):
    def rule(swarm, shares):
        return sc.paper_rule(swarm, shares)

    view = swarm_lab.explore(lambda swarm, power=2: swarm.lam**power, power=(1, 3), rule=rule)
    text = "## A\n?view=my_lead&lam=0.5&controls=power\n"
    text += "## B\n?runs=1&horizon=10&own_rule=not_in_this_link"
    talk = swarm_lab.Talk(written(tmp_path, text), extra={"My lead": view})
    deck = talk._deck(page=False)
    assert not talk.problems and shown(deck)["number"]["text"] == "0.25"
    deck.screen.act("slide1-sliders", "own_power", 3)
    assert shown(deck)["number"]["text"] == "0.125" and (view.lam, view.power) == (0.8, 2)
    assert deck.pages[1].slide.stage.settings.rule is rule


def test_about_has_all_that_the_slide_leaves_out(tmp_path):
    link = "?view=live&change_at=1500&then_qualities=3,5,7,9,1&names=a,b,c,d,River"
    deck = deck_of(tmp_path, link)
    assert not {"fixed", "title", "colours", "speed", "qualities:0"} & shown(deck).keys()
    use(deck, "rest", "about", True)
    items = shown(deck)
    assert items["fixed"]["text"].endswith(". At step 1,500: River quality → 1.")
    assert {"title", "colours", "speed", "qualities:0", "shows"} <= items.keys()
    use(deck, "key", "plot", "sites")
    assert "meadow" in shown(deck) and "chart" not in shown(deck)


STEPS = """## Guess
?present=phase&lam=0&controls=lam&verdict=hidden

?present=phase&lam=0.83&controls=lam&verdict=hidden

?present=phase&lam=0.83&mu=0.5&controls=lam
"""


def test_further_links_are_steps_live_and_in_a_recording(tmp_path):
    deck = deck_of(tmp_path, STEPS)
    recorder = deck.pages[0].source.view.recorder("", worded=False)
    assert [cue.hidden for cue in recorder.cues] == [True, True, False]
    for step in (1, 2, 1, 0):
        deck.act("go", [0, step])
        live = shown(deck)
        stop = recorder.record(np.ravel_multi_index(recorder.cues[step].at, recorder.shape))
        recorder._handed_over.clear()
        saved = {
            i["key"]: i for i in screens.items_in(screens.assembled(stop.roots[0], stop.parts))
        }
        assert live["lam"]["value"] == saved["lam"]["value"] == [0, 0.83, 0.83][step]
        assert live["told"]["text"] == saved["told"]["text"] == f"μ = {[0, 0, 0.5][step]}"
        assert live["chart"]["layers"] == saved["chart"]["layers"]
        assert ("reveal" in live) == (step < 2)
        use(deck, "sliders", "lam", 0.4)


def test_a_plain_link_is_baked_at_few_stops(tmp_path):
    text = "".join(f"## A\n?view={tab}\n" for tab in ("decision", "wins", "quorum", "space"))
    views = [page.source.view for page in deck_of(tmp_path, text).pages]
    assert [view.recorder("", worded=False).count for view in views] == [25, 25, 25, 3]


@pytest.mark.parametrize("plot", ["live", "lattice", "meadow", "network"])
def test_an_animation_stops_at_its_horizon_and_plays_again(plot, tmp_path):
    deck = deck_of(tmp_path, f"?present={plot}&horizon=37&side=10&n=20&speed=1000&pace=fastest")
    model = deck.stages()[0].model
    for _ in range(2):
        deck.act("play", True)
        assert model.playing and model.frame.time == 0
        model.advance(1000)
        use(deck, "player", "tick")
        assert not model.playing and model.frame.time == 37


def test_saving_the_file_keeps_her_place_and_her_sliders(tmp_path):
    slides = [f"## {name}\nOn {name}.\n\n?present=phase&controls=lam\n" for name in "ABC"]
    talk = swarm_lab.Talk(file := written(tmp_path, "".join(slides)))
    (deck := talk._deck(page=False)).act("go", [1, 0])
    use(deck, "sliders", "lam", 0.3)

    def save(*parts):
        file.write_text("".join(parts), "utf-8")
        talk._read()
        deck.follow(talk._sources)
        return deck.current, plain(shown(deck)["heading"]["tree"]), shown(deck)["lam"]["value"]

    a, b, c = slides
    assert save("## New\n\n\n", a, b, c) == (2, "B", 0.3)
    assert save(b + "<!-- A note -->\n", c, a) == (0, "B", 0.3)
    assert save(a, c, b.replace("On", "About")) == (2, "B", 0.8)
    assert save(a, c) == (1, "C", 0.8)
    assert len(deck.screen.forms) == len(talk._deck(page=False).screen.forms)


def test_what_her_view_remembers_does_not_outlast_its_slide(tmp_path):
    class Counter(swarm_lab.CustomView):
        def __init__(self):
            self.seen = []
            super().__init__()

        def compute(self, swarm):
            self.seen.append(swarm.lam)
            return len(self.seen)

    deck = deck_of(tmp_path, "## A\n?view=count\n## B", extra={"Count": Counter()})
    first = shown(deck)["number"]["text"]
    use(deck, "sliders", "lam", 0.1)
    assert shown(deck)["number"]["text"] != first
    for slide in (1, 0):
        deck.act("go", [slide, 0])
    assert shown(deck)["number"]["text"] == first


def test_each_figure_in_the_built_in_talk_is_on_its_slide():
    talk, spoken = swarm_lab.Talk(), 0
    assert not talk.problems
    for text, view in talk._sources:
        for words, step in ((plain(text.body), 0), (text.notes, -1)):
            for figure in re.findall(r"\d+%", words):
                printed = replace(view, steps=(view.steps[step],)).printed()
                assert f" {figure} " in plain(json.loads(printed.text))
                spoken += 1
    assert spoken == 2


def test_the_command_copies_the_built_in_talk_and_never_overwrites(tmp_path, capsys):
    file = os.fspath(tmp_path / "mine.md")
    assert main(["talk", "--new", file]) == 0
    assert (tmp_path / "mine.md").read_bytes() == BUILT_IN.read_bytes()
    (tmp_path / "mine.md").write_text("## Mine\n![](gone.png)")
    assert main(["talk", "--new", file]) == 1 and "there already" in capsys.readouterr().err
    assert main(["talk", file, "--html", os.fspath(tmp_path / "mine.html")]) == 0
    assert "Line 2: the picture gone.png" in capsys.readouterr().out
    assert "<title>Mine</title>" in (tmp_path / "mine.html").read_text("utf-8")
    assert main(["talk", os.fspath(tmp_path / "none.md")]) == 1


@pytest.mark.parametrize("typed", ["lam,mu", "λ, MU", "lam+mu", "lam;mu,lam"])
def test_a_link_picks_the_sliders_and_holds_the_headline_back(typed):
    from swarm_lab.state.links import read_link

    settings, notices = read_link([("controls", typed), ("verdict", "hidden"), ("view", "phase")])
    page = swarm_lab.Dashboard(settings)
    keys = [item["key"] for item in screens.on_screen(page)]
    assert (
        not notices
        and {"lam", "mu", "reveal"} <= set(keys)
        and not {"sigma", "headline"} & set(keys)
    )
    assert "controls=lam,mu" in page.link and "verdict=hidden" in page.link
    assert "did you mean 'lam'" in read_link([("controls", "lamb")])[1][0]
