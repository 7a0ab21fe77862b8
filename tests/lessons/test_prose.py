"""The check on the lessons' numbers must itself notice a number that is changed or added."""

import pytest

from lessons.prose import Prose, about, agrees

TRUE = r"At λ = 0.8, site 5 has 84% of $1 - f_0$. See `Swarm(n=20)` in [lesson 2](2-more.ipynb)."


def faults(markdown):
    text = Prose(markdown)
    text.says("At λ = 0.8, site 5 has {}", 0.8445)
    return text.faults()


def test_true_prose_passes():
    assert faults(TRUE) == []


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("84%", "85%", "85% should be"),
        ("84%", "84.0%", "84.0% should be"),
        ("84%", "84", "84 should be"),
        ("0.8", "0.85", "not found"),
        ("See", "It takes 890 steps. See", "unchecked 890"),
        ("See", "That is twice as many. See", "unchecked twice"),
        ("See", "At λ = 0.8, site 5 has 84%. See", "unchecked 84%"),
        ("1 - f_0", "0.5 - f_0", "unchecked 0.5"),
    ],
)
def test_an_edit_is_noticed(old, new, fault):
    assert fault in " ".join(faults(TRUE.replace(old, new)))


def test_an_untrue_statement_fails_the_check():
    text = Prose("It is small.")
    text.holds("It is small", False)
    with pytest.raises(AssertionError, match="untrue"):
        text.check()


@pytest.mark.parametrize(
    ("quoted", "near", "far"),
    [
        ("2,700", 2669.0, 2640.0),
        ("900", 903.0, 930.0),
        ("400", 400, 401),
        ("50%", 0.504, 0.51),
        ("0.40", 0.404, 0.41),
        ("five", 5, 6),
        ("third", 0.32, 0.3),
        ("58%", about(0.61, 0.04), about(0.63, 0.04)),
    ],
)
def test_a_number_is_held_to_the_digits_that_it_shows(quoted, near, far):
    assert agrees(quoted, near)
    assert not agrees(quoted, far)
