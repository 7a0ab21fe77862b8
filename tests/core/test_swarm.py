"""Making a swarm, giving it a rule, and the slips that a student makes in doing so."""

import pickle
import traceback
from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import swarm_core as sc
from swarm_core import Swarm, paper_rule, stop_signals  # noqa: F401  (for `eval`)

PAIR = sc.Swarm(qualities=(5, 10))


def spoilt(entry, value, swarm, shares):
    moves = sc.paper_rule(swarm, shares)
    if shares[0] < 1:
        moves[entry] = value
    return moves


@pytest.mark.parametrize(
    "swarm",
    [
        sc.Swarm(),
        sc.Swarm(0.1 + 0.2, 1, 0.5, 7, [2.5], [1e-7], 1e-3, "les"),
        sc.Swarm(rule=sc.paper_rule),
        sc.Swarm(rule=sc.stop_signals(0.002)),
    ],
)
def test_a_swarm_survives_its_repr_and_a_pickle(swarm):
    assert {eval(repr(swarm)), pickle.loads(pickle.dumps(swarm))} == {swarm}
    assert not swarm.own_rule


def test_the_repr_is_short():
    assert repr(PAIR.replace(lam=0.5)) == "Swarm(lam=0.5, mu=0, n=400, qualities=(5, 10))"


@pytest.mark.parametrize("make", [sc.Swarm, PAIR.replace])
@pytest.mark.parametrize(
    ("slip", "meant"),
    [("N", "n"), ("lamda", "lam"), ("lambda_", "lam"), ("quality", "qualities"), ("Mu", "mu")],
)
def test_a_wrong_name_gets_the_right_one(make, slip, meant):
    with pytest.raises(TypeError, match=f"no '{slip}': did you mean '{meant}'"):
        make(**{slip: 1})


def test_replace_checks_its_copy_and_original_is_les():
    assert PAIR.replace(model="original") == sc.Swarm(qualities=(5, 10), model="les")
    with pytest.raises(ValueError, match="lam must be"):
        PAIR.replace(lam=2)


def test_the_built_in_rules_are_the_stated_ones():
    shares = [0.5, 0.2, 0.3]
    assert_allclose(sc.paper_rule(PAIR, shares), [[0, 0.17, 0.25], [0.02, 0, 0], [0.01, 0, 0]])
    assert_allclose(sc.stop_signals(0.1)(PAIR, shares)[1:, 0], [0.05, 0.03])
    assert sc.stop_signals(1) == sc.stop_signals(1.0) != sc.stop_signals(2)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: sc.Swarm(rule="paper"), TypeError, "rule must be a function"),
        (lambda: sc.Swarm(rule=sc.stop_signals), TypeError, r"stop_signals\(β\)"),
        (lambda: sc.stop_signals(-1), ValueError, "beta must be"),
        (lambda: sc.Swarm(rule=sc.paper_rule, model="les"), ValueError, "'les'.*paper_rule"),
        (lambda: sc.Swarm(rule=sc.paper_rule, sigma=1), ValueError, "sigma=0"),
        (lambda: sc.paper_rule(sc.Swarm(model="les"), [1] + [0] * 5), ValueError, "'les'"),
        (lambda: sc.paper_rule(PAIR, [0.5, 0.5]), ValueError, "shares must be 3 numbers"),
        (lambda: sc.marginals(sc.Swarm(rule=sc.paper_rule)), ValueError, "exact law.*paper_rule"),
        (lambda: sc.win_probabilities(sc.Swarm(rule=sc.paper_rule)), ValueError, "'gaussian'"),
    ],
)
def test_what_cannot_serve_a_rule_says_so(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize(
    ("rule", "error", "words"),
    [
        (partial(spoilt, (1, 2), np.nan), ValueError, r"spoilt.*shares \[0\.9.*\[1, 2\] = nan"),
        (partial(spoilt, (2, 0), -0.1), ValueError, r"spoilt.*moves\[2, 0\] = -0.1"),
        (partial(spoilt, (0, 1), np.inf), ValueError, r"moves\[0, 1\] = inf"),
        (lambda swarm, shares: shares, ValueError, r"<lambda> at shares.*\(3, 3\).*\(3,\)"),
        (lambda swarm, shares: None, TypeError, "return moves"),
        (lambda swarm, shares: [[0], [1, 2]], TypeError, r"shape \(3, 3\)"),
    ],
)
def test_a_bad_answer_names_the_rule_the_entry_and_the_shares(rule, error, words):
    with pytest.raises(error, match=words):
        sc.trajectory(PAIR.replace(rule=rule), [10], [0.9, 0.1, 0])


def test_a_rules_own_exception_keeps_its_traceback():
    def broken(swarm, shares):
        return {}["slip"]

    with pytest.raises(KeyError, match="slip") as caught:
        sc.fixed_point(PAIR.replace(rule=broken))
    assert traceback.extract_tb(caught.tb)[-1].name == "broken"
    assert "the rule broken at shares" in caught.value.__notes__[0]


def test_a_careless_rule_does_no_harm():
    @dataclass
    class Careless:
        """It has no hash, returns one array again and again, and scribbles where it may."""

        moves: np.ndarray

        def __call__(self, swarm, shares):
            self.moves[:] = sc.paper_rule(swarm.replace(sigma=0), shares)
            np.fill_diagonal(self.moves, np.nan)
            shares[:] = -1
            return self.moves

    swarm = PAIR.replace(rule=Careless(np.zeros((3, 3))), sigma=1)
    assert swarm.own_rule and swarm in {swarm}
    assert_allclose(sc.covariance(swarm, sc.fixed_point(PAIR)), sc.covariance(PAIR), rtol=1e-6)
