"""The manual's examples run, and its tables and links are true."""

import doctest
import re

import panel as pn
import param
import pytest

import swarm_core
import swarm_lab
from benchmarks.rig import ROOT
from swarm_lab.state import typed as text
from swarm_lab.state.settings import KEYS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def python_blocks(page):
    return re.findall(r"(?s)```python\n(.*?)```", read(page))


def test_the_page_on_views_of_ones_own_runs_with_public_names():
    names, blocks = {}, python_blocks("docs/own-views.md")
    for block in blocks:
        exec(block, {} if "class Patience" in block else names)
        assert set(re.findall(r"swarm_lab\.(\w+)", block)) <= set(swarm_lab.__all__)
    assert names["dashboard"].table("Best share").value[0] == pytest.approx(0.84, abs=0.005)


def test_the_readmes_app_follows_its_sliders():
    exec(python_blocks("README.md")[-1], names := {})
    sliders = pn.panel(names["settings"]).select(pn.widgets.Widget)
    sliders[0].value = 0.3
    expected = swarm_core.simulate(swarm_core.Swarm(lam=0.3), 1000, seed=1).fractions[0, :, 5]
    assert len(sliders) == 4 and (names["plot"][()][5]["Share"] == expected).all()


@pytest.mark.parametrize("page", ["README.md", "docs/api.md"])
def test_the_examples_give_what_they_show(page):
    failed, tried = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert tried and not failed


@pytest.mark.parametrize("name", [*swarm_core.__all__, *swarm_lab.__all__])
def test_each_public_name_is_in_the_reference(name):
    assert re.search(rf"`(swarm_lab\.)?{name}\b", read("docs/api.md"))


@pytest.mark.parametrize("key", [key for key in KEYS if key != "pin"])
def test_each_link_key_is_listed_with_its_default_and_values(key):
    declared = swarm_lab.Settings.param[key]
    (row,) = re.findall(rf"^\| `{key}` \|[^|]*\|([^|]*)\|([^|]*)\|$", read("docs/links.md"), re.M)
    default, values = (cell.strip() for cell in row)
    assert default.strip("`") == text.write(declared.default)
    if isinstance(declared, param.Number):
        assert values == "{:,} to {:,}".format(*declared.bounds)
    elif isinstance(declared, param.Selector) and key != "present":
        assert re.findall(r"`(\w+)`", values) == list(declared.objects)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*\]\([^`\n]*\)`", "", read(page))  # An example of a link is no link.
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", read(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
