"""Reading a talk, and going through it. `tests/browser` does the same on screen."""

import builtins
import io
import json
import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import swarm_core as sc
import swarm_lab
from lab import screens
from swarm_lab.prose.tree import plain
from swarm_lab.serving.cli import main
from swarm_lab.state.settings import PLOTS
from swarm_lab.talk.script import BUILT_IN, parse, read_script
from swarm_lab.views.listed import VIEWS

LINK = "http://localhost:5006/app?lam=0.3&present=phase&degree=3"
TALK = f"# Bienen – früh\n\n## Eins\nÜber $x^2$\n{LINK}\n\n## Zwei\nDone\n"


def written(folder, content):
    (file := folder / "talk.md").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    return file


def shown(deck):
    root = deck.screen.describe()
    whole = screens.assembled(root.id, {id: part.text for id, part in root.all().items()})
    (slide,) = (item for item in whole["box"]["items"] if "current" in item["classes"])
    return {item["key"]: item for item in screens.items_in(slide)}


def deck_of(folder, text, **options):
    return swarm_lab.Talk(written(folder, text), **options)._deck(page=False)


def use(deck, form, key, value=None):
    deck.screen.act(f"{deck.pages[deck.current].key}-{form}", key, value)


@pytest.mark.parametrize(
    "saved",
    [
        TALK.encode("utf-8-sig"),
        TALK.encode("utf-16"),
        TALK.encode("cp1252"),
        TALK.replace("\n", "\r\n"),
        TALK.replace("\n", "\r"),
        TALK.replace("## ", "##").replace("Zwei", "Zwei ##"),
        TALK.replace("\n\n## Zwei", "\n---\n## Zwei"),
        *(
            TALK.replace(LINK, link)
            for link in (
                f"<{LINK}>",
                f"- {LINK}",
                f"1. [see it]({LINK})",
                f"[see it]({LINK})",
                f'[{LINK}](<{LINK}> "title")',
                f"    {LINK}  ",
                LINK.replace("&", "&amp;"),
                LINK.replace("&", "\\&"),
                LINK.replace("localhost:5006/app", "hub.example.org/user/me/proxy/5006/"),
                LINK.removeprefix("http://"),
                LINK[LINK.index("?") :],
            )
        ),
    ],
    ids=range(18),
)
def test_a_file_as_people_save_it(saved, tmp_path):
    clean = read_script(written(tmp_path, TALK))
    assert clean.title == "Bienen – früh" and len(clean.slides) == 3
    assert clean.slides[1].links[0].pairs == (("lam", "0.3"), ("present", "phase"), ("degree", "3"))
    assert read_script(written(tmp_path, saved)) == clean


def test_front_matter_is_no_slide_and_keeps_its_lines(tmp_path):
    (slide,) = parse(f"---\ntitle: Bees\n# a remark\n---\n## A\n{LINK}", tmp_path, "").slides
    assert slide.links[0].line == 6


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"See this: {LINK}", "a line of its own."),
        (f"See [this]({LINK}) now", "a line of its own."),
        ("?view=data", "holds no counts"),
        ("?controls=lamda", "did you mean 'lam'?"),
        ("http://localhost:5006/apppresent=wins&n=20", "lost the ? that belongs before present="),
        ("http://localhost:5006/app&lam=0.3", "lost the ? that belongs before lam="),
        ("https://hub.example.org/app/mu=0.5&n=20", "lost the ?"),
        ("present=wins", "lost the ?"),
        ("?present=trajectories&controls=lam,stop", "the control stop does nothing here"),
        ("?present=phase&controls=side", "the control side does nothing here"),
        ("?present=live&change_at=6000&then_lam=0", "does not come before the horizon"),
    ],
    ids=range(11),
)
def test_a_link_that_cannot_do_what_was_meant_says_why(line, words, tmp_path):
    (problem,) = swarm_lab.Talk(written(tmp_path, f"## A\n{line}")).problems
    assert problem.startswith("Line 2: ") and words in problem and "?." not in problem


def test_markup_other_links_and_code_stay_text(tmp_path):
    text = (
        "## 蜂 <img src=x>\n<script>alert(1)</script> [x](javascript:alert(1)) $5 and $6\n\n"
        f"https://www.youtube.com/watch?v=abc\n\n```\n## No slide\n{LINK}\n```\n"
    )
    (slide,) = parse(text, tmp_path, "").slides
    assert plain(slide.heading) == "蜂 <img src=x>" and not slide.links and not slide.problems
    for words in ("<script>alert(1)</script>", "$5 and $6", "youtube.com", "## No slide"):
        assert words in plain(slide.body)
    assert not re.search(r'\["(script|img|a|math)"', json.dumps([slide.heading, slide.body]))


def test_only_pictures_in_the_folder_are_read_and_each_problem_has_its_line(tmp_path):
    (folder := tmp_path / "talk" / "my pictures").mkdir(parents=True)
    for file in (folder / "a bee.png", tmp_path / "outside.png"):
        Image.new("RGB", (2, 2)).save(file)
    (folder / "secret.txt").write_text("secret")
    (folder / "fake.png").write_text("secret")
    (folder / "link.png").symlink_to(tmp_path / "outside.png")
    lines = [
        "## Pictures",
        "![](my pictures/a bee.png) ![](my%20pictures\\a%20bee.png)",
        "![](gone.png)",
        "![](../outside.png)",
        f"![](<{tmp_path / 'outside.png'}>)",
        "![](my pictures/link.png)",
        "![](my pictures/secret.txt)",
        "![](my pictures/fake.png)",
        "![](https://example.org/bee.png)",
        "?lam=7&mu=0.5&presnt=phase",
        "?present=wins",
        "## Fine",
        "?present=phase",
    ]
    talk = swarm_lab.Talk(written(folder.parent, "\n".join(lines)))
    found = sorted(int(re.match(r"Line (\d+): ", each)[1]) for each in talk.problems)
    assert found == [3, 4, 5, 6, 7, 8, 9, 10, 10, 11]
    assert any("did you mean 'present'" in each for each in talk.problems)
    items = shown(deck := talk._deck(page=False))
    assert json.dumps(items["prose"]).count("data:image/png") == 2
    assert "gone.png was not found" in items["problems"]["text"] and items["mu"]["value"] == 0.5
    deck.act("go", [1, 0])
    assert "problems" not in shown(deck) and shown(deck)["chart"]["name"] == "phase"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("## A\n" * 101, "100 slides"),
        ("x" * 1_000_001, "1,000,000 bytes"),
        (b"PK\3\4\0", "not plain"),
        ('{\n "cells": [], "nbformat": 4}', "is a notebook"),
    ],
    ids=["slides", "bytes", "Word", "notebook"],
)
def test_limits(content, words, tmp_path):
    with pytest.raises(ValueError, match=words):
        swarm_lab.Talk(written(tmp_path, content))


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


def test_a_file_that_is_spoilt_leaves_the_last_good_talk(tmp_path):
    talk = swarm_lab.Talk(file := written(tmp_path, "## One"))
    file.write_text("")
    assert plain(shown(talk._deck(page=False))["heading"]["tree"]) == "One"
    assert "empty" in talk._notice
    file.write_text("## Two ![](late.png)")
    assert len(talk.problems) == 1
    Image.new("RGB", (2, 2)).save(tmp_path / "late.png")
    assert not talk.problems and not talk._notice


@pytest.mark.parametrize("held", ["talk.md", "bee.png"])
def test_a_file_that_is_held_for_a_moment_is_read_when_it_is_free(held, tmp_path, monkeypatch):
    def refuse(path, *arguments, opening=open, **options):
        if str(path).endswith(held):
            raise PermissionError(13, "It is being used by another process")
        return opening(path, *arguments, **options)

    talk = swarm_lab.Talk(file := written(tmp_path, "## One"))
    Image.new("RGB", (2, 2)).save(tmp_path / "bee.png")
    file.write_text("## Two\n![](bee.png)")
    with monkeypatch.context() as patch:
        for module in (builtins, io):
            patch.setattr(module, "open", refuse)
        assert talk.problems or talk._notice
    items = shown(talk._deck(page=False))
    assert "data:image/png" in json.dumps(items["prose"]) and not talk._notice


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("side", [8000, 13_000, 60_000])
def test_a_huge_picture_is_refused_by_its_header(side, tmp_path):
    Image.new("P", (1, 1)).save(file := tmp_path / "huge.gif")
    data = file.read_bytes()
    file.write_bytes(data[:6] + side.to_bytes(2, "little") * 2 + data[10:])
    (problem,) = swarm_lab.Talk(written(tmp_path, "## A\n\n![](huge.gif)")).problems
    assert problem == "Line 3: the picture huge.gif has over 60 million pixels: shrink it."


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


@pytest.mark.parametrize("plot", PLOTS)
def test_every_usual_control_is_known_to_act(plot, tmp_path):
    usual = VIEWS[plot]._default_controls
    link = f"?present={plot}&controls={','.join(usual) or 'none'}"
    problems = swarm_lab.Talk(written(tmp_path, link)).problems
    assert not [each for each in problems if "does nothing" in each]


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


def test_the_released_talk_opens_whole():
    talk = swarm_lab.Talk(Path(__file__).with_name("talks") / "released.md")
    assert not talk.problems and [bool(view) for _, view in talk._sources] == [False] + [True] * 12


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
