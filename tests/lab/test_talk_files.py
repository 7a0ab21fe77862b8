"""Reading a talk's file, its links and its pictures, and naming what is wrong."""

import builtins
import io
import json
import re
from pathlib import Path

import pytest
from PIL import Image

import swarm_lab
from lab.talking import shown, written
from swarm_lab.prose.tree import plain
from swarm_lab.state.settings import PLOTS
from swarm_lab.talk.script import parse, read_script
from swarm_lab.views.listed import VIEWS

LINK = "http://localhost:5006/app?lam=0.3&present=phase&degree=3"
TALK = f"# Bienen – früh\n\n## Eins\nÜber $x^2$\n{LINK}\n\n## Zwei\nDone\n"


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


@pytest.mark.parametrize("plot", PLOTS)
def test_every_usual_control_is_known_to_act(plot, tmp_path):
    usual = VIEWS[plot]._default_controls
    link = f"?present={plot}&controls={','.join(usual) or 'none'}"
    problems = swarm_lab.Talk(written(tmp_path, link)).problems
    assert not [each for each in problems if "does nothing" in each]


def test_the_released_talk_opens_whole():
    talk = swarm_lab.Talk(Path(__file__).with_name("talks") / "released.md")
    assert not talk.problems and [bool(view) for _, view in talk._sources] == [False] + [True] * 12
