"""Who is simulated first in a crowd. The clock is the test's own, so no real time is judged."""

import asyncio
from types import SimpleNamespace

import pytest

from lab.test_jobs import on_a_loop
from swarm_lab.runtime import turns
from swarm_lab.runtime.turns import Claim

NOW = 1000.0


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setattr(turns, "time", SimpleNamespace(monotonic=lambda: NOW))
    monkeypatch.setattr(turns, "SPARE_CORES", 1)


def ask(served, **claims):
    async def wait(name, claim):
        async with turns.turn(claim):
            served.append(name)

    return [asyncio.ensure_future(wait(*item)) for item in claims.items()]


async def order(**claims):
    await asyncio.gather(*ask(served := [], **claims))
    return served


def remainder(waited, served, progress):
    return Claim(NOW - waited, False, served, progress)


@on_a_loop
async def test_the_order_is_the_same_for_a_class_of_any_tempo():
    for tempo in 0.1, 0.5, 1, 2:
        assert await order(
            long=remainder(15 / tempo, 0.2, 0.1),
            short=remainder(6 / tempo, 0.2, 0.8),
            later=Claim(NOW - 1 / tempo),
            first=Claim(NOW - 2 / tempo),
        ) == ["first", "later", "short", "long"]


@on_a_loop
async def test_one_who_goes_on_resting_is_not_starved_by_first_looks():
    assert await order(first=Claim(NOW - 1), rested=remainder(60, 0.2, 0.5)) == ["rested", "first"]


@on_a_loop
async def test_a_first_look_that_takes_long_does_not_hold_up_others():
    fit = Claim(NOW - 7, served=6, progress=0.3)
    served = await order(fit=fit, more=remainder(1, 0.1, 0.5), race=Claim(NOW - 0.2))
    assert served == ["race", "more", "fit"]


@on_a_loop
async def test_a_slider_that_is_still_moving_gets_no_simulation():
    (moving,) = ask(served := [], moving=Claim(NOW))
    assert await order(still=Claim(NOW - 1)) == ["still"] and not served
    await moving


@on_a_loop
async def test_only_simulations_that_are_behind_press_the_players():
    fresh, old, first = remainder(1, 1, 0.5), remainder(9, 1, 0.5), Claim(NOW - 1)
    for claim, pressed in (fresh, False), (old, True), (first, True):
        async with turns.turn(Claim(0)):
            waiting = ask([], claim=claim)
            await asyncio.sleep(0)
            assert turns.is_pressed() is pressed
        await asyncio.gather(*waiting)


@on_a_loop
async def test_a_claim_given_up_at_any_moment_frees_its_simulator():
    for loop_turns in range(6):
        (given_up,) = ask([], claim=Claim(0, served=1))
        for _ in range(loop_turns):
            await asyncio.sleep(0)
        given_up.cancel()
        assert await asyncio.wait_for(order(next=Claim(0, served=1)), 10) == ["next"]
