"""Frames that are sent ahead: whatever a visitor does acts on the step that she sees."""

import asyncio
import base64
import random
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

import swarm_core as sc
import swarm_lab
from lab.test_jobs import on_a_loop
from swarm_lab.models.live import LiveRun
from swarm_lab.runtime import frames, pacing
from swarm_lab.runtime.parts import halved

VIEWS = {
    "lattice": lambda: swarm_lab.LatticeView(side=11, start="random"),
    "own rule": lambda: swarm_lab.LatticeView(side=10, rule=lambda *seen: sc.paper_rule(*seen)),
    "space": lambda: swarm_lab.Space(space_side=10, hop=0.5, change_at=150, then_lam=0.2),
    "networks": lambda: swarm_lab.Networks(nodes=20, change_at=150, then_mu=0.5),
    "live": lambda: swarm_lab.LiveSwarm(model="les", sigma=0.2),
    "how": lambda: swarm_lab.HowItWorks(part=3, pace="fast"),
}


async def rested(model):
    while model.frames.busy:
        await asyncio.sleep(0.001)


async def playing(view):
    view.stage.show(view)
    await rested(model := view.stage.model)
    view.playing = True
    return model


async def ask(model, seen=None, still=10):
    """A tick of the browser's, so many seconds after the last change."""
    model.frames._cut = frames.time.monotonic() - still
    model.tick(seen and [model.frames.reel, seen])
    await rested(model)


def tables(view):
    return [view.table(plot) for plot in view.stage.plots]


@pytest.mark.parametrize("name", VIEWS)
def test_a_run_that_is_played_ahead_and_steered_is_the_one_that_she_saw(name):
    rng, log = random.Random(name), []

    @on_a_loop
    async def watch():
        model = await playing(view := VIEWS[name]())
        for _ in range(8):
            seen = None
            for _ in range(rng.randint(1, 4)):
                await ask(model, seen)
                seen = rng.choice(model.ahead).time
            view.stage.player.act("seen", [model.frames.reel, seen])
            assert model.frame.time == seen and not model.ahead
            log.append(
                (seen, {"lam": rng.random(), "sigma": rng.choice([0, 0.5]) * (not view.rule)})
            )
            view.change(**log[-1][1])
            await rested(model)
            assert model.frame.time == seen
        await ask(model)
        model.hold([model.frames.reel, seen := model.ahead[0].time])
        view.playing = False
        model.step()
        await rested(model)
        assert view.time == seen + 1
        log.append((view.time, tables(view)))

    watch()
    (*changes, (end, seen)), plain = log, VIEWS[name]()
    for step, change in changes:
        plain.advance(step - plain.time)
        plain.change(**change)
    plain.advance(end - plain.time)
    for ours, theirs in zip(seen, tables(plain), strict=True):
        pd.testing.assert_frame_equal(ours, theirs)


@on_a_loop
async def test_python_never_takes_the_picture_back_in_time():
    for act in (lambda v: v.change(lam=0.1), lambda v: setattr(v, "playing", False), tables):
        model = await playing(view := VIEWS["lattice"]())
        await ask(model)
        last = model.ahead[-1].time
        act(view)
        await rested(model)
        assert view.time == last and not model.ahead


@on_a_loop
async def test_what_was_under_way_at_a_pause_or_a_reset_is_dropped():
    model = await playing(view := VIEWS["lattice"]())
    for turns in range(6):
        for stop in (lambda: setattr(view, "playing", False), view.reset):
            view.playing = True
            await ask(model)
            model.tick([model.frames.reel, seen := model.ahead[-1].time])
            for _ in range(turns):
                await asyncio.sleep(0)
            model.hold([model.frames.reel, seen])
            stop()
            await rested(model)
            assert not model.ahead and model.frames.served == model.frames.ticks
            assert view.time == (0 if view.playing else seen)


@on_a_loop
async def test_in_a_drag_each_frame_goes_alone_and_the_run_moves_on():
    model = await playing(VIEWS["lattice"]())
    with patch.object(frames, "DRAG_SECONDS", 60):
        await asyncio.sleep(0.02)
        await ask(model, still=0)
    assert model.frame.time >= 3 and not model.ahead


@on_a_loop
async def test_ticks_that_show_nothing_pile_up_no_frames():
    model = await playing(VIEWS["lattice"]())
    for odd in (None, "7", [], [0, 10**9], [model.frames.reel, "far"], {"a": 1}) * 3:
        model.frames._cut = 0
        model.tick(odd)
        await rested(model)
    assert (
        model.frame.time == 0
        and 0 < len(model.ahead) <= 2 * pacing.FULL_RATE * pacing.LONGEST_BUNDLE
    )


@on_a_loop
async def test_a_crowd_gets_longer_bundles_of_fewer_frames_at_the_same_speed():
    with patch.object(pacing, "_players", set()):
        await ask(model := await playing(view := VIEWS["lattice"]()))
        pace = model.frames.pace
        assert 1 / pace.gap >= 60 and pace.length * pace.gap < 0.15
        for _ in range(30):
            pacing._players.add(other := pacing.Pacing())
            other.asked = float("inf")
        await ask(model, model.ahead[-1].time)
    assert 20 < 1 / pace.gap < 30 and len(model.ahead) * pace.gap > 0.5
    steps = model.ahead[-1].time - model.frame.time
    assert steps == pytest.approx(view.speed * pace.gap * len(model.ahead), rel=0.2)


@on_a_loop
async def test_a_costly_swarm_gets_what_the_cheap_ones_leave_and_then_fewer_frames():
    whole, pace = pacing.CROWD_SHARE, pacing.Pacing()
    assert pacing._share([1, 1]) == pytest.approx(whole / 3)
    assert pacing._share([0.01, 0.02, 1]) == pytest.approx((whole - 0.03) / 2)
    pace.spent(0.2, 2, 2)
    with patch.object(pacing, "_players", set()):
        pace.plan(200, 0, 10)
    assert pace.work == pytest.approx(0.1) and pace.gap == pytest.approx(0.1 / pacing.ALONE_SHARE)


def test_a_rule_that_waits_is_held_to_the_frames_budget():
    def sleepy(*seen):
        frames.time.sleep(0.002)
        return sc.paper_rule(*seen)

    run = LiveRun(swarm_lab.Settings(rule=sleepy).snapshot())
    with patch("swarm_lab.models.run.work_clock", lambda: 0.0):  # Sleep is no work.
        run.advance(100, 0.01)
    assert 1 <= run.time <= 10


@pytest.mark.parametrize("side", [10, 11])
def test_halved_cells_lose_nothing(side):
    cells = np.random.default_rng(side).integers(9, size=(side, side)).astype(np.int8)
    pairs = np.frombuffer(base64.b64decode(halved(cells)["$halves"]), np.uint8)
    assert (np.column_stack([pairs // 16, pairs % 16]).ravel()[: side**2] == cells.ravel()).all()
