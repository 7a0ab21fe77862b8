"""Reading a talk, and going through it. `tests/browser` does the same on screen."""

import builtins
import io
import json
import os
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import swarm_core as sc
import swarm_lab
from lab import screens
from lab.strategies import seeded
from swarm_lab.serving.cli import main
from swarm_lab.talk.prose import plain
from swarm_lab.talk.script import BUILT_IN, parse, read_script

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
    assert clean.slides[1].link.pairs == (("lam", "0.3"), ("present", "phase"), ("degree", "3"))
    assert read_script(written(tmp_path, saved)) == clean


def test_front_matter_is_no_slide_and_keeps_its_lines(tmp_path):
    (slide,) = parse(f"---\ntitle: Bees\n# a remark\n---\n## A\n{LINK}", tmp_path, "").slides
    assert slide.link.line == 6


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"See this: {LINK}", "a line of its own."),
        (f"See [this]({LINK}) now", "a line of its own."),
        ("?view=data", "holds no counts"),
        ("?controls=lamda", "did you mean 'lam'?"),
    ],
    ids=range(4),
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
    assert plain(slide.heading) == "蜂 <img src=x>" and not slide.link and not slide.problems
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
        "?lam=0.1",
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
    deck.act("forward", None)
    assert "problems" not in shown(deck) and shown(deck)["chart"]["name"] == "phase"


@seeded(150)
@given(
    st.lists(
        st.sampled_from(["## ", "# ", "\n", "```", "$", "![](", ")", LINK, "|-", "<"]) | st.text()
    )
)
def test_any_text_is_a_talk_or_is_refused_in_words(tmp_path, pieces):
    try:
        script = parse("".join(pieces), tmp_path, "talk")
    except ValueError as error:
        assert "empty" in str(error)
    else:
        assert script.slides and json.dumps([slide.body for slide in script.slides])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("## A\n" * 101, "100 slides"),
        ("x" * 1_000_001, "1,000,000 bytes"),
        (b"PK\3\4\0", "not plain"),
    ],
    ids=["slides", "bytes", "Word"],
)
def test_limits(content, words, tmp_path):
    with pytest.raises(ValueError, match=words):
        swarm_lab.Talk(written(tmp_path, content))


def test_each_slide_starts_from_its_link_and_a_clicker_reveals(tmp_path):
    text = "## A\n?present=phase&lam=0.3&controls=lam&verdict=hidden\n## B\n?present=phase&mu=0.2"
    deck = swarm_lab.Talk(written(tmp_path, text))._deck(page=False)
    assert deck.pages[1].slide.stage.model.results, "the next slide is ready"
    for _ in range(2):
        assert shown(deck)["lam"]["value"] == 0.3 and not {"headline", "mu"} & shown(deck).keys()
        deck.screen.act("slide1-sliders", "lam", 0.9)
        deck.act("forward", None)
        assert "92%" in shown(deck)["headline"]["text"]
        deck.act("forward", None)
        assert (shown(deck)["lam"]["value"], shown(deck)["mu"]["value"]) == (0.8, 0.2)
        deck.act("back", None)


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
    assert plain(shown(talk._deck(page=False))["prose"]["tree"]) == "One"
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


def test_a_slides_foot_tells_the_change_in_words(tmp_path):
    link = "?view=live&change_at=1500&then_qualities=3,5,7,9,1&names=a,b,c,d,River"
    foot = shown(swarm_lab.Talk(written(tmp_path, link))._deck(page=False))["fixed"]["text"]
    assert foot.endswith(". At step 1,500: River quality → 1.") and "_" not in foot


def test_each_figure_in_the_built_in_talk_is_on_its_slide():
    deck, spoken = swarm_lab.Talk()._deck(page=False), 0
    for index, page in enumerate(deck.pages):
        deck.act("go", index)
        items = shown(deck)
        assert "problems" not in items and ("grid" in items) == bool(index)
        for figure in re.findall(r"\d+%", plain(page.source[0].body)):
            assert f" {figure} " in items["headline"]["text"]
            spoken += 1
    assert spoken == 3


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
