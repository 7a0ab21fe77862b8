"""First come, first served: visitors are let in one at a time, between other people's work."""

import asyncio
import time
from dataclasses import dataclass, field

from .jobs import spawn

#: After a page is built, those inside may have the event loop for this many times as long.
_OTHERS_SHARE = 3
_IDLE_TURN_SECONDS, _IDLE_TURNS = 0.001, 4


@dataclass(eq=False)
class Ticket:
    called: asyncio.Event = field(default_factory=asyncio.Event)
    #: The visitor has her page, or has gone away.
    finished: asyncio.Event = field(default_factory=asyncio.Event)


async def _lull(most: float) -> None:
    """Wait until the event loop has nothing else to do, but no longer than `most` seconds."""
    deadline, idle = time.monotonic() + most, 0
    while idle < _IDLE_TURNS and (began := time.monotonic()) < deadline:
        await asyncio.sleep(0)
        idle = idle + 1 if time.monotonic() - began < _IDLE_TURN_SECONDS else 0


class Queue:
    def __init__(self) -> None:
        self._tickets: list[Ticket] = []
        self._usher: asyncio.Task | None = None

    def __len__(self) -> int:
        return len(self._tickets)

    def join(self) -> Ticket:
        self._tickets.append(ticket := Ticket())
        if self._usher is None or self._usher.done():
            self._usher = spawn(self._call_each())
        return ticket

    def place(self, ticket: Ticket) -> int:
        """1 for the visitor whose turn it is."""
        return self._tickets.index(ticket) + 1

    def leave(self, ticket: Ticket) -> None:
        if not ticket.finished.is_set():
            self._tickets.remove(ticket)
            ticket.finished.set()
            ticket.called.set()

    async def _call_each(self) -> None:
        while self._tickets:
            ticket, began = self._tickets[0], time.monotonic()
            ticket.called.set()
            await ticket.finished.wait()
            await _lull(_OTHERS_SHARE * (time.monotonic() - began))
