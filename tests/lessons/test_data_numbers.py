"""Lesson 11: each number, in the order in which the teacher's copy quotes it."""

import numpy as np

from lessons.answers import estimate, share
from lessons.course import minutes, taught
from lessons.prose import about
from swarm_core.measures.intervals import LEVEL
from swarm_lab.course.mysteries import HIDDEN, MAKERS
from swarm_lab.plots.style import COLOURS


def test_from_data_to_a_model():
    text, v = taught(11)
    text.says("{} minutes", minutes(11))
    text.says("{} bees", int(v.wide.iloc[0].sum()))
    text.says("every {} steps", int(v.wide.index[1]))
    assert [line.get_color() for line in v.axes.lines] == list(COLOURS[:6])
    assert np.allclose(v.percent.sum(axis=1), 100) and v.axes.get_ylim() == (0, 100)
    text.holds("one can make up for the other", share(lam=0.3) < share(lam=0.6) > share(mu=0.7))
    text.says("a *{} interval*", LEVEL)
    text.says("in {} of such", LEVEL)
    misses = v.fit.counts.query("site == 5").eval("bees - mean").to_numpy()
    text.holds("They stay on one side", np.corrcoef(misses[1:], misses[:-1])[0, 1] > 0.5)
    text.says("λ = {} and μ = {}", HIDDEN.lam, HIDDEN.mu)
    inside = [x.low95 < getattr(HIDDEN, x.parameter) < x.high95 for x in v.fit.estimates]
    text.holds("Both lie inside", all(inside))
    text.says("claim {}. Out of {} swarms", LEVEL, len(v.runs))
    squares, forecasts = v.held.values()
    text.says("only about {} right", about(squares, 3))
    text.says("about {}", about(forecasts, 2))
    text.holds("the intervals are narrow", not any(x.vague for x in v.wrong.estimates))
    text.holds("the tiny p-value", v.wrong.p_value <= 0.01)
    text.given("250 steps, counted every 5, first in one swarm and then in 9")
    text.given("ten times narrower")
    text.says("about {} and {}", estimate(v.widths[0], 0.02), estimate(v.widths[1], 0.005))
    text.says("about {} swarms", 10**2)
    text.holds("It is B", [p > 0.05 for p in v.p_values] == [True, False, True])
    text.says("at step {}", *MAKERS["B"][2])
    text.given("1,000 steps counted every 20")
    text.holds("the whole range", v.interval == [0, 1])
    text.check()
