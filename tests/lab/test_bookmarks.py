"""A run that is replayed from its bookmark is the same run."""

import asyncio
import json
from dataclasses import asdict, replace

import numpy as np
import pytest

import swarm_lab
from benchmarks import rig
from swarm_lab.models.bookmarks import read_bookmark

GOOD = {"first": {}, "log": [[3, {"lam": 0.5}]], "time": 5, "playing": False}


async def resumed(view, mark):
    model = view.stage.model
    model.active = True
    model.resume(mark)
    while model.progress is not None or model.frame.time not in (0, mark.time):
        await asyncio.sleep(0.01)
    await asyncio.sleep(0.05)
    return model.frame


@pytest.mark.parametrize("name", ["LatticeView", "Space", "Networks", "LiveSwarm"])
def test_each_kind_of_run_is_replayed_exactly(name):
    kind = getattr(swarm_lab, name)
    view = kind(side=10, space_side=10, start="random", seed=4)
    assert view.stage.model.bookmark() is None
    for changes in ({"lam": 0.3}, {"qualities": (9, 7, 5, 3, 1), "sigma": 0.5}, {"model": "les"}):
        view.advance(17)
        view.change(**changes)
    view.advance(9)
    mark = read_bookmark(json.loads(json.dumps(asdict(view.stage.model.bookmark()))))
    twin = kind(swarm_lab.Settings(**view.settings.values()))
    assert rig.apart(resumed(twin, mark)).time == 60
    for each in (view, twin):
        each.advance(30)
    np.testing.assert_array_equal(twin.stage.model.frame.history, view.stage.model.frame.history)
    assert twin.python() == view.python()


def test_a_bookmark_with_a_bad_value_leaves_step_0():
    mark = replace(read_bookmark(GOOD), first={"side": 10**6})
    assert rig.apart(resumed(swarm_lab.LatticeView(side=10), mark)).time == 0


@pytest.mark.parametrize(
    "fault",
    [{"time": 2}, {"time": 10**12}, {"time": "5"}, {"log": [1]}, {"log": [[1, {}]] * 2001}],
)
def test_a_malformed_bookmark_is_refused(fault):
    with pytest.raises(ValueError, match="a bookmark"):
        read_bookmark(GOOD | fault)
