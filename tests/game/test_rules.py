import ast
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import swarm_core as sc
from game.players import new_game, play
from swarm_lab.game import rules
from swarm_lab.game.debrief import model_runs
from swarm_lab.game.rules import Game, Round


def placed(game, sites, impressions=None):
    """Put the bees at these sites."""
    n = len(sites)
    seen = impressions or (None,) * n
    game.apply(Round(("explore",) * n, (False,) * n, (None,) * n, tuple(sites), tuple(seen)))
    return game


def assert_same_law(ours, theirs):
    """Counts by run, round and state. Means everywhere, and whole laws at three rounds."""
    error = theirs.std(axis=0) * np.sqrt(1 / len(ours) + 1 / len(theirs))
    assert (np.abs(ours.mean(axis=0) - theirs.mean(axis=0)) <= 4.5 * error + 2 / len(ours)).all()
    laws = stats.ks_2samp(ours[:, [2, 10, -1]], theirs[:, [2, 10, -1]], axis=0, method="asymp")
    assert laws.pvalue.min() > 0.001 / laws.pvalue.size


@pytest.mark.parametrize(
    ("variant", "lam", "mu", "people"),
    [("alone", 0, 0, 0), ("listening", 0.8, 0, 0), ("blind", 0.8, 1, 0), ("listening", 0.8, 0, 12)],
)
def test_robots_and_silent_players_agree_in_distribution_with_simulate(variant, lam, mu, people):
    qualities = (6.0, 10.0, 2.0, 4.0)
    games = [new_game(variant, 12, 20, people, seed, qualities) for seed in range(400)]
    ours = np.array([play(game, answering=0).counts() for game in games])
    swarm = sc.Swarm(lam=lam, mu=mu, n=12, qualities=qualities, discovery=0.2, q0=1.5)
    assert_same_law(ours, sc.simulate(swarm, steps=20, runs=4000, seed=1).counts)


@pytest.mark.parametrize("variant", ["listening", "blind"])
def test_the_debriefs_runs_have_the_same_flood_as_the_game(variant):
    games = [play(new_game(variant, 12, 16, seed=seed), flood=9) for seed in range(300)]
    assert_same_law(np.array([game.counts() for game in games]), model_runs(games[0]))


def test_all_moves_take_effect_together():
    """Followers find the dancers of the old swarm, although every one of those stops."""
    game = placed(new_game(bees=400, people=400), [3] * 200 + [0] * 200)
    for player in range(1, 401):
        assert game.choose(player, 2, "stop" if player <= 200 else "follow")
    game.advance()
    assert set(game.sites[:200]) == {0} and set(game.sites[200:]) == {0, 3}
    assert abs(game.sites.count(3) - 100) < 4 * np.sqrt(50)


def test_only_a_players_first_valid_choice_in_the_open_round_counts():
    game = new_game(people=2)
    for player, number, choice in [
        (1, 1, "stop"),
        (1, 0, "follow"),
        (1, 2, "follow"),
        (9, 1, "follow"),
    ]:
        assert not game.choose(player, number, choice)
    assert game.choose(1, 1, "follow") and not game.choose(1, 1, "explore")
    game.advance()
    assert game.played[0].choices[0] == "follow"
    assert game.played[0].answered == (True,) + (False,) * 29
    game.end()
    assert not game.choose(2, 2, game.options(1)[0])


def test_alone_nobody_follows():
    game = new_game("alone", people=1)
    assert game.options(0) == ("explore",) and not game.choose(1, 1, "follow")
    assert not any("follow" in each.choices for each in play(game, answering=0).played)


@pytest.mark.parametrize("variant", ["listening", "blind"])
def test_an_impression_is_of_her_own_site_and_blind_followers_have_none(variant):
    game, errors, came_by = play(new_game(variant, bees=200), flood=15), [], {}
    for number, played in enumerate(game.played, 2):
        for bee, (choice, site) in enumerate(zip(played.choices, played.sites, strict=True)):
            came_by[bee] = came_by[bee] if choice == "dance" else choice
            sees = site and (variant, came_by[bee]) != ("blind", "follow")
            assert (played.impressions[bee] is not None) == bool(sees)
            if sees:
                errors.append(np.log(played.impressions[bee] / game.qualities(number)[site - 1]))
    assert np.abs(errors).max() < 5 * rules.NOISE
    assert np.std(errors) == pytest.approx(rules.NOISE, rel=0.25)


def test_a_flood_comes_after_the_open_round_and_only_once():
    game = placed(new_game(bees=2, people=2), [4, 3], [9.9, 6.1])
    game.start_flood()
    assert game.qualities(2) == (2, 4, 6, 10) and game.qualities(3) == (2, 4, 6, 1.5)
    assert game.choose(1, 2, "dance") and game.choose(2, 2, "dance")
    game.advance()
    assert game.impressions[0] < 3 and game.impressions[1] == 6.1
    game.start_flood()
    assert game.flood.round == 3


def test_a_latecomer_takes_over_a_passive_robot_while_there_is_one():
    game = placed(new_game(bees=3, people=1), [1, 2, 0])
    assert [game.seat(player).bee for player in (7, 1, 7, 8)] == [2, 0, 2, 1]
    assert game.seat(9) is None


def test_its_events_rebuild_a_game():
    game = play(new_game(people=5), flood=10)
    copy = Game(game.setup, np.random.default_rng())
    for event in game.events:
        copy.apply(event)
    assert copy.over and (copy.seats, copy.flood, copy.sites) == (
        game.seats,
        game.flood,
        game.sites,
    )


def test_the_best_site_can_be_anywhere():
    rng = np.random.default_rng(1)
    assert len({rules.shuffled(rng) for _ in range(300)}) == 24


def test_the_rules_have_no_web_code():
    nodes = list(ast.walk(ast.parse(Path(rules.__file__).read_text(encoding="utf-8"))))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    roots = {name.split(".")[0] for name in imported - {"data.game_sites"}}
    assert roots <= {"math", "dataclasses", "functools", "numpy", "swarm_core"}
