"""Telling a student whether her answer is right, without telling her the answer."""

from functools import cache
from typing import Any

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
        if (fault := "has no answer yet" if answer is None or answer is ... else judge(answer))
    ]
    if faults:
        raise NotYet("\n".join(faults))
    print("✓ That is right.")
