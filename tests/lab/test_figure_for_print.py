"""A figure for a problem sheet: its size, its fonts, and words that fit."""

import re
from itertools import combinations

import holoviews as hv
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image, ImageColor

import swarm_lab
from swarm_lab.plots.style import COLOURS
from swarm_lab.state.settings import PLOTS
from swarm_lab.ui import saving

SMALL = {"n": 40, "runs": 2, "horizon": 100, "side": 12, "space_side": 12, "nodes": 20}
COLUMN = (3.4, 2.4)
TREES = ("Oak", "Elm", "Ash", "Yew", "Lime", "Beech", "Alder", "Willow")
CROWDED = {
    "qualities": tuple(range(1, 9)),
    "names": tuple(f"{tree} beside the mill pond" for tree in TREES),
}


def words_in(file):
    return " ".join(re.findall(r">([^<]*)</text>", file.read_text("utf-8")))


def test_a_figure_has_its_size_real_fonts_and_no_title(tmp_path):
    view = swarm_lab.Trajectories(**SMALL)
    for name in ("race.pdf", "race.svg", "race.png"):
        view.save(tmp_path / name, size=COLUMN, title=False)
    pdf = (tmp_path / "race.pdf").read_bytes()
    assert b"/MediaBox [ 0 0 244.8 172.8 ]" in pdf and b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert Image.open(tmp_path / "race.png").size == (1020, 720)
    words = words_in(tmp_path / "race.svg")
    assert "Share of the bees" in words and "The race" not in words and "Settings" not in words


@pytest.mark.parametrize(
    ("name", "given", "error", "words"),
    [
        ("a.pdf", {"size": 3.4}, TypeError, r"size must be \(width, height\) in inches.*not 3.4"),
        ("a.pdf", {"size": ("3", "2")}, TypeError, "size must be"),
        ("a.pdf", {"size": (800, 600)}, ValueError, r"from 1.5 to 20, not \(800, 600\)"),
        ("a.pdf", {"size": (3, np.nan)}, ValueError, "size must be"),
        ("a.pdf", {"size": (3, 2, 2)}, ValueError, "size must be"),
        ("a.pdf", {"title": "Mine"}, TypeError, "title must be True or False, not 'Mine'"),
        ("a.csv", {"size": COLUMN}, ValueError, r"size=\(3.4, 2.4\) is for a picture"),
        ("a.html", {"title": False, "sliders": ["lam"]}, ValueError, "title=False is for a pict"),
        ("a.pdf", {"size": (1.5, 1.5)}, ValueError, "make it larger, or pass title=False"),
    ],
)
def test_what_cannot_be_done_is_refused(name, given, error, words, tmp_path):
    with pytest.raises(error, match=words):
        swarm_lab.LatticeView(side=10, **CROWDED).save(tmp_path / name, **given)
    assert not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def crowded():
    return swarm_lab.Dashboard(**SMALL, **CROWDED, start="random")


#: The longest legend, slanted names, and labels on an image.
_QUICK = ("trajectories", "wins", "phase")


@pytest.mark.parametrize(
    "plot", [p if p in _QUICK else pytest.param(p, marks=pytest.mark.thorough) for p in PLOTS]
)
def test_no_word_is_cut_or_covered_in_a_column(plot, crowded, tmp_path, monkeypatch):
    boxes, draw = {}, Text.draw

    def noting(text, renderer):
        if text.get_visible() and text.get_text():
            boxes[text] = text.get_window_extent(renderer)
        draw(text, renderer)

    monkeypatch.setattr(Text, "draw", noting)
    crowded[plot].save(tmp_path / "plot.png", plot, size=COLUMN)
    page = Figure(COLUMN, 300).bbox
    assert boxes and all(page.contains(*b.min) and page.contains(*b.max) for b in boxes.values())
    for one, other in combinations(boxes, 2):
        slanted = (
            one.get_rotation() == other.get_rotation() == 40
        )  # Their upright boxes do overlap.
        assert slanted or not boxes[one].padded(-1).overlaps(boxes[other]), (one, other)


def test_a_crowded_meadow_gives_every_share(crowded, tmp_path):
    crowded["meadow"].save(tmp_path / "meadow.svg", size=COLUMN, title=False)
    words = words_in(tmp_path / "meadow.svg")
    assert words.count("%") == 9 and all(tree in words for tree in TREES)


def test_a_file_asks_nobody_to_click(tmp_path):
    view = swarm_lab.PhaseDiagram()
    view.settings.pin_present()
    view.save(tmp_path / "phase.svg")
    words = words_in(tmp_path / "phase.svg")
    assert "At the red dot" in words
    page = swarm_lab.Dashboard(**SMALL)
    page.settings.pin_present()
    for plot in PLOTS:
        if hasattr(page[plot], "advance") or plot in ("portrait", "trajectories"):
            page[plot].stage.model.finish()
            shot = saving.shot(page[plot].stage, plot, footnote=True)
            words += " ".join([shot.note, *(key.label for key in shot.legend)])
    assert not re.findall(r"(?i)click|press|slider|spoil|headline", words)


def test_a_key_names_only_the_sites_that_are_drawn(tmp_path):
    view = swarm_lab.Space(**SMALL)
    view.advance(5)
    view.save(tmp_path / "two.svg", "shares")
    assert re.findall(r"Site \d", words_in(tmp_path / "two.svg")) == ["Site 4", "Site 5"]


@pytest.mark.parametrize("kind", [swarm_lab.LatticeView, swarm_lab.Networks])
def test_a_film_has_a_key_to_its_colours(kind, tmp_path):
    view = kind(**SMALL)
    view.advance(1)
    view.save(tmp_path / "run.gif", size=(4, 2), title=False)
    first = np.asarray(Image.open(tmp_path / "run.gif").convert("RGB")).astype(int)
    assert first.shape == (300, 600, 3)
    for colour in COLOURS[:6]:  # At step 0 every bee is passive, so only a key has these.
        assert (np.abs(first - ImageColor.getrgb(colour)).max(axis=-1) < 8).sum() > 50


def test_a_users_paths_keep_the_colours_in_their_column():
    paths = [{"x": [0, 1], "y": [0, i], "c": COLOURS[i]} for i in (1, 2)]
    own = hv.Path(paths, vdims="c").opts(color="c", backend="bokeh")
    drawing = saving.picture_file(saving.Shot("", element=own), "svg").decode().upper()
    assert COLOURS[1] in drawing and COLOURS[2] in drawing
