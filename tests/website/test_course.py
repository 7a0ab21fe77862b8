"""The stops of the lessons and the tabs, and the answers to the questions. Nothing is recorded."""

import ast
import re
from functools import cache

import numpy as np
import pytest

import swarm_core as sc
import swarm_lab
from lessons.course import NUMBERS, name, run
from swarm_lab.course import quiz
from swarm_lab.course.building import course_files, questions, web_wording
from swarm_lab.models.headline import HeadlineModel
from swarm_lab.state.scenarios import SCENARIOS
from swarm_lab.state.tabs import LISTED
from swarm_lab.website import tabs
from swarm_lab.website.lesson import plans
from swarm_lab.website.notebooks import read_notebook
from swarm_lab.website.sliders import named_values, sliders_for

#: What a lesson's views are made from, so that its slow cells need not be run.
PRELUDE = """import holoviews as hv, numpy as np, swarm_core as sc, swarm_lab
twins, base = sc.Swarm(qualities=(10, 10), n=10_000), sc.Swarm(n=50, lam=0.5)
butting = sc.stop_signals(0.005)"""


def lesson(number):
    return read_notebook(course_files()[name(number)], name(number))


def view_and_stops(plan, variables):
    *steps, last = map(ast.unparse, ast.parse(plan.code).body)
    exec("\n".join(step for step in steps if "print(" not in step), variables)
    view = eval(last, variables)
    found = sliders_for(view.stage.recipe()(), plan.sliders, plan.near, plan.far)
    return view, {slider.key: slider.stops for slider in found}


@cache
def views(number):
    variables, wanted = run([PRELUDE]), re.compile(r"swarm_lab\.(?!YourData)([A-Z]|explore)")
    return [view_and_stops(p, variables) for p in plans(lesson(number)) if wanted.search(p.code)]


#: For a lesson and one of its views, what the text tells her to try.
TRIED = {
    (1, 2): {"runs": [1, 250]},
    (2, 0): {"lam": [0, 0.8]},
    (2, 3): {"mu": [0.9, 1]},
    (2, 4): {"lam": [0.1, 0.9], "mu": [0, 1]},
    (2, 6): {"sigma": [0, 0.5, 1], "model": ["les", "simplified"]},
    (3, 0): {"n": [50, 10_000], "update": ["parallel", "sequential"]},
    (3, 2): {"lam": [0.99, 1], "mu": [0.99]},
    (4, 2): {"n": [400, 2500], "criterion": ["strong"]},
    (4, 3): {"mu": [0, 0.95]},
    (5, 0): {"n": [400, 10_000], "lam": [0.9, 0.97]},
    (6, 1): {"lam": [0.1, 0.99]},
    (6, 2): {"start": ["passive", "random"]},
    (6, 4): {"hop": [0, 0.1, 1]},
    (7, 0): {"lam": [0, 0.99, 1]},
    (8, 2): {"stop": [0, 0.0004, 0.0006, 0.005]},
    (9, 1): {"n": [100, 400], "quorum": [0.3, 0.5, 0.7]},
    (10, 0): {"lam": [0.8, 0.99]},
    (10, 1): {"lam": [0, 0.5, 0.8, 0.95, 0.99]},
}


@pytest.mark.parametrize(("place", "tried"), TRIED.items(), ids=map(str, TRIED))
def test_the_stops_hold_what_the_text_names(place, tried):
    stops = views(place[0])[place[1]][1]
    assert all(set(values) <= set(stops[key]) for key, values in tried.items())


@pytest.mark.parametrize("number", NUMBERS)
def test_a_view_has_every_control_of_its_cell_and_no_word_is_of_the_notebook(number):
    for view, stops in views(number):
        assert set(view.stage.usual_controls) <= set(stops)
    text = "\n".join(cell.words for cell in lesson(number).cells if not cell.exercise)
    assert not re.search(r"Shift\+Enter|new cell|go back and|\[\[|\|\|", text, re.I)
    assert sum(key.startswith(f"{number}.") for key in questions()) in (2, 3)


def test_a_menu_of_cases_opens_on_the_view_as_its_cell_has_it():
    assert views(1)[0][1]["Site 5's quality:"][0] == views(6)[3][1]["Field:"][0] == {}


def test_each_passage_that_the_website_rewords_is_in_a_notebook():
    text = "\n".join(cell.source for number in NUMBERS for cell in lesson(number).cells)
    assert [text.count(passage) for passage in web_wording()] == [1] * len(web_wording())


def said(view, steps=0):
    """The headline, and what the plots say of themselves."""
    if steps:
        view.advance(steps)
    (theory := HeadlineModel(view.settings)).finish()
    view.stage.model.finish()
    return " ".join([view.stage.headline(theory), *(p.note() for p in view.stage.plots.values())])


def number_after(words, steps=0):
    return lambda v: float(re.search(rf"{words} ([\d,.]*\d)", said(v, steps))[1].replace(",", ""))


def line(view, site):
    return 100 * view.table().query(f"source == 'theory' and site == {site}").share.to_numpy()


def winners_share(view):
    swarm = view.swarm.replace(rule=sc.stop_signals(view.stop))
    return 100 * max(point.fractions.max() for point in sc.fixed_points(swarm) if point.stable)


def first(key, values, holds):
    return lambda view: next(v for v in values if not view.change(**{key: v}) and holds(view))


def nearest_52(view):
    return min(TENTHS, key=lambda mu: view.change(mu=mu) or abs(line(view, 5)[-1] - 52))


TENTHS = [tenth / 10 for tenth in range(10)]
NOISY = {"field": "noisy", "bees_per_cell": 1}
SPOILT = {"change_at": 1000, "then_qualities": [3, 5, 7, 9, 8]}
#: Each question's view, the settings that it names, and how to read its answer from the screen.
READINGS = {
    "1.a": (0, SPOILT, number_after("site", 5000)),
    "1.b": (2, {"runs": 250}, lambda view: line(view, 4).max()),
    "2.a": (0, {"lam": 0.7}, number_after("wins with")),
    "2.b": (3, {"mu": 0.8}, number_after("leads")),
    "2.c": (4, {"mu": 0.5}, first("lam", TENTHS, lambda v: number_after("best by")(v) > 50)),
    "3.a": (1, {"lam": 0.99}, lambda view: line(view, 5)[-1]),
    "3.b": (2, {"lam": 0.8}, first("mu", TENTHS, lambda v: number_after("% in about")(v) > 2000)),
    "4.a": (2, {"n": 10_000, "criterion": "weak"}, number_after("leads about")),
    "4.b": (3, {"lam": 0.9, "mu": 0.95}, number_after("leads")),
    "5.a": (0, {"lam": 0.97, "n": 400}, lambda view: sc.marginals(view.swarm)[1].argmax()),
    "5.b": (1, {"n": 100}, lambda v: 100 * v.table().query("source == 'gaussian'").chance.max()),
    "6.a": (1, {"lam": 0.1}, number_after("leads with", 1000)),
    "6.b": (3, NOISY, number_after(r"%\. The best site holds", 2000)),
    "7.a": (0, {"lam": 0.9}, number_after("leads in")),
    "7.b": (1, {"lam": 0.8, "steps": 3000}, lambda view: 100 * view.table().iloc[-1, -1]),
    "8.a": (2, {"stop": 0.001}, winners_share),
    "8.b": (2, {"stop": 0.002}, first("stop", [0.001, 0.002], lambda v: winners_share(v) > 90)),
    "9.a": (1, {"n": 400}, first("quorum", TENTHS[3:], lambda v: number_after(r"\),")(v) > 90)),
    "9.b": (1, {"n": 100, "lam": 0.5, "quorum": 0.5}, number_after(r"\),")),
    "10.a": (0, {"lam": 0.5}, lambda view: line(view, 4)[-1]),
    "10.b": (1, {"lam": 0.3}, number_after("the best, in")),
    "11.a": (0, {"lam": 0.6, "mu": 0.5}, nearest_52),
    "11.b": (0, {"lam": 0.8, "mu": 0.8}, nearest_52),
}  # fmt: skip


@pytest.mark.parametrize("question", questions())
def test_a_question_is_answered_by_its_view_at_its_stops(question, capsys):
    place, settings, reading = READINGS[question]
    view, stops = views(int(question.split(".")[0]))[place]
    assert any(settings in menu for menu in stops.values()) or all(
        value in stops[key] for key, value in settings.items()
    )
    view = view.stage.recipe()().owner
    view.change(**settings)
    right, (low, high, _, hint) = reading(view), questions()[question]
    assert abs(right - (low + high) / 2) <= (high - low) / 4
    capsys.readouterr()
    for answer in (right, high + 0.01 * max(high, 1), ..., "some"):
        quiz(question, answer)
    assert capsys.readouterr().out.splitlines()[:2] == ["✓ That is right.", f"✗ Not yet. {hint}"]


@pytest.mark.parametrize("answer", [76, 0.76, "76%", "0,76", np.float64(0.76)])
def test_a_share_may_be_written_in_any_usual_way(answer, capsys):
    quiz("2.a", answer)
    assert "✓" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "key", "values"),
    [
        (r"Drag $\lambda$ down to 0.37. Then wait 5 steps.", "lam", [0.37]),
        (r"Try $\lambda = 0.1$, 0.9 and 0.99, with μ = 0.5", "lam", [0.1, 0.9, 0.99]),
        ("when σ goes from 0 to 1?", "sigma", [0, 1]),
        ("Raise N to 10,000, and not in 3 steps", "n", [10_000]),
        ("Raise **Hops a step** to 0.1, and on to 1.", "hop", [0.1, 1]),
        ("Quorums of 30%, 50% and 70%", "quorum", [0.3, 0.5, 0.7]),
        ("Drag λ to 0,35 and then to $0{,}62$.", "lam", [0.35, 0.62]),
        ("Raise N to $10{,}000$", "n", [10_000]),
        ("Set `lam=0.25` in the lamp at 3", "lam", [0.25]),
    ],
)
def test_values_are_found_as_people_write_them(text, key, values):
    assert sorted(set(named_values(text, key, swarm_lab.Settings.param[key].label))) == values


def test_the_tabs_hold_every_scenario_and_the_opening_one_has_the_four_sliders():
    found = {
        (tab, choice.title): [view_and_stops(plan, {})[1] for plan in choice.plans]
        for tab in LISTED
        for choice in tabs.choices(tab)
        if tab != "data"
    }
    assert {each.title for each in SCENARIOS.values()} <= {title for _, title in found}
    assert list(found["decision", "The usual swarm"][0]) == ["lam", "mu", "sigma", "n"]
    assert all(stops for each in found.values() for stops in each)
