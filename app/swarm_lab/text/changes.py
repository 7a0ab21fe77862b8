"""What the plots say of the change."""

from swarm_core.model.changes import Timeline
from swarm_core.model.rules import search_rates

from ..models.marks import Mark, differences
from .names import shown


def what(timeline: Timeline) -> str:
    """Such as "site 5 quality → 1"."""
    found = differences(timeline.first, timeline.final)
    return ", ".join(f"{shown(name)} → {value}" for name, value in found) or "no value differs"


def planned(timeline: Timeline) -> str:
    return f"At step {timeline.steps[0]:,}: {what(timeline)}." if timeline.steps else ""


def so_far(timeline: Timeline, time: int) -> str:
    """For an animation that has got to `time`."""
    if not timeline.steps:
        return ""
    step = timeline.steps[0]
    return f"{'Since' if time >= step else 'To come at'} step {step:,}: {what(timeline)}."


def unseen(timeline: Timeline, end: int, limit: str = "the horizon") -> str:
    """For runs that stop at the step `end`."""
    if not timeline.steps or timeline.steps[0] < end:
        return ""
    return f"The change at step {timeline.steps[0]:,} does not come before {limit}."


def before_vote(timeline: Timeline, deadline: int) -> str:
    if not timeline.steps:
        return ""
    acted = f"At step {timeline.steps[0]:,}, before the vote: {what(timeline)}."
    return unseen(timeline, deadline, "the vote") or acted


def long_run(timeline: Timeline) -> str:
    """Dancers can keep a site that none can find any more, which a fresh swarm never gets."""
    if not timeline.steps:
        return ""
    if timeline.final.solvable and search_rates(timeline.final).all():
        return "With the settings after the change."
    return "With the settings after the change, from a fresh start: the race may end otherwise."


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def marked(mark: Mark) -> str:
    return f"{shown(mark.what)} → {mark.value}" + (f" by step {mark.until:,}" if mark.until else "")
