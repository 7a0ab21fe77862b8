"""The numbers of the teacher's guide."""

import re

import numpy as np

import swarm_core as sc
from benchmarks.__main__ import MANUAL
from benchmarks.labs import SETTINGS, Lab
from lessons.answers import mean_of
from lessons.course import NUMBERS, guide, minutes
from lessons.prose import Prose
from swarm_lab.state.scenarios import SCENARIOS
from swarm_lab.state.settings import Settings
from swarm_lab.state.tabs import LISTED

SPAN = r"(?m)^\| (\d+)–(\d+) \|"


def robots(lam, mu=0):
    """How often thirty robots agree on the best site in thirty rounds of the game."""
    swarm = sc.Swarm(lam, mu, n=30, qualities=(2, 4, 6, 10), discovery=0.2, q0=1.5)
    run = sc.simulate(swarm, steps=30, runs=4000, seed=1, every=30)
    return mean_of(sc.winner(run.counts[:, -1], "strong") == 4)


def power(**lab):
    """How often the manual's table finds copying in that lab."""
    (name,) = (name for name, each in SETTINGS.items() if each == Lab(**lab))
    row = MANUAL.read_text("utf-8").split(f"| {name} |")[1]
    return float(row.split("|")[2].strip(" *%")) / 100


def test_each_plan_fills_its_time_without_a_gap():
    lengths = []
    for section in guide().split("\n## "):
        if spans := np.array(re.findall(SPAN, section), int).ravel().tolist():
            assert spans[0] == 0 and spans[1:-1:2] == spans[2::2]
            lengths.append(spans[-1])
    assert lengths == [90, 90, 15]


def test_its_answers_name_what_is_on_the_page_and_their_code_runs():
    table = guide().split("## Questions that a class asks")[1].split("\n## ")[0]
    titles = {each.title for each in (*SCENARIOS.values(), *LISTED.values())}
    labels = {"Sites", "A change", "Play", Settings.param.hop.label}
    assert set(re.findall(r"\*\*(.*?)\*\*", table)) <= titles | labels
    change, *calls = re.findall(r"\| `(.*?)`", table)
    for code in f"sc.simulate(swarm, 1, {change})", *calls:
        eval(code, {"sc": sc, "swarm": sc.Swarm()})


def test_the_marks_add_up():
    *parts, total = map(int, re.findall(r"(?m)^\| [A-Z][a-z]+ \| (\d+) \|", guide()))
    assert len(parts) > 3 and sum(parts) == total


def test_its_other_numbers():
    text = Prose(re.sub(rf"{SPAN}|^\| [A-Z][a-z]+ \| \d+ \|", "", guide()))
    text.says("{} notebooks", len(NUMBERS))
    for number in NUMBERS:
        text.says("| {} |", minutes(number))
    text.given("Three weeks")
    text.given("| Third |")
    text.given("under 4 MB")  # `test_jupyterlab.py` weighs every lesson.
    text.given("Half marks")
    text.says("30 rounds of 6 seconds takes {} minutes", 30 * 6 / 60)
    text.given("four sites")
    text.says("Thirty robots agree on the best site in about {}", robots(0))
    text.says("about {}", robots(0.8))
    text.says("about {}", robots(0.8, 1))
    text.given("three marks")
    text.given("four minutes more")
    text.given("half way")
    text.says("{} runs of {} counts", len(Lab.sizes), Lab.times)
    text.says("labs of {} animals with weak copying, that found it {}", Lab.sizes[0], power())
    text.says("one run found it {}", power(sizes=(150,)))
    text.given("three runs of 10 counts")
    text.says(" {}. So put all", power(times=10))
    text.given("Write 0 for none")
    text.given("(2009)")
    text.given("(2010, arXiv:0909.1582)")
    text.check()
