"""Markdown as people write it for Marp, Quarto, reveal-md and pandoc."""

import base64
import io
import json
import re
from pathlib import Path
from unicodedata import normalize

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import swarm_lab
from lab.strategies import seeded
from swarm_lab.prose.font import font_for
from swarm_lab.prose.tree import plain
from swarm_lab.talk.script import parse, read_script

TALKS = Path(__file__).with_name("talks")


def read(text, folder=TALKS):
    return parse(text, folder, "talk").slides


def said(slides):
    return [(plain(slide.heading), plain(slide.body)) for slide in slides]


def nodes(tree, tag):
    inner = [node for node in tree if not isinstance(node, str)]
    return [each for node in inner for each in [node] * (node[0] == tag) + nodes(node[2], tag)]


def markup(text):
    (slide,) = read(text)
    assert not slide.problems
    return "".join(node[1]["markup"] for node in nodes(slide.body, "math"))


def test_notes_are_kept_for_her_and_reach_no_screen():
    (slide,) = read_script(TALKS / "notes.md").slides
    assert said([slide]) == [("Which site wins?", "Guess first.")] and len(slide.links) == 1
    talk = swarm_lab.Talk(TALKS / "notes.md")
    sent = "".join(part.text for part in talk._deck(page=True).screen.describe().all().values())
    for secret in ("is the barn", "say barn", "said oak", "exam question"):
        assert secret in slide.notes and secret not in sent + "".join(talk.problems)


@pytest.mark.parametrize(
    "note",
    [
        "Words <!-- secret -->",
        "$5 <!-- secret --> x$",
        "<!---\n    secret\n\n---\n\n## secret\n--->",
        "<!-- secret\n## secret",
        "<!-- 0 --> 0.8 secret -->",
        "<!--\n0 --> 0.8\nsecret\n-->",
        "\\note[item]{a \\emph{b {c}}\n\nsecret}",
        "\\note{a {secret}\n## secret",
        "???\nsecret",
        "NOTES: secret\n\n- secret $\\lamda$ ![](secret.png)",
        "::: notes\n## secret\n::: callout\nsecret\n:::\nsecret\n:::",
        ":::{.notes}\nsecret",
        '<aside class="notes">\nsecret\n</aside>',
        '<div class="notes">\nsecret\n</div>',
        "::: {.content-hidden}\nsecret\n:::",
        '## secret {visibility="hidden"}\nsecret\n\n?present=wins',
    ],
)
def test_every_way_to_write_a_note(note):
    (slide,) = read(f"## A\n{note}\n")
    assert "secret" not in json.dumps([slide.shown, slide.problems, slide.remarks])
    assert not slide.links and ("secret" in slide.notes or "hidden" in slide.remarks[0])


def test_a_comment_in_code_is_code():
    (slide,) = read("## A\n`<!-- a -->`\n\n```\n<!-- b -->\nNote: c\n---\n::: notes\n$x$\n```")
    assert plain(slide.body) == "<!-- a --><!-- b -->\nNote: c\n---\n::: notes\n$x$\n"
    assert not slide.notes


def test_rules_attributes_and_front_matter():
    slides = read_script(TALKS / "rules.md").slides
    assert said(slides) == [("", "First idea"), ("", "Second idea"), ("Third idea", "")]
    assert [node[1].get("width") for node in nodes(slides[2].body, "img")] == ["40%", None]
    assert [remark.split(":")[0] for remark in slides[2].remarks] == ["Line 9", "Line 11"]
    (slide,) = read_script(TALKS / "front-matter.md").slides
    assert said([slide]) == [("Bees", "Hello.")] and "theme" in slide.remarks[0]


def test_a_marp_deck():
    slides = read(
        "---\nmarp: true\ntitle: File\nstyle: |\n  h1 { color: red }\n---\n<!-- _class: lead -->\n"
        "# <!-- fit --> Bees\n\n## And wasps\n---\n<style scoped>\np { margin: 0 }\n</style>\n\n"
        '### Two\n<div class="columns">\n<div>\n\n## Left\n\n</div>\n<div>\n\nRight<br>side\n\n'
        '</div>\n</div>\n\n---\n![bg left:40% w:300](<hive box.png>)\n<img src="hive box.png">'
    )
    assert said(slides) == [("Bees", "And wasps"), ("Two", "LeftRightside"), ("", "")]
    assert slides[1].body[0][1] == {"className": "columns"} and not slides[0].notes
    sizes = [(node[1]["alt"], node[1].get("width")) for node in nodes(slides[2].body, "img")]
    assert sizes == [("", "300"), ("", None)]
    assert [column[1]["width"] for column in slides[2].body[0][2]] == ["40%", "60%"]
    assert all(slide.remarks and not slide.problems for slide in slides)


def test_a_quarto_deck():
    slides = read(
        '---\ntitle: "Bees: a talk"\nauthor:\n  - name: Ann\n  - name: Bo\nformat: revealjs\n---\n'
        '## One {#first background-color="red"}\n[Red]{.mark} words.[^a]\n\n'
        ". . .\n\n{{< video x.mp4 >}}\n\n## Two\n::: columns\n::: column\n## In\n:::\n"
        "::: column\nB^[Aside.]"
        "\n:::\n:::\n\n[^a]: A source,\n    continued.\n[^b]: Unused."
    )
    assert said(slides) == [
        ("Bees: a talk", "Ann, Bo"),
        ("One", "Red words.11 A source, continued."),
        ("Two", "InB11 Aside."),
    ]
    told = " ".join(remark for slide in slides for remark in slide.remarks)
    assert all(words in told for words in ("format", "pause", "shortcode", "nothing refers"))


def test_pandoc_and_reveal_md():
    pandoc = read("% Bees\n% Ann\n\nOne\n===\nWords\n\nTwo\n---\nTerm\n: Meaning\n\n* * *\n\nThree")
    assert said(pandoc) == [
        ("Bees", "Ann"),
        ("One", "Words"),
        ("Two", "TermMeaning"),
        ("", "Three"),
    ]
    reveal = read(
        "# A\n## Sub\nNote: one\n\n---\n\nB <!-- .element: class='x' -->\n\n----\n\nC\n---\n"
    )
    assert said(reveal)[:2] == [("A", "Sub"), ("", "B")] and len(reveal) == 3
    assert [slide.notes for slide in reveal] == ["one", "", ""]


def test_headings_begin_no_slide_where_rules_divide_them_all():
    slides = read("# A\n\n## Sub\n\n---\n\n## B\nNote:\nsay\n## Answers\nsecret\n\n---\n\nC")
    assert said(slides) == [("A", "Sub"), ("B", ""), ("", "C")]
    assert "secret" in slides[1].notes and "taken for notes" in slides[1].remarks[0]
    for own in ("Note: two", "?present=wins"):
        assert len(read(f"## A\nNote: one\n\n## B\n{own}\n\n---\n\nC")) == 3


def test_a_title_has_mathematics_and_a_figure_its_caption():
    title, slide = read(
        "---\ntitle: On $x$\nauthor: $\\lamda$\ndate: today\nformat: revealjs\n---\n## A\n"
        '::: columns\n::: {.column width="70%"}\nB\n:::\n'
        "::: column\n![A box](hive box.png)\n:::\n:::"
    )
    assert nodes(title.heading, "math") and "lamda" in title.problems[0] and not slide.problems
    assert "date" in title.remarks[0] and plain(slide.body) == "BA box"
    assert [column[1].get("width") for column in slide.body[0][2]] == ["70%", None]


def test_sub_and_superscripts_and_tags_that_only_style():
    (slide,) = read('H~2~O x^2^ a<sub>*i*</sub> <span style="x">red</span> ~5 to ~9 ~~no~~')
    assert plain(slide.body) == "H2O x2 ai red ~5 to ~9 no" and "styling" in slide.remarks[0]
    assert [plain(nodes(slide.body, tag)) for tag in ("sub", "sup", "s")] == ["2i", "2", "no"]


@pytest.mark.parametrize("text", ["[@seeley]", "See @eq-1", ":bee:", "\\pause", "\\vspace{1cm}"])
def test_what_other_programs_would_replace_is_named(text):
    assert read(f"## A\n{text}")[0].remarks[0].startswith("Line 2:")
    assert not read("## A\nann@fig-tree.org at 10:30:15, C:\\data")[0].remarks


def test_mathematics_is_right_or_is_named_with_its_line():
    slides = read_script(TALKS / "maths.md").slides
    assert [plain(s.heading) for s in slides] == [
        "Brackets",
        "aligned",
        "align",
        "Others",
        "Setext",
    ]
    assert [len(nodes(slide.body, "math")) for slide in slides] == [2, 1, 2, 3, 0]
    assert "$5 and a hive $200" in plain(slides[0].body)
    assert nodes(slides[3].body, "math")[2][2] == ["x = a\n- b"]
    problems = [each for slide in slides for each in slide.problems]
    named = [re.fullmatch(r'Line (\d+): .*"(\\\w+)".', each).groups() for each in problems]
    assert named == [("31", "\\dv"), ("31", "\\lamda")]
    (slide,) = read("## A\n$$\na\n+ \\lamda\n$$\n\n$$ {x\n\n## B".removesuffix("## B"))
    assert [each[:7] for each in slide.problems] == ["Line 4:", "Line 7:"]


@pytest.mark.parametrize(
    ("written", "wanted"),
    [
        (r"$$\begin{aligned} a &= b \\ d &= e \end{aligned}$$", r"(<mtr>.*){2}"),
        (r"$$a = b \\ d = e$$", r"(<mtr>.*){2}"),
        (
            r"\begin{equation}\begin{split} a &= b \\ &= e \end{split}\end{equation}",
            r"(<mtr>.*){2}",
        ),
        (r"$\boxed{x}$", r'notation="box"><mi>x'),
        (r"$\text{n<k}$", "n&lt;k"),
        (r"$\text{if $x<0$ only}$", r"if.*<mi>x</mi>.*only"),
        (r"$50% + y$", "%.*y"),
        (r"$x \tag{3}$", r"\(3\)"),
        (r"$\sum_{\substack{a \\ b}} \mbox{c}$", r"a.*<mtr>.*b.*<mtext>c"),
        (r"$\DeclareMathOperator{\V}{Var}$ and then $\V x$", "Var"),
        ("| a | b |\n|---|---|\n| $|x|$ | $y$ |", "x.*y"),
        ("> $$\n> x\n> $$", r'block"><mi>x</mi></math>'),
        (r"**$a_1$** and $b_2$ *", "(<msub>.*){2}"),
    ],
)
def test_formulas_as_people_write_them(written, wanted):
    assert re.search(wanted, markup(written))


@pytest.mark.parametrize("text", [r"\[12\] and \(see there\)", "$5 or $6", "5 $ and 6 $", r"\$x\$"])
def test_what_only_looks_like_mathematics(text):
    assert not markup(text)


def test_the_font_has_the_texts_signs_and_stretches_them():
    font = TTFont(io.BytesIO(base64.b64decode(font_for(read(r"$\oint x$")[0].body))))
    assert "MATH" in font and {0x222E, 0x1D465} <= font.getBestCmap().keys()
    assert not font_for(read("Words")[0].body)


@pytest.mark.parametrize("name", ["Screenshot (1).png", "Capture d'écran.png", "a $5 & $x$.PNG"])
def test_a_picture_under_any_name(name, tmp_path):
    Image.new("RGB", (2, 2)).save(tmp_path / normalize("NFD", name), "PNG")
    (slide,) = read(f'(![a]({name}) and ![b]({name} "A title"))', tmp_path)
    assert len(nodes(slide.body, "img")) == 2 and plain(slide.body) == "( and )"


def test_a_16_bit_picture_keeps_its_greys(tmp_path):
    greys = np.random.default_rng(1).integers(12_000, 20_000, (700, 700), np.uint16)
    Image.fromarray(greys).save(tmp_path / "gel.png")
    (picture,) = nodes(read("![](gel.png)", tmp_path)[0].body, "img")
    kind, _, data = picture[1]["src"].partition(",")
    shown = Image.open(io.BytesIO(base64.b64decode(data))).convert("L")
    assert "webp" in kind and np.mean(shown) == pytest.approx(greys.mean() / 257, abs=2)


_PIECES = [
    "## ", "# ", "\n", "\n\n", "```", "`", "$", "$$", "![](", "a.png)", "?lam=0.3", "|-", "<",
    "---", "===", "::: notes", ":::", "<div>", "</div>", "<!--", "-->", "Note:", "[^a]", "[^a]: ",
    "^[", "]", "{.a}", "\\(", "\\)", "\\[", "\\]", "title: ", "% ", "\\begin{align}", ": ",
    "- ", "\\note{", "}", "???", "<sub>", "</sub>", "~", "^", "*", "![bg](a.png)", "format: a",
]  # fmt: skip


@seeded(400)
@given(st.lists(st.sampled_from(_PIECES) | st.text(max_size=3), max_size=30))
def test_any_text_is_a_talk_or_is_refused_in_words(pieces):
    try:
        slides = read("".join(pieces))
    except ValueError as error:
        assert "empty" in str(error)
    else:
        written = json.dumps([(s.shown, s.notes) for s in slides], ensure_ascii=False)
        assert slides and "\ufdd0" not in written
