"""The `swarm-lab` command. Each part imports what it needs, so that `--help` is instant."""

import argparse
import io
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path

from .defaults import CLASSROOM_PROCESSES, DEFAULT_PORT, MAX_VISITORS


def _whole(name: str, low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isdecimal() and len(text) < 20 and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(
                f"{name} must be a whole number from {low} to {high}, not {text!r}"
            )
        return int(text)

    return read


def _add_serving_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=_whole("the port", 0, 65535),
        help=f"default: {DEFAULT_PORT}, or a free one if that is taken",
    )
    parser.add_argument("--no-show", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--classroom",
        action="store_true",
        help="serve the local network, with no login, and show the address and its QR code",
    )
    parser.add_argument(
        "--address",
        metavar="HOST",
        help="with --classroom: the address or name that students will use",
    )


def _add_crowd_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-visitors", type=_whole("the number of visitors", 1, 999_999), metavar="N",
        help=f"to each process; the next is told that the room is full; default: {MAX_VISITORS}",
    )  # fmt: skip
    parser.add_argument(
        "--processes", type=_whole("the number of processes", 1, 32), metavar="N",
        help="not on Windows; default: 1, but on Linux --classroom without --max-visitors has "
        f"one for each core, up to {CLASSROOM_PROCESSES}",
    )  # fmt: skip


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="swarm-lab",
        description="How a honeybee swarm decides. With no command, serves the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"swarm-lab {version('swarm-lab')}")
    _add_serving_options(parser)
    _add_crowd_options(parser)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    about = "recompute the paper's nine figures, as a PNG and a CSV each"
    figures = commands.add_parser("figures", help=about, description=about)
    figures.add_argument("folder", metavar="DIR", type=Path)
    figures.add_argument(
        "--seed", type=_whole("the seed", 0, 2**32 - 1), default=1, help="default: 1"
    )
    figures.add_argument(
        "--only", type=_whole("a figure", 1, 9), nargs="+", default=(), metavar="N",
        help="the numbers of the figures to make",
    )  # fmt: skip

    about = "copy the course's notebooks; files that are there already are kept"
    lessons = commands.add_parser("lessons", help=about, description=about)
    lessons.add_argument("folder", metavar="DIR", type=Path)
    lessons.add_argument(
        "--solutions",
        action="store_true",
        help="write the teacher's copy, with solutions and marking notes",
    )

    about = "give a talk that is written in Markdown, or save it as one file"
    talk = commands.add_parser(
        "talk", help=about, description=about, argument_default=argparse.SUPPRESS
    )
    talk.add_argument(
        "file",
        metavar="FILE",
        type=Path,
        nargs="?",
        default=None,
        help="default: the built-in talk",
    )
    _add_serving_options(talk)
    _add_crowd_options(talk)
    instead = talk.add_mutually_exclusive_group()
    instead.add_argument(
        "--html", metavar="PAGE", type=Path, default=None,
        help="write it as one page that needs no Python, and serve nothing",
    )  # fmt: skip
    instead.add_argument(
        "--new", action="store_true", default=False,
        help="write the built-in talk to FILE, for you to edit; never overwrites",
    )  # fmt: skip

    about = "write the course as a website, whose sliders need no Python"
    site = commands.add_parser("site", help=about, description=about)
    site.add_argument("folder", metavar="DIR", type=Path)
    site.add_argument(
        "files", metavar="FILE", type=Path, nargs="*",
        help="your own notebooks, talks or folders of notebooks, in place of the course; "
        "the notebooks are run",
    )  # fmt: skip
    site.add_argument(
        "--dashboard", action="store_true", help="with FILE: add all the dashboard's tabs"
    )

    about = "play the class as the swarm: each student is a bee, on her own phone"
    game = commands.add_parser(
        "game", help=about, description=about, argument_default=argparse.SUPPRESS
    )
    _add_serving_options(game)  # They may stand before the word `game` or after it.
    sitting = game.add_mutually_exclusive_group()
    sitting.add_argument(
        "--fresh", action="store_true", default=False,
        help="begin with a new key and no earlier games",
    )  # fmt: skip
    sitting.add_argument(
        "--folder", metavar="DIR", type=Path, default=None,
        help="keep the games here, and go on with those that it holds",
    )  # fmt: skip
    return parser


def _talk(asked: argparse.Namespace) -> None:
    from .server import serve
    from .talk import Talk, new_talk, to_be_served

    if asked.new:
        new_talk(asked.file.expanduser())
        print(f"Wrote {asked.file}. Show it with: swarm-lab talk {asked.file}")
    elif asked.html:
        Talk(asked.file).save(asked.html)
        print(f"Wrote {asked.html}, {asked.html.expanduser().stat().st_size / 1e6:.1f} MB.")
    else:
        talk = to_be_served(asked.file, asked.classroom)
        for problem in talk.problems:
            print(problem)
        where = asked.port, not asked.no_show, asked.classroom, asked.address
        serve(*where, asked.max_visitors, asked.processes, talk.servable)


def _run(asked: argparse.Namespace) -> None:
    if asked.command in (None, "game"):
        from ..models.kernels import warmup

        warmup.start_compilers()  # On a first start they work while Panel is imported.
    if asked.command == "figures":
        from ..figures import write_figures  # Only this command needs Matplotlib.

        write_figures(asked.folder.expanduser(), asked.seed, asked.only)
    elif asked.command == "lessons":
        from .lessons import copy_lessons, how_to_open

        folder = asked.folder.expanduser()
        for name, outcome in copy_lessons(folder, solutions=asked.solutions).items():
            print(f"{name}: {outcome}")
        print(f"\n{how_to_open(folder)}")
    elif asked.command == "site":
        from ..website.building import write_site

        write_site(asked.folder.expanduser(), asked.files, asked.dashboard)
    elif asked.command == "talk":
        _talk(asked)
    elif asked.command == "game":
        from .game import serve_game

        show = not asked.no_show
        serve_game(asked.port, show, asked.classroom, asked.address, asked.folder, asked.fresh)
    else:
        from .server import serve

        show = not asked.no_show
        serve(asked.port, show, asked.classroom, asked.address, asked.max_visitors, asked.processes)


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # A folder's name may not fit its encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = _parser()
    asked = parser.parse_args(arguments)
    if asked.address is not None and not asked.classroom:
        parser.error("--address needs --classroom, which serves other machines")
    if asked.command == "talk" and asked.new and not asked.file:
        parser.error("--new needs the name of a file, such as mine.md")
    if asked.command not in (None, "talk") and (asked.processes or asked.max_visitors):
        parser.error(f"--processes and --max-visitors do not apply to `{asked.command}`")
    try:
        _run(asked)
    except (ValueError, OSError) as error:
        print(f"swarm-lab: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
