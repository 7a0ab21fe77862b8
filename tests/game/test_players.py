"""The limits on who may join."""

import pytest

from swarm_lab.game import players
from swarm_lab.game.players import Players, Refused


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
