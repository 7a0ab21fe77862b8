"""The website's folder, and its record of what is ours there.

A file is ours if the record lists its content under its name. It is listed before it is written, so
that still holds after an interruption. What a page loads is named for its content, is written
before any page, and is removed only once no page needs it.
"""

import json
import os
from base64 import b64decode
from collections.abc import Iterable, Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from ..files import patiently, write_whole

RECORD = ".swarm-lab-site.json"


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:20]


class Folder:
    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_dir():
            raise ValueError(f"{path} is a file; name a folder for the website first")
        self.path, self._ours = path, dict[str, list[str]]()
        #: For each page, what its code gave when it was last run.
        self.runs: dict[str, Any] = {}
        #: The files that the new site has.
        self.used: set[str] = set()
        if os.path.lexists(path / RECORD):
            try:
                record = json.loads(patiently((path / RECORD).read_bytes))
                self._ours, self.runs = dict(record["files"]), dict(record["runs"])
            except (ValueError, KeyError, TypeError):
                raise ValueError(f"{path / RECORD} is damaged: choose an empty folder") from None

    def _holds(self, name: str) -> str | None:
        file = self.path / name
        if not os.path.lexists(file):
            return None
        return digest(patiently(file.read_bytes)) if file.is_file() else ""

    def is_whole(self, name: str) -> bool:
        return self._holds(name) in self._ours.get(name, ())

    def was_removed(self, name: str) -> bool:
        return name in self._ours and self._holds(name) is None

    def check(self, names: Iterable[str]) -> None:
        """Refuse, if one of these would take the place of another's file."""
        hers = [n for n in names if self._holds(n) is not None and not self.is_whole(n)]
        hers += [n for n in ("files", "notebooks") if (self.path / n).is_file()]
        if hers:
            raise ValueError(
                f"{self.path} has files that this command did not write, or that were changed "
                f"since: {', '.join(hers)}. They are kept: move them, or choose another folder"
            )

    def write(self, files: Mapping[str, bytes]) -> None:
        self.used |= files.keys()
        due = {name: data for name, data in files.items() if self._holds(name) != digest(data)}
        self.check(due)
        for name, content in due.items():
            self._ours[name] = [*self._ours.get(name, ()), digest(content)]
        if due:
            self.note()
        # A new page is there before an old one is made to link to it.
        for name, content in sorted(due.items(), key=lambda each: (self.path / each[0]).exists()):
            (self.path / name).parent.mkdir(exist_ok=True)
            write_whole(self.path / name, content, last_chance=False)

    def store(self, content: bytes, suffix: str) -> str:
        """Returns its address."""
        name = f"files/{digest(content)}.{suffix}"
        self.write({name: content})
        return name

    def store_text(self, text: str) -> str:
        """As a script, which is all that a page on a disk may load. `web/page.js` takes it."""
        return self.store(f'document.currentScript.take("{text}")'.encode(), "js")

    def store_picture(self, address: str) -> str:
        """An SVG stays within its page, since by itself it could run a script."""
        kind, _, data = address.removeprefix("data:image/").partition(";base64,")
        return (
            self.store(b64decode(data), kind) if kind in ("png", "jpeg", "gif", "webp") else address
        )

    def note(self) -> None:
        self.path.mkdir(parents=True, exist_ok=True)
        record = {"files": self._ours, "runs": self.runs}
        write_whole(self.path / RECORD, json.dumps(record).encode(), last_chance=False)

    def tidy(self) -> list[str]:
        """Remove what is ours, is unchanged, and is no longer used. Returns its names."""
        removed = []
        for name in self._ours.keys() - self.used:
            within = (self.path / name).resolve().is_relative_to(self.path.resolve())
            with suppress(OSError):  # Then it is tried again next time.
                if within and self.is_whole(name):
                    (self.path / name).unlink()
                    removed.append(name)
                del self._ours[name]
        self._ours |= {name: self._ours[name][-1:] for name in self.used & self._ours.keys()}
        self.runs = {name: run for name, run in self.runs.items() if name in self.used}
        self.note()
        return sorted(removed)
