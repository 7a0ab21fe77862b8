"""The room, through real sockets on loopback."""

import asyncio
import json
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from dataclasses import replace

import numpy as np
import pytest
from tornado.httpclient import AsyncHTTPClient, HTTPClientError, HTTPRequest
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application
from tornado.websocket import websocket_connect

from swarm_lab.game import players, screens
from swarm_lab.game.players import Players, Refused
from swarm_lab.game.room import Room
from swarm_lab.game.routes import Hive
from swarm_lab.game.rules import Game, Round
from swarm_lab.game.store import Journal, Store

_LOADS = re.compile(r'(?:^import .*"\.|src="/game)/(\w+\.js)"', re.M)


class Client:
    def __init__(self, socket):
        self.socket, self.screen = socket, None

    async def say(self, *messages):
        """Send these, and return all that the server has said by the time it has read them."""
        for message in (*messages, "ping"):
            text = json.dumps(message) if isinstance(message, dict) else message
            await self.socket.write_message(text, binary=isinstance(text, bytes))
        heard = []
        while (text := await self.socket.read_message()) != '"pong"':
            assert text is not None, "the socket was closed"
            heard.append(json.loads(text))
        self.screen = heard[-1] if heard else self.screen
        return heard

    async def closing(self):
        while await self.socket.read_message() is not None:
            pass
        return self.socket.close_reason


class Hall:
    def __init__(self, room, port):
        self.room, self.host, self.sockets = room, f"127.0.0.1:{port}", []

    async def connect(self, path, **headers):
        request = HTTPRequest(f"ws://{self.host}{path}", headers=headers)
        self.sockets.append(await websocket_connect(request))
        return Client(self.sockets[-1])

    async def phone(self, name):
        await (phone := await self.connect(f"/bee/socket?token={name:032x}")).say()
        return phone

    async def teacher(self, *wishes):
        teacher = await self.connect(f"/hive/socket?key={self.room.store.key}")
        await teacher.say(*({"do": wish} for wish in wishes))
        return teacher

    async def get(self, path, **headers):
        url = f"http://{self.host}{path}"
        return await AsyncHTTPClient().fetch(url, headers=headers, raise_error=False)


@asynccontextmanager
async def serving(folder):
    room, sockets = Room(Store(folder), np.random.default_rng(1)), bind_sockets(0, "127.0.0.1")
    server = HTTPServer(Application(Hive(room).routes()))
    server.add_sockets(sockets)
    yield (hall := Hall(room, sockets[0].getsockname()[1]))
    server.stop()
    for socket in hall.sockets:
        socket.close()
    await server.close_all_connections()


def finish(work):
    """In a thread, since Playwright keeps a loop running in this one after a browser test."""
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, asyncio.wait_for(work, 60)).result()


def in_hall(test):
    """Run an async test with a hall, and fail it if the server logs an error."""

    def run(tmp_path, caplog):
        async def main():
            async with serving(tmp_path) as hall:
                await test(hall)

        finish(main())
        assert not [record for record in caplog.records if record.levelname == "ERROR"]

    return run


def tap(choice, round=1, game=1):
    return {"game": game, "round": round, "choice": choice}


@in_hall
async def test_only_the_key_opens_the_teachers_pages_or_steers(hall):
    key = hall.room.store.key
    for path in ("/hive", "/hive/debriefs", "/hive/choices.csv"):
        for query in ("", "?key=", "?key=%ff%C3%A9", f"?key={key[:-1]}"):
            refusal = await hall.get(path + query)
            assert refusal.code == 403 and key not in f"{refusal.body}{dict(refusal.headers)}"
        assert (await hall.get(f"{path}?key={key}")).code == 200
    cookie = (await hall.get(f"/hive?key={key}")).headers["Set-Cookie"].split(";")[0]
    assert (await hall.get("/hive", Cookie=cookie)).code == 200
    with pytest.raises(HTTPClientError, match="403"):
        await hall.connect("/hive/socket", Cookie=cookie, Origin="http://localhost:1")
    stranger = await hall.connect("/hive/socket?key=wrong")
    await stranger.socket.write_message('{"do": "start"}')
    assert await stranger.socket.read_message() is None
    await (await hall.phone(1)).say({"do": "start", "key": key})
    assert hall.room.game is None


@in_hall
async def test_the_phones_page_is_small_and_whole(hall):
    texts, wanted = {}, {"/bee"}
    while wanted:
        answer = await hall.get(path := wanted.pop())
        assert answer.code == 200
        texts[path] = answer.body.decode()
        wanted |= {f"/game/{name}" for name in re.findall(_LOADS, texts[path])} - {*texts}
    page = "".join(texts.values())
    assert len(texts) == 4 and len(page.encode()) < 100_000 and "bokeh" not in page.lower()
    assert "://" not in page and hall.room.store.key not in page
    assert (await hall.get("/game/missing.js")).code == 404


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
async def test_double_late_and_malformed_messages_change_nothing(hall):
    phone, teacher = await hall.phone(1), await hall.teacher("start", "pause")
    await phone.say()
    bad = [
        "", "{", "null", "[]", "[" * 250, b"\xff\xfe", "9" * 250, {}, tap("stop"), tap(["follow"]),
        tap({}), tap("follow", 0), tap("follow", 2), tap("follow", True), tap("follow", "1"),
        tap("follow", [1]), tap("follow", game=2), tap("follow", float("nan")),
    ]  # fmt: skip
    assert await phone.say(*bad) == [] and hall.room.game.answers == {}
    (answer,) = await phone.say(tap("explore"), tap("explore"), tap("follow"))
    assert answer["chosen"] == "explore"
    await teacher.say(*[{"do": "next", "round": 1}] * 2, {"do": ["end"]}, {"do": "set"})
    await phone.say(tap("follow"), tap("stop"))
    assert hall.room.game.round == 2 and hall.room.game.answers == {}


@in_hall
async def test_a_flood_or_a_long_message_cuts_off_that_phone_alone(hall):
    flooder, talker, other = [await hall.phone(name) for name in (1, 2, 3)]
    await hall.teacher("start", "pause")
    for _ in range(10 * players.BURST):
        flooder.socket.write_message("{}").add_done_callback(lambda sent: sent.exception())
    await talker.socket.write_message(
        json.dumps(tap("follow")).ljust(players.MAX_MESSAGE_BYTES + 1)
    )
    await flooder.closing(), await talker.closing()
    await other.say(tap("explore"))
    assert hall.room.game.answers == {2: "explore"}
    assert (await hall.phone(1)).screen["player"] == 1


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
async def test_the_projector_has_no_quality_before_the_end_and_no_tally_if_hidden(hall):
    teacher, key = await hall.teacher("start", "pause"), hall.room.store.key
    await teacher.say({"do": "next", "round": 1})
    assert "qualit" not in json.dumps(teacher.screen) and len(teacher.screen["states"]) == 30
    await teacher.say({"do": "set", "key": "hidden", "value": True})
    assert not {"states", "guides", "misses"} & teacher.screen.keys()
    assert json.loads((await hall.get(f"/hive/debriefs?key={key}")).body)["games"] == []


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


@pytest.mark.parametrize("variant", ["alone", "listening", "blind"])
def test_a_phone_is_told_nothing_that_depends_on_the_qualities_or_on_other_bees(tmp_path, variant):
    """Beside the game runs a twin with other qualities, no flood and other bees elsewhere."""

    async def main():
        room, other = Room(Store(tmp_path / "a")), Room(Store(tmp_path / "b"))
        room.set(variant=variant)
        player = room.join("0" * 32, None)
        room.start()
        room.pause()
        game = room.game
        other.game = twin = Game(replace(game.setup, qualities=game.setup.qualities[::-1]), None)
        twin.seat(player)
        while not game.over:
            if game.round == 12:
                game.start_flood()
            room.next_round()
            twin.apply(Round(*(column[:1] * 30 for column in vars(game.played[-1]).values())))
            assert screens.phone(room, player) == screens.phone(other, player)

    finish(main())


class Clock:
    now = 1.0

    def __call__(self):
        return self.now


def enter(entrance, name, address, has_bee=False):
    return entrance.enter(str(name), address, lambda player: has_bee)


def test_one_address_cannot_fill_the_room_unless_the_teacher_allows_it():
    entrance = Players({}, clock := Clock())
    for name in range(players.MAX_PER_ADDRESS):
        entrance.leave(enter(entrance, name, "one"))
    with pytest.raises(Refused, match="crowded"):
        enter(entrance, "more", "one")
    assert entrance.crowded and enter(entrance, 0, "one") == 1
    assert enter(entrance, "neighbour", "two") == players.MAX_PER_ADDRESS + 1
    entrance.shared = True
    enter(entrance, "more", "one")
    clock.now += players.AWAY_SECONDS + 1
    assert len(entrance.joined) == 3


def test_a_full_room_gives_an_absent_players_place_away_but_never_her_bee():
    entrance = Players({}, Clock())
    for name in range(players.MAX_PLAYERS):
        enter(entrance, name, None)
    with pytest.raises(Refused, match="full"):
        enter(entrance, "late", None)
    entrance.leave(3)
    enter(entrance, "late", None)
    assert (
        len(entrance.joined) == players.MAX_PLAYERS and enter(entrance, 2, None, has_bee=True) == 3
    )


def test_an_address_that_connects_too_fast_must_wait():
    entrance = Players({}, clock := Clock())
    for _ in range(players.BURST):
        entrance.knock("one")
    with pytest.raises(Refused, match="hasty"):
        entrance.knock("one")
    entrance.knock("two")
    clock.now += 1.01 / players.RATE
    entrance.knock("one")
