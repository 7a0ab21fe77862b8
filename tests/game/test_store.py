import csv
import errno
import io
import json
import os
import re
import time
from collections import Counter
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import Mock
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from benchmarks.rig import ROOT
from game.players import new_game, play
from swarm_lab.game import store as disk
from swarm_lab.game.debrief import debrief, verdict
from swarm_lab.game.room import Room
from swarm_lab.game.store import Store, find_sitting
from swarm_lab.game.table import COLUMNS, choices_csv, estimates
from swarm_lab.serving import game as command
from swarm_lab.serving.cli import main
from swarm_lab.state.links import read_link

MANUAL = (ROOT / "docs/game.md").read_text(encoding="utf-8")
#: Version 1, as it was first written. It must open in every later release.
SAVED = (ROOT / "tests/game/version_1.jsonl").read_text()
TABLE = """\
v,game,variant,round,bee,player,by,site,quality,best_quality,impression,choice,next_site
1,1,blind,1,1,7,person,0,,10.0,,explore,2
1,1,blind,1,2,,robot,0,,10.0,,follow,0
1,1,blind,2,1,7,silent,2,10.0,10.0,9.4,dance,2
1,1,blind,2,2,,robot,0,,10.0,,follow,2
1,1,blind,3,1,7,person,2,1.5,6.0,1.6,stop,0
1,1,blind,3,2,8,person,2,1.5,6.0,,dance,2
"""


def test_version_1_is_read_written_and_exported_unchanged(tmp_path):
    (tmp_path / "game-001.jsonl").write_text(SAVED)
    games = Store(tmp_path).games
    assert choices_csv(games) == TABLE
    again = Store(tmp_path / "again")
    again.games += games
    again.save()
    assert (tmp_path / "again/game-001.jsonl").read_text() == SAVED


def test_the_manual_lists_every_column():
    section = MANUAL.split("## The CSV")[1].split("\n## ")[0]
    assert tuple(re.findall(r"^\| `(\w+)` \|", section, re.M)) == COLUMNS


def test_a_death_at_any_byte_loses_only_the_unfinished_line(tmp_path):
    path = tmp_path / "game-001.jsonl"
    for size in range(SAVED.index("\n") + 1, len(SAVED), 29):
        path.write_text(SAVED[:size])
        store = Store(tmp_path)
        (game,) = store.games
        assert len(game.events) == SAVED[:size].count("\n") - 1
        game.advance()
        store.save()
        assert Store(tmp_path).games[0].events == game.events


@pytest.mark.parametrize(
    "text",
    ["", "[]\n", "\xff\n", SAVED.replace('"v":1', '"v":2'), SAVED.replace("[2,2]", "[2,9]")],
    ids=["empty", "list", "no JSON", "newer", "no such site"],
)
def test_a_damaged_game_is_named_and_left_alone(tmp_path, text):
    (tmp_path / "game-001.jsonl").write_text(text, encoding="latin-1")
    store = Store(tmp_path)
    assert not store.games and store.next_number() == 2
    assert store.notices[0].startswith("game-001.jsonl was left out")


def sitting(root, classroom=True, port=5006, fresh=False):
    store = Store(find_sitting(root, classroom, port, fresh), classroom)
    store.port = port
    store.save_sitting()
    return store


def test_a_restart_has_the_same_key_but_a_rehearsal_or_a_later_class_has_its_own(tmp_path):
    first = sitting(tmp_path)
    assert sitting(tmp_path).key == sitting(tmp_path, port=None).key == first.key
    assert sitting(tmp_path, classroom=False).key != first.key
    then = time.time() - 3600 * disk.RESUME_HOURS - 1
    os.utime(first.folder / "sitting.json", (then, then))
    later = sitting(tmp_path)
    assert len({first.key, later.key, sitting(tmp_path, fresh=True).key}) == 3
    assert Store(first.folder).key == first.key


def test_two_servers_never_share_a_folder(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os, "getpid", os.getppid)
        first = sitting(tmp_path)
    assert sitting(tmp_path).folder != first.folder
    with pytest.raises(ValueError, match="the game on port 5006 is using"):
        Store(first.folder)


def test_the_csv_gives_the_debriefs_lam():
    game = play(new_game(people=12), answering=0.7)
    rows = list(csv.DictReader(io.StringIO(choices_csv([game]))))
    made = Counter(row["choice"] for row in rows if row["by"] == "person" and row["site"] == "0")
    assert len(rows) == 30 * 30 and estimates(game).lam.value == made["follow"] / made.total()


def test_the_debriefs_link_opens_the_dashboard_at_the_classs_values():
    game = play(new_game(people=25, qualities=(10.0, 2.0, 6.0, 4.0)), 0.4, 0.6)
    shown = json.loads(json.dumps(debrief(game)))
    settings, notices = read_link(parse_qsl(urlsplit(shown["link"]).query))
    values = {key: round(shown[key]["value"], 2) for key in ("lam", "mu")}
    assert not notices and settings.swarm == game.swarm(1).replace(**values)
    assert [site["race"] for site in shown["sites"]] == game.counts().T[1:].tolist()


@pytest.mark.parametrize(("variant", "chance"), [("alone", 25), ("listening", 85), ("blind", 7)])
def test_the_robots_chance_is_the_one_computed_independently(variant, chance):
    stated = int(debrief(play(new_game(variant)))["chance"].removesuffix("%"))
    assert abs(stated - chance) < 1 + 4 * np.sqrt(chance * (100 - chance) / 1000)


def test_a_flood_announced_in_the_round_that_was_cut_short_is_shown_but_judges_nobody():
    game = new_game()
    game.start_flood()
    game.advance()
    game.end()
    shown = debrief(game)
    assert shown["flood"] == 2 and [site["best"] for site in shown["sites"]] == [0, 0, 0, 1]


def test_the_link_has_the_qualities_after_a_flood():
    link = debrief(play(new_game(rounds=5), flood=5))["link"]
    settings, notices = read_link(parse_qsl(urlsplit(link).query))
    assert not notices and settings.swarm.qualities == (2, 4, 6, 1.5)


def full_disk(file):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_start_on_a_full_disk_names_the_folder(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(os, "fsync", full_disk)
    assert main(["game", "--no-show", "--folder", str(tmp_path)]) == 1
    assert f"in {tmp_path}: No space left" in capsys.readouterr().err


def test_a_game_starts_while_another_program_holds_its_files(tmp_path, monkeypatch, capsys):
    first, read, held = sitting(tmp_path), Path.read_bytes, PermissionError(13, "Access is denied")
    for number in (1, 2):
        game = SAVED.replace('"number":1', f'"number":{number}')
        (first.folder / f"game-00{number}.jsonl").write_text(game)
    files, refusals = set(first.folder.iterdir()), Counter()

    def read_once_free(path):
        refusals[path] += 1
        if refusals[path] < 3 or path.name == "game-002.jsonl":
            raise held
        return read(path)

    with monkeypatch.context() as patch:
        patch.setattr(time, "sleep", Mock())
        patch.setattr(Path, "read_bytes", read_once_free)
        patch.setattr(os, "replace", Mock(side_effect=held))
        patch.setattr(command, "home", lambda: tmp_path)
        for name in ("warmup", "wait"):
            patch.setattr(command, name, Mock())
        patch.setattr(command, "listen", lambda *_: Mock(port=5006, urls=[], public=False))
        patch.setattr(command, "_serve_until_saved", serve := Mock())
        command.serve_game(None, False, True, None)
    room = serve.call_args[0][0]
    assert room.store.key == first.key and len(room.store.games) == 1
    assert "Another program" in room.trouble and set(first.folder.iterdir()) == files
    assert "game-002.jsonl was left out" in capsys.readouterr().out
    room.save()
    assert not room.trouble


@pytest.mark.parametrize("freed", [True, False])
def test_ctrl_c_on_a_full_disk_warns_and_serves_on(freed, tmp_path, monkeypatch, capsys):
    room, pages, fsync = Room(Store(tmp_path)), [], os.fsync
    room.store.games.append(play(new_game(rounds=5)))

    def serve_until_ctrl_c(listening, page):
        pages.append(page)
        monkeypatch.setattr(os, "fsync", fsync if freed and len(pages) == 2 else full_disk)

    monkeypatch.setattr(command, "run", serve_until_ctrl_c)
    with nullcontext() if freed else pytest.raises(OSError, match="could not be saved"):
        command._serve_until_saved(room, Mock(), None)
    assert len(pages) == 2 and "Ctrl+C again" in capsys.readouterr().out
    after = Store(tmp_path)
    assert [len(game.played) for game in after.games] == [5] * freed and not after.notices


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_only_its_owner_can_read_the_key(tmp_path):
    assert (sitting(tmp_path).folder / "sitting.json").stat().st_mode & 0o077 == 0


def test_a_flood_that_never_came_is_not_in_the_debrief():
    game = new_game()
    game.advance()
    game.start_flood()
    game.end()
    shown = debrief(game)
    assert shown["flood"] is None and [site["best"] for site in shown["sites"]] == [0, 0, 0, 1]


@pytest.mark.parametrize(
    ("counts", "sentence"),
    [
        ([3, 0, 1, 2, 24], "The swarm agreed on Site 4, the best"),
        ([3, 24, 1, 2, 0], "The swarm agreed on Site 1, not the best"),
        ([9, 0, 0, 7, 14], "No agreement: the leader was Site 4, the best"),
        ([10, 0, 0, 10, 10], "No site was in the lead at the end"),
    ],
)
def test_the_verdict(counts, sentence):
    assert verdict(np.array(counts), (2, 4, 6, 10)).headline == sentence
