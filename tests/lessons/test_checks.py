"""What the checks say to the mistakes that students make. `course.taught` tries the solutions."""

import re

import pytest

import swarm_core as sc
from lessons.course import NUMBERS, code_of, read, run
from swarm_lab.course import beside_theory, check
from swarm_lab.course.checking import NotYet
from swarm_lab.course.key import KEY

IMPORTS = "import swarm_core as sc; from swarm_lab.course import check"


@pytest.mark.parametrize(
    ("exercise", "function", "right", "wrong", "words"),
    [
        ("1.bee", "step", "< 0.8", "> 0.8", "does not yet start"),
        ("1.bee", "step", "5 * 0.05", "0.05", "does not yet start"),
        ("1.bee", "step", "[1, 2, 3, 4, 5])", "bees)", "does not yet start"),
        ("1.bee", "step", "0.1 / quality[bee]", "0.01", "does not yet stop"),
        ("1.bee", "step", "0.1 / quality[bee]", "0", "never lets a bee stop"),
        ("1.bee", "step", "return 0", "return", "whole number"),
        ("8.rule", "butting", " - shares[site]", "", "not right yet"),
        ("8.rule", "butting", "+=", "=", "not right yet"),
        ("8.rule", "butting", "shares[1:].sum()", "shares[1] + shares[2]", "not for more"),
        ("8.rule", "butting", "return moves", "return", "return the table"),
        ("8.3", "persuading", "moves[1:, site]", "moves[:, site]", "not right yet"),
        ("9.1", "leave", ">= needed", "> needed", "swarm that leaves|right site and step"),
        ("9.1", "leave", "sc.winner(counts[step])", "counts[step, 1:].argmax() + 1", "right site"),
        ("9.1", "leave", "return None", "return 0, 0", "return None"),
        ("1.bee", "step", "quality[bee]", "quality[9]", "fails at line .* with (Index|Key)Error"),
        ("8.rule", "butting", "(swarm, shares):", "(shares):", "could not be checked: .*argument"),
        ("9.1", "leave", ">= needed", ">= need", "NameError: name 'need' is not defined"),
        ("10.rule", "stubborn", "seen[-1]", "seen[5]", "fails for 2 sites at line 6, with Index"),
        ("10.rule", "stubborn", "seen *= 0.98", "pass", "not right yet"),
        ("10.rule", "stubborn", "seen[-1]", "seen[2]", "not for more"),
        ("10.rule", "stubborn", "(swarm, seen)", "(swarm, shares)", "still the paper's rule"),
    ],
)
def test_a_slip_in_a_function_is_caught(exercise, function, right, wrong, words):
    solution = code_of(exercise.split(".")[0], f"def {function}(")
    assert right in solution
    with pytest.raises(NotYet, match=words):
        check(exercise, run([IMPORTS, solution.replace(right, wrong)])[function])


@pytest.mark.parametrize("number", NUMBERS)
def test_no_blank_passes(number):
    marked = [cell for cell in read(number).cells if "nbgrader" in cell.metadata]
    code = [cell.source for cell in marked if cell.cell_type == "code"]
    for blank, checking in zip(code[::2], code[1::2], strict=True):
        with pytest.raises(NotYet, match=r"no answer yet|never lets|still the paper's|that leaves"):
            run([IMPORTS, blank, checking])


def test_the_key_names_what_the_lessons_check():
    calls = [c.source for n in NUMBERS for c in read(n).cells if c.source.startswith("check(")]
    assert [re.search(r'"(.*)"', call)[1] for call in calls] == list(KEY)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (91, "write 0.5 for 50%"),
        ([0.1, 0.9], "one number"),
        (0.84, "not right yet"),
        (10**400, "too large"),
    ],
    ids=range(4),
)
def test_a_wrong_number_is_told_why_and_not_the_answer(answer, words):
    with pytest.raises(NotYet, match=words) as refusal:
        check("1.2", answer)
    assert "91" not in str(refusal.value)


def test_a_rounded_answer_passes(capsys):
    check("1.2", round(sc.fixed_point(sc.Swarm(qualities=(3, 5, 7, 7, 10)))[5], 2))
    assert "right" in capsys.readouterr().out


def test_bad_calls_are_explained():
    with pytest.raises(ValueError, match=r"exercise must be one of 1\.bee"):
        check("0.1", 1)
    with pytest.raises(TypeError, match="new_home, its_share"):
        check("1.3", 4)
    with pytest.raises(ValueError, match="a row of 6 counts"):
        beside_theory([])
