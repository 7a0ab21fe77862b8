"""Telling a student whether her answer is right, without telling her the answer."""

import traceback
from functools import cache
from typing import Any

from ..state.typed import read_number
from .building import questions
from .judges import Judge
from .key import KEY


class NotYet(AssertionError):
    """An answer is missing or wrong. It is an error so that nbgrader withholds the point."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback, which would only alarm."""
        return [f"✗ {line}" for line in str(self).splitlines()]


@cache
def _judges(exercise: str) -> dict[str, Judge]:
    return KEY[exercise]()


def _fault(judge: Judge, answer: Any) -> str:
    if answer is None or answer is ...:
        return "has no answer yet"
    try:
        return judge(answer)
    except Exception as error:  # Her function has failed, or has returned something odd.
        file = getattr(getattr(answer, "__code__", None), "co_filename", None)
        frames = traceback.extract_tb(error.__traceback__)
        hers = [frame for frame in frames if frame.filename == file]
        if not hers:
            return f"could not be checked: {error}".removesuffix(".")
        line = f"`{hers[-1].line}`" if hers[-1].line else f"line {hers[-1].lineno}"
        tried = "".join(f" {note}" for note in getattr(error, "__notes__", ()))
        return f"fails{tried} at {line}, with {type(error).__name__}: {error}".rstrip(". ")


def check(exercise: str, *answers: Any) -> None:
    """Print that the answers to an exercise are right, or raise an error that says which is not."""
    if exercise not in KEY:
        raise ValueError(f"exercise must be one of {', '.join(KEY)}, not {exercise!r}")
    if answers and all(answer is ... for answer in answers):
        raise NotYet("There is no answer yet. Fill in the cell above, and run it first.")
    judges = _judges(exercise)
    if len(answers) != len(judges):
        raise TypeError(f'call it as check("{exercise}", {", ".join(judges)})')
    faults = [
        f"`{name}` {fault}."
        for (name, judge), answer in zip(judges.items(), answers, strict=True)
        if (fault := _fault(judge, answer))
    ]
    if faults:
        raise NotYet("\n".join(faults))
    print("✓ That is right.")


def quiz(question: str, answer: Any) -> None:
    """Print whether this is the number that a question asks for, and a hint if it is not."""
    if not (key := questions().get(question)):
        raise ValueError(f"question must be one of {', '.join(questions())}, not {question!r}")
    if answer is ...:
        print("Put your number in place of the dots, and run this cell again.")
        return
    try:
        number = read_number("answer", str(answer).removesuffix("%"))
    except ValueError:
        print("✗ The answer should be one number.")
        return
    meant = (number, 100 * number) if key.unit else (number,)  # A share may be a fraction.
    right = any(key.low <= each <= key.high for each in meant)
    print("✓ That is right." if right else f"✗ Not yet. {key.hint}")
