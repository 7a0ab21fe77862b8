"""Any settings that a visitor can reach, with the ends of each range well represented."""

import param
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

from swarm_lab import Settings
from swarm_lab.state.checks import timeline_of
from swarm_lab.state.settings import DEFAULTS, PIN_KEYS


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        phases=[Phase.explicit, Phase.generate],  # Shrinking a whole page takes minutes.
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def _values(declared):
    if isinstance(declared, param.Selector):
        return st.sampled_from(list(declared.objects))
    whole = isinstance(declared, param.Integer)
    return st.sampled_from(declared.bounds) | (st.integers if whole else st.floats)(
        *declared.bounds
    )


_PLAIN = {
    key: _values(Settings.param[key])
    for key in DEFAULTS
    if isinstance(Settings.param[key], param.Selector | param.Number)
}


_NAME = st.text("Oak ,;\"'&=+%$_{}<樫ע🐝", min_size=1, max_size=60).filter(str.strip)


def _is_valid(values):
    try:
        return bool(timeline_of(DEFAULTS | values))
    except ValueError:
        return False


@st.composite
def _unpinned(draw):
    values = draw(st.fixed_dictionaries({}, optional=_PLAIN))
    if draw(st.booleans()):
        quality = st.sampled_from([0.01, 1, 10, 1000]) | st.floats(0.01, 1000)
        values["qualities"] = draw(st.lists(quality, min_size=2, max_size=8))
    k = len(values.get("qualities", DEFAULTS["qualities"]))
    chance = st.sampled_from([0, 1e-12, 0.05, 1 / k]) | st.floats(1e-6, 1 / k)
    values["discovery"] = draw(chance | st.lists(chance, min_size=k, max_size=k))
    if draw(st.booleans()):
        values["names"] = draw(st.lists(_NAME, min_size=k, max_size=k, unique_by=str.strip))
    if draw(st.booleans()):
        values["change_at"] = draw(st.sampled_from([0, 1, 2, 10]) | _PLAIN["change_at"])
        values["then_qualities"] = values.get("qualities", DEFAULTS["qualities"])[::-1]
        values["then_discovery"] = draw(st.none() | chance)
    return values


@st.composite
def any_values(draw):
    values = draw(_unpinned().filter(_is_valid))
    if draw(st.booleans()):
        pinned = draw(_unpinned().filter(_is_valid))
        values["pin"] = {key: pinned[key] for key in PIN_KEYS if key in pinned}
    return values
