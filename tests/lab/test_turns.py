"""Who is simulated first in a crowd. The clock is the test's own, so no real time is judged."""

import asyncio
from types import SimpleNamespace

import pytest

from lab.test_jobs import on_a_loop
from swarm_lab.runtime import turns
from swarm_lab.runtime.turns import FEW, MANY, RESTED_SECONDS, Claim


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setattr(turns, "time", SimpleNamespace(monotonic=lambda: NOW[0]))
    monkeypatch.setattr(turns, "SPARE_CORES", 1)
    monkeypatch.setattr(turns, "_moved", type(turns._moved)())
    NOW[0] = 100.0


NOW = [0.0]


def moving(many):
    visitors = [object() for _ in range(many)]
    for visitor in visitors * 2:
        turns.note_move(visitor)


def ask(served, **claims):
    async def wait(name, claim):
        async with turns.turn(claim):
            served.append(name)

    return [asyncio.ensure_future(wait(*item)) for item in claims.items()]


def test_the_crowd_is_those_who_have_just_moved():
    moving(7)
    assert turns.crowd() == 7
    NOW[0] += 2 * RESTED_SECONDS
    assert turns.crowd() == 0


@on_a_loop
async def test_one_who_has_rested_comes_before_one_who_has_just_moved():
    moving(MANY + 1)
    served = []
    moved, rested = ask(served, moved=Claim(99.5), rested=Claim(96, first_look=False))
    await rested
    await asyncio.sleep(0.3)
    assert served == ["rested"]
    NOW[0] += RESTED_SECONDS
    await moved


@on_a_loop
async def test_in_a_class_a_first_look_does_not_wait_for_a_rest_but_the_remainder_does():
    moving(FEW + 1)
    served = []
    more, first = ask(served, more=Claim(99.5, first_look=False), first=Claim(99.5))
    await first
    await asyncio.sleep(0.3)
    assert served == ["first"]
    turns._moved.clear()  # The class has gone.
    await more


@on_a_loop
async def test_a_long_simulation_does_not_starve_a_short_one():
    served = []
    await asyncio.gather(*ask(served, long=Claim(0, False, served=30), short=Claim(96, False)))
    assert served == ["short", "long"]


@on_a_loop
async def test_a_claim_given_up_at_any_moment_frees_its_simulator():
    for loop_turns in range(6):
        (given_up,) = ask([], claim=Claim(0, served=1))
        for _ in range(loop_turns):
            await asyncio.sleep(0)
        given_up.cancel()
        served = []
        await asyncio.wait_for(*ask(served, next=Claim(0, served=1)), 10)
        assert served == ["next"]


@on_a_loop
async def test_the_order_in_a_class():
    moving(FEW + 1)
    served = []
    claims = {"earlier": Claim(99), "latest": Claim(99.8), "more": Claim(95, False)}
    await asyncio.gather(*ask(served, **claims, rested=Claim(97)))
    assert served == ["rested", "more", "latest", "earlier"]
