"""Lesson 11: each number, in the order in which the teacher's copy quotes it."""

import numpy as np

from benchmarks.labs import Lab
from lessons.answers import estimate
from lessons.course import minutes, taught
from lessons.prose import about
from swarm_core.measures.intervals import LEVEL
from swarm_lab.course.mysteries import HIDDEN, MAKERS
from swarm_lab.data.example import COLONIES


def test_from_data_to_a_model():
    text, v = taught(11)
    text.says("{} minutes", minutes(11))
    colonies = v.sheet.groupby("treatment").colony.nunique()
    text.says("{} colonies of ants, of which {} are fed and {} are", colonies.sum(), *colonies)
    text.says("every {} minutes", v.sheet["time (min)"][1])
    text.holds("far more ants", (v.sheet.Honey > 2 * v.sheet.Sugar)[3:8].all())
    text.holds("so ants pile up there", "They prefer Honey" in repr(control := v.control.rates))
    text.holds("rightly finds none", control.p_copying > 0.05 and control.fits)
    found = v.lab.rates
    text.holds("Both follow", all(x.rows("followed")[0].low95 for x in found.treatments.values()))
    text.holds("the hungry ants more", "follow more under “hungry”" in repr(found))
    fed, hungry = truths = [Lab(x.lam, x.qualities).truth for x in COLONIES.values()]
    assert [Lab(x.lam).swarm.replace(names=x.names) for x in COLONIES.values()] == [
        *COLONIES.values()
    ]
    text.says("In truth {} of the fed ants' trips followed another ant, and {}", fed[0], hungry[0])
    text.says("stayed {} times", 1 / fed[1])
    rows = found.table().query("parameter in ('followed', 'ratio')")
    text.holds(
        "hold these",
        (rows.low95 <= np.ravel(truths)).all() and (np.ravel(truths) <= rows.high95).all(),
    )
    text.says("its *{} interval*", LEVEL)
    text.says("in {} of such", LEVEL)
    text.given("settles at 52%")
    text.says("{} bees", v.fit.swarm.n)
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
