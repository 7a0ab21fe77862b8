"""A sitting on disk: its key, its players and its games. A stored format; see `docs/game.md`."""

import json
import os
import secrets
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from ..files import patiently, write_whole
from .rules import QUALITIES, VARIANTS, End, Event, Flood, Game, Round, Seat, Setup

VERSION = 1
#: A server that starts again within this time goes on with the same sitting.
RESUME_HOURS = 6
_EVENTS: dict[str, type[Event]] = {"seat": Seat, "round": Round, "flood": Flood, "end": End}
_DAMAGE = (ValueError, TypeError, KeyError, IndexError, AttributeError)


def home() -> Path:
    return Path.home() / ".swarm-lab" / "games"


class Journal:
    """A file of JSON lines that only grows. A line that was cut short is written over."""

    def __init__(self, path: Path) -> None:
        self.path, self.lines, self._size = path, 0, 0

    def read(self) -> list[Any]:
        whole = patiently(self.path.read_bytes).rpartition(b"\n")
        records = [json.loads(line) for line in whole[0].splitlines()]
        self.lines, self._size = len(records), len(whole[0]) + len(whole[1])
        return records

    def append(self, records: Iterable[Any], durable: bool = False) -> None:
        lines = [json.dumps(record, separators=(",", ":")).encode() + b"\n" for record in records]
        if not self._size:  # A full disk must not leave an empty file, which counts as damaged.
            write_whole(self.path, b"".join(lines), last_chance=False)
        else:
            with self.path.open("r+b") as file:
                file.truncate(self._size)
                file.seek(self._size)
                file.writelines(lines)
                file.flush()
                if durable:
                    os.fsync(file.fileno())
        self.lines, self._size = self.lines + len(lines), self._size + sum(map(len, lines))


def _versioned(record: Any, kind: str) -> dict[str, Any]:
    if record["format"] != f"swarm-lab {kind}" or record["v"] != VERSION:
        raise ValueError(f"it is not a {kind} of version {VERSION}")
    return {key: value for key, value in record.items() if key not in ("format", "v")}


def _frozen(record: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(v) if isinstance(v, list) else v for key, v in record.items()}


def _rebuilt(records: list[Any]) -> Game:
    setup = Setup(**_frozen(_versioned(records[0], "game")))
    if setup.variant not in VARIANTS or sorted(setup.qualities) != sorted(QUALITIES):
        raise ValueError("its variant or its qualities are not the game's")
    game = Game(setup, np.random.default_rng())
    for record in records[1:]:
        event = _EVENTS[record.pop("event")](**_frozen(record))
        if isinstance(event, Round) and (
            any(len(column) != setup.bees for column in vars(event).values())
            or not set(event.sites) <= set(range(len(QUALITIES) + 1))
        ):
            raise ValueError(f"round {game.round} does not fit the swarm")
        game.apply(event)
    return game


def _about(folder: Path) -> dict[str, Any]:
    path = folder / "sitting.json"
    try:
        about = _versioned(json.loads(patiently(path.read_bytes)), "sitting")
        needed = {key: about[key] for key in ("key", "classroom", "port", "process", "options")}
        return needed | {"joined": [int(player) for player in about.get("joined", ())]}
    except _DAMAGE as error:
        raise ValueError(f"cannot read {path}: {error}. Start with --fresh") from None


def _process(pid: int) -> list[int]:
    """A process's number can be used again, but not with the same time of birth."""
    return [pid, round(psutil.Process(pid).create_time())]


def _in_use(about: dict[str, Any]) -> bool:
    with suppress(psutil.Error):
        pid, born = about["process"]
        alive = pid != os.getpid() and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        return alive and abs(_process(pid)[1] - born) <= 2
    return False


def _last_used(folder: Path) -> float:
    return max((path.stat().st_mtime for path in folder.glob("*.json*")), default=0.0)


def find_sitting(root: Path, classroom: bool, port: int | None, fresh: bool) -> Path:
    """The folder of the sitting to go on with, or else of a new one.

    A rehearsal never runs on into a class, so the class sees neither its key nor its games.
    """
    recent = []
    for folder in () if fresh else root.glob("*/"):
        with suppress(ValueError, OSError):
            about, used = _about(folder), _last_used(folder)
            lately = time.time() - used < RESUME_HOURS * 3600
            if lately and about["classroom"] == classroom and not _in_use(about):
                recent.append((about["port"] == port, used, folder))
    if recent:
        return max(recent)[-1]
    name = f"{datetime.now():%Y-%m-%d-%H%M}-{'class' if classroom else 'rehearsal'}"
    names = (name if i == 1 else f"{name}-{i}" for i in count(1))
    while True:
        with suppress(FileExistsError):
            (folder := root / next(names)).mkdir(parents=True)
            return folder


class Store:
    def __init__(self, folder: Path, classroom: bool = False) -> None:
        self.folder, self._classroom = folder, classroom
        #: What could not be read, in words.
        self.notices: list[str] = []
        self.resumed = (folder / "sitting.json").exists()
        about = _about(folder) if self.resumed else {}
        if about and _in_use(about):
            raise ValueError(f"the game on port {about['port']} is using {folder}: stop it first")
        self.key: str = about.get("key") or secrets.token_hex(12)
        self.port: int | None = about.get("port")
        self.options: dict[str, Any] = about.get("options", {})
        #: The players who had joined when the sitting was last saved, and when that was.
        self.joined: list[int] = about.get("joined", [])
        self.used = _last_used(folder)
        folder.mkdir(parents=True, exist_ok=True)
        self._roll, self._journals = Journal(folder / "players.jsonl"), dict[int, Journal]()
        #: The digest of each phone's token, and its player's number.
        self.players: dict[str, int] = {}
        self.games: list[Game] = []
        self._read()

    def _read(self) -> None:
        if self._roll.path.exists():
            try:
                self.players = {each["digest"]: each["player"] for each in self._roll.read()}
            except _DAMAGE as error:
                raise ValueError(f"cannot read {self._roll.path}: {error}") from None
        for path in self.folder.glob("game-*.jsonl"):
            try:
                game = _rebuilt((journal := Journal(path)).read())
            except (*_DAMAGE, PermissionError) as error:
                self.notices.append(f"{path.name} was left out: {error}")
            else:
                self.games.append(game)
                self._journals[game.setup.number] = journal
        self.games.sort(key=lambda game: game.setup.number)

    def _path(self, number: int) -> Path:
        return self.folder / f"game-{number:03}.jsonl"

    def next_number(self) -> int:
        """It passes over a file that could not be read, which is never written over."""
        first = self.games[-1].setup.number + 1 if self.games else 1
        return next(number for number in count(first) if not os.path.exists(self._path(number)))

    def save_sitting(self) -> None:
        about = {
            "format": "swarm-lab sitting", "v": VERSION, "key": self.key,
            "classroom": self._classroom, "port": self.port, "process": _process(os.getpid()),
            "options": self.options, "joined": self.joined,
        }  # fmt: skip
        # It holds the key, so it is for its owner alone.
        content = json.dumps(about).encode()
        write_whole(self.folder / "sitting.json", content, mode=0o600, last_chance=False)

    def save(self, durable: bool = False) -> None:
        """Write whatever is not yet on disk, so that a failed save is made good by the next."""
        if len(self.players) > self._roll.lines:
            newcomers = list(self.players.items())[self._roll.lines :]
            self._roll.append({"digest": d, "player": number} for d, number in newcomers)
        names = {kind: name for name, kind in _EVENTS.items()}
        for game in self.games:
            number = game.setup.number
            journal = self._journals.setdefault(number, Journal(self._path(number)))
            if not journal.lines:
                journal.append([{"format": "swarm-lab game", "v": VERSION} | asdict(game.setup)])
            if events := game.events[journal.lines - 1 :]:
                journal.append(({"event": names[type(e)]} | vars(e) for e in events), durable)
