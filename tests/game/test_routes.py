"""What the game's pages and sockets give away, and what they put up with."""

import json
import re
from dataclasses import replace

import pytest
from tornado.httpclient import HTTPClientError

from game.hall import finish, in_hall, tap
from swarm_lab.game import players, screens
from swarm_lab.game.room import Room
from swarm_lab.game.rules import Game, Round
from swarm_lab.game.store import Store

_LOADS = re.compile(r'(?:^import .*"\.|src="/game)/(\w+\.js)"', re.M)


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
async def test_the_projector_has_no_quality_before_the_end_and_no_tally_if_hidden(hall):
    teacher, key = await hall.teacher("start", "pause"), hall.room.store.key
    await teacher.say({"do": "next", "round": 1})
    assert "qualit" not in json.dumps(teacher.screen) and len(teacher.screen["states"]) == 30
    await teacher.say({"do": "set", "key": "hidden", "value": True})
    assert not {"states", "guides", "misses"} & teacher.screen.keys()
    assert json.loads((await hall.get(f"/hive/debriefs?key={key}")).body)["games"] == []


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
