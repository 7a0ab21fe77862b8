"""The room through real sockets: seats, controls, the clock and restarts."""

import asyncio
import json

import pytest

from game.hall import in_hall, serving, tap
from swarm_lab.game import players
from swarm_lab.game.room import Room
from swarm_lab.game.store import Journal, Store


@in_hall
async def test_a_locked_phone_keeps_her_bee_from_a_latecomer_even_after_a_restart(hall):
    teacher = await hall.teacher()
    await teacher.say({"do": "set", "key": "bees", "value": 10})
    locked, *_ = [await hall.phone(name) for name in range(10)]
    locked.socket.close()
    while len(hall.room.connected) > 9 or len(Store(hall.room.store.folder).joined) < 10:
        await asyncio.sleep(0.05)
    async with serving(hall.room.store.folder) as restarted:
        for each in (restarted, hall):
            assert (await each.teacher("start", "pause")).screen["people"] == 10
            assert (await each.phone(20)).screen["phase"] == "waiting"
            assert (await each.phone(0)).screen["phase"] == "play"
    (store := Store(hall.room.store.folder)).used -= players.AWAY_SECONDS
    assert store.joined and not Room(store).players.joined


@in_hall
async def test_the_projector_can_let_in_phones_that_share_an_address(hall):
    teacher = await hall.teacher()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("swarm_lab.game.routes._BeeSocket.address", lambda socket: "a router")
        for name in range(players.MAX_PER_ADDRESS):
            await hall.phone(name)
        refused = await hall.connect(f"/bee/socket?token={99:032x}")
        assert await refused.closing() == "crowded"
        while not json.loads(await teacher.socket.read_message())["crowded"]:
            pass
        await teacher.say({"do": "share"})
        assert (await hall.phone(99)).screen["phase"] == "lobby"


@in_hall
async def test_a_second_tab_is_the_same_bee_and_a_latecomer_gets_a_robot_or_waits(hall):
    teacher = await hall.teacher()
    await teacher.say({"do": "set", "key": "bees", "value": 10})
    first, *_ = [await hall.phone(name) for name in range(9)]
    await teacher.say({"do": "start"}, {"do": "pause"})
    await first.say(tap("follow"))
    again = await hall.phone(0)
    assert await first.closing() == "elsewhere"
    assert (again.screen["player"], again.screen["chosen"]) == (1, "follow")
    late, later = await hall.phone(20), await hall.phone(21)
    assert (late.screen["phase"], later.screen["phase"]) == ("play", "waiting")
    await teacher.say({"do": "new"}, {"do": "start"})
    await later.say()
    assert later.screen["phase"] == "play" and teacher.screen["size"] == 11


@in_hall
async def test_a_bad_setting_is_refused_by_name(hall):
    teacher = await hall.teacher()
    for key, value in [
        ("seconds", 0),
        ("bees", 501),
        ("rounds", 7.5),
        ("bees", ""),
        ("variant", []),
    ]:
        await teacher.say({"do": "set", "key": key, "value": value})
        assert key in teacher.screen["refused"].lower() and repr(value) in teacher.screen["refused"]
    assert hall.room.options == type(hall.room.options)()


@in_hall
async def test_the_clock_ends_a_round_unless_it_is_paused(hall):
    teacher = await hall.teacher()
    await teacher.say({"do": "set", "key": "seconds", "value": 1}, {"do": "start"})
    while json.loads(await teacher.socket.read_message())["round"] < 2:
        pass
    await teacher.say({"do": "pause"})
    await asyncio.sleep(1.2)
    assert hall.room.game.round == teacher.screen["round"]


@in_hall
async def test_ending_a_game_counts_the_open_round_if_anyone_has_chosen(hall):
    phone, teacher = await hall.phone(1), await hall.teacher("start", "pause", "end")
    assert teacher.screen["phase"] == "lobby"
    await teacher.say({"do": "start"}, {"do": "pause"})
    await phone.say(tap("follow", game=2))
    await teacher.say({"do": "end"})
    (played,) = Store(hall.room.store.folder).games[1].played
    assert (played.choices[0], played.answered[0]) == ("follow", True)
    assert teacher.screen["phase"] == "debrief"


@in_hall
async def test_a_restart_goes_on_with_the_same_game_and_bees(hall):
    phones, teacher = [await hall.phone(name) for name in (5, 6)], await hall.teacher("start")
    await teacher.say({"do": "pause"}, *({"do": "next", "round": n} for n in range(1, 6)))
    await teacher.say({"do": "flood"}, {"do": "set", "key": "hidden", "value": True})
    phones.append(await hall.phone(7))
    async with serving(hall.room.store.folder) as second:
        assert second.room.store.key == hall.room.store.key
        assert second.room.game.events == hall.room.game.events
        assert second.room.options == hall.room.options and second.room.paused
        for name, phone in reversed(list(zip((5, 6, 7), phones, strict=True))):
            await phone.say()
            assert (await second.phone(name)).screen == phone.screen


@in_hall
async def test_a_full_disk_is_reported_and_made_good_later(hall):
    teacher = await hall.teacher("start", "pause")

    def full(*arguments):
        raise OSError("No space left on device")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Journal, "append", full)
        await teacher.say({"do": "next", "round": 1})
    assert teacher.screen["round"] == 2 and "No space left" in teacher.screen["trouble"]
    assert str(hall.room.store.folder) in teacher.screen["trouble"]
    while json.loads(await teacher.socket.read_message())["trouble"]:  # Nobody does anything.
        pass
    assert Store(hall.room.store.folder).games[0].round == 2
