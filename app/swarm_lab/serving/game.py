"""`swarm-lab game`: the dashboard's server, with the game's pages beside it."""

from concurrent.futures import wait
from contextlib import suppress
from pathlib import Path

from ..files import Held
from ..game.room import Room
from ..game.routes import Hive
from ..game.store import Store, find_sitting, home
from ..runtime import warmup
from .server import Listening, listen, run

_WARM_UP_SECONDS = 3


def _listen(hive: Hive, port: int | None, classroom: bool, address: str | None) -> Listening:
    """Phones look for a restarted server on the port that it had."""
    if port is None and hive.room.store.port:
        with suppress(OSError):
            return listen(hive.room.store.port, classroom, address, hive.routes())
    return listen(port, classroom, address, hive.routes())


def _lines(room: Room, listening: Listening, projector: str) -> list[str]:
    store, game = room.store, room.playing
    lines = [
        f"Projector: {projector}",
        "  Show that page to the class, but not this window: whoever has the key can steer.",
    ]
    if listening.public:
        lines += [
            f"Phones:    {listening.urls[0]}bee",
            "  The projector shows its QR code. Phones must be on this computer's network.",
            "  If they cannot open it, let Python through the firewall, or put all on a hotspot.",
            "  There is no login: anyone on this network can join.",
        ]
    else:
        lines += [
            f"A bee:     {listening.own}bee",
            "  This is a rehearsal, for this computer only. Robots play the other bees.",
            "  To let phones join, stop it and run it again with --classroom.",
        ]
    lines.append(f"Games are kept in {store.folder}")
    if store.resumed:
        paused = f" Game {game.setup.number} is paused in round {game.round}." if game else ""
        lines.append(f"  Going on with the same key and bees (--fresh begins anew).{paused}")
    return [*lines, *(f"  {notice}" for notice in store.notices), "Ctrl+C stops it."]


def _open_store(folder: Path | None, classroom: bool, port: int | None, fresh: bool) -> Store:
    try:
        folder = folder.expanduser() if folder else find_sitting(home(), classroom, port, fresh)
        store = Store(folder, classroom)
        with suppress(Held):  # The room keeps trying, and the projector says so.
            store.save_sitting()
    except OSError as error:
        raise OSError(
            f"cannot keep the games in {folder or home()}: {error.strerror or error}. "
            "Mend that, or name another --folder"
        ) from None
    return store


def _serve_until_saved(room: Room, listening: Listening, page: str | None) -> None:
    """A first Ctrl-C does not throw away rounds that the disk has refused."""

    def serve(page: str | None) -> None:
        listening.server.io_loop.add_callback(room.save)  # On the loop, it tries until it can.
        run(listening, page)
        room.save()

    serve(page)
    if room.trouble:
        print(f"\n{room.trouble}\nIt is still running. Ctrl+C again stops it anyway.", flush=True)
        serve(None)
    if room.trouble:
        raise OSError(f"the latest changes could not be saved in {room.store.folder}")


def serve_game(
    port: int | None, show: bool, classroom: bool, address: str | None,
    folder: Path | None = None, fresh: bool = False,
) -> None:  # fmt: skip
    """Serve the game at /bee and /hive, and the dashboard at /, until interrupted."""
    store = _open_store(folder, classroom, port, fresh)
    hive = Hive(Room(store))
    try:
        listening = _listen(hive, port, classroom, address)
    except (OSError, ValueError):
        if not store.resumed:
            with suppress(OSError):
                (store.folder / "sitting.json").unlink(missing_ok=True)
                store.folder.rmdir()  # Only if it is empty.
        raise
    warmup.release()  # Loading the simulators later would stall the first rounds.
    wait([warmup.warm_up()], _WARM_UP_SECONDS)
    hive.addresses = [f"{url}bee" for url in listening.urls if listening.public]
    store.port = listening.port
    hive.room.save()
    projector = f"{listening.own}hive?key={store.key}"
    print("\n".join(_lines(hive.room, listening, projector)), flush=True)
    _serve_until_saved(hive.room, listening, projector if show else None)
