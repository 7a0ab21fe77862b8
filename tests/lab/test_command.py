"""The `swarm-lab` command. Servers listen on loopback only."""

import asyncio
import errno
import os
import signal
import socket
import sys
import time
from contextlib import AsyncExitStack
from importlib.metadata import version
from subprocess import check_output, run
from types import SimpleNamespace
from urllib.request import urlopen

import psutil
import pytest

from benchmarks import rig
from benchmarks.student import student
from swarm_lab.serving import forks, lessons, server
from swarm_lab.serving.cli import main

LESSONS = len(list((rig.ROOT / "notebooks").glob("*.ipynb")))


@pytest.fixture
def interfaces(monkeypatch):
    """A laptop with a container bridge, a cable that is unplugged, and Wi-Fi."""
    found = {
        "lo": "127.0.0.1",
        "docker0": "172.17.0.1",
        "eth0": "10.0.0.9",
        "wlan0": "192.168.1.20",
    }

    def addresses():
        return {k: [SimpleNamespace(family=socket.AF_INET, address=v)] for k, v in found.items()}

    monkeypatch.setattr(psutil, "net_if_addrs", addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {"eth0": SimpleNamespace(isup=False)})
    return found


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"swarm-lab {version('swarm-lab')}\n"


def test_help_loads_no_library():
    code = (
        "import sys; from swarm_lab.serving.cli import main\n"
        "try: main(['--help'])\n"
        "finally: print(*sorted({'numpy', 'panel', 'param', 'tornado'} & set(sys.modules)), '.')"
    )
    said = check_output([sys.executable, "-c", code], text=True)
    assert "--max-visitors" in said and "game" in said and said.endswith("\n.\n")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--port 70000", "port must be a whole number from 0 to 65535"),
        ("--address 127.0.0.1", "--address needs --classroom"),
        ("--max-visitors 0", "number of visitors must be a whole number from 1"),
        ("--processes 0", "number of processes must be a whole number from 1 to 32"),
        ("--processes 2 game", "do not apply to `game`"),
        ("game --address 127.0.0.1", "--address needs --classroom"),
        ("figures x --seed -1", "seed must be a whole number"),
        ("figures x --only 10", "from 1 to 9"),
    ],
)
def test_bad_arguments_are_explained(arguments, words, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(arguments.split())
    assert words in capsys.readouterr().err


def test_a_port_in_use_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--no-show", "--port", str(taken.getsockname()[1])]) == 1
    assert "it is in use" in capsys.readouterr().err


def test_the_class_is_given_the_likeliest_address_first(interfaces):
    assert server.classroom_hosts(None) == ["192.168.1.20", "172.17.0.1"]
    assert server.classroom_hosts("http://Teacher.local/")[:2] == ["teacher.local", "192.168.1.20"]
    assert server.listening_address(["192.168.1.20"]) == "0.0.0.0"
    assert server.listening_address([]) == "127.0.0.1"
    for typed in ("", "a b", "host:80", "<b>", "*"):
        with pytest.raises(ValueError, match="--address must be"):
            server.classroom_hosts(typed)
    del interfaces["wlan0"], interfaces["docker0"]
    with pytest.raises(ValueError, match="on no network"):
        server.classroom_hosts(None)


@pytest.mark.parametrize(
    ("name", "address", "first"),
    [
        ("VMware Network Adapter VMnet8", "192.168.80.1", False),
        ("VirtualBox Host-Only Network", "192.168.99.1", False),
        ("Ethernet 2", "192.168.56.1", False),
        ("vEthernet (WSL)", "172.20.0.1", False),
        ("bridge100", "192.168.64.1", False),  # A Mac's virtual machines.
        ("bridge100", "192.168.2.1", True),  # Its hotspot.
        ("Local Area Connection* 2", "192.168.137.1", True),
    ],
)
def test_a_hotspot_comes_before_the_wifi_and_a_virtual_adapter_after(
    name, address, first, interfaces
):
    interfaces.clear()
    both = [(name, address), ("Wi-Fi", "10.1.2.3")]
    interfaces.update(both[::-1] if first else both)
    assert server.classroom_hosts(None) == (
        [address, "10.1.2.3"] if first else ["10.1.2.3", address]
    )


@pytest.mark.parametrize(("taken", "mine"), [("127.0.0.1", "0.0.0.0"), ("0.0.0.0", "127.0.0.1")])
def test_a_rehearsal_and_a_class_never_share_a_port(taken, mine, monkeypatch):
    def bind_as_windows_and_macos_do(address, port):
        if (address, port) == (taken, 5006):
            raise OSError(errno.EADDRINUSE, "")
        return port or 50_000

    monkeypatch.setattr(server, "_try_port", bind_as_windows_and_macos_do)
    assert server.free_port(mine, None) == 50_000
    with pytest.raises(OSError, match="it is in use"):
        server.free_port(mine, 5006)


def test_each_of_windows_shells_gets_a_line_that_it_can_run(monkeypatch, tmp_path):
    python = r"C:\Users\Ann O'Neil\python.exe"
    monkeypatch.setattr(lessons, "sys", SimpleNamespace(platform="win32", executable=python))
    said = lessons.how_to_open(tmp_path)
    assert "\n  & 'C:\\Users\\Ann O''Neil\\python.exe' -m jupyterlab " in said
    assert f'\n  "{python}" -m jupyterlab ' in said


def test_a_full_disk_leaves_no_half_lesson_to_be_kept(monkeypatch, tmp_path, capsys):
    def full(file):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert main(["lessons", str(tmp_path)]) == 1 and not list(tmp_path.iterdir())
    assert str(tmp_path) in capsys.readouterr().err


@pytest.mark.parametrize(
    ("platform", "cores", "asked", "classroom", "limit", "count"),
    [
        ("linux", 2, None, True, None, 2),
        ("linux", 16, None, True, None, 4),
        ("linux", 16, None, False, None, 1),
        ("linux", 16, None, True, 50, 1),
        ("linux", 2, 6, False, 50, 6),
        ("darwin", 8, None, True, None, 1),
        ("darwin", 8, 3, True, None, 3),
        ("win32", 8, None, True, None, 1),
    ],
)
def test_how_many_processes_serve(platform, cores, asked, classroom, limit, count, monkeypatch):
    monkeypatch.setattr(forks, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(forks, "available_cores", lambda: cores)
    assert forks.process_count(asked, classroom, limit) == count


def test_windows_is_told_that_it_has_one_process(monkeypatch, capsys):
    monkeypatch.setattr(forks, "sys", SimpleNamespace(platform="win32"))
    assert main(["--no-show", "--processes", "2"]) == 1
    assert "on Windows" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
@pytest.mark.thorough
def test_several_processes_share_a_class_speak_once_and_end_together(ending, tmp_path, request):
    # A job in the background ignores SIGINT, and its children would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))

    def serving():
        return [p for p in children if p.is_running() and p.status() != psutil.STATUS_ZOMBIE]

    def soon(holds):
        return any(holds() or time.sleep(0.1) for _ in range(600))

    def split():
        return sorted(sum(c.status == "ESTABLISHED" for c in p.net_connections()) for p in children)

    async def come_in():
        async with AsyncExitStack() as room:
            await asyncio.gather(
                *(room.enter_async_context(student(started.url)) for _ in range(6))
            )
            for _ in range(2):
                await room.enter_async_context(student(started.url))
            await asyncio.to_thread(soon, lambda: sum(split()) <= 8)  # Senders close late.
            return split()

    with rig.swarm_lab(tmp_path / "log", "--processes", "2") as started:
        parent = psutil.Process(started.pid)
        assert urlopen(f"{started.url}static/js/bokeh.min.js").status == 200
        assert soon(lambda: "Swarm Lab is at" in started.log.read_text())
        # On a first start it has compilers too, which give way to it.
        children = [child for child in parent.children() if child.nice() == parent.nice()]
        assert len(children) == 2
        if ending == "SIGINT":
            assert rig.apart(come_in()) == [4, 4]
        parent.send_signal(getattr(signal, ending))
        assert soon(lambda: not serving())
    assert started.log.read_text().count("Swarm Lab is at") == 1 and not started.complaints()


def test_lessons_are_copied_and_edits_are_kept(tmp_path, capsys):
    folder = tmp_path / "my course"
    assert main(["lessons", str(folder)]) == 0
    first, second, *others = sorted(folder.glob("*.ipynb"))
    assert len(others) == LESSONS - 2 and (folder / "teachers-guide.md").is_file()
    first.write_text("my answers")
    second.unlink()
    capsys.readouterr()
    assert main(["lessons", str(folder)]) == 0
    assert first.read_text() == "my answers" and second.is_file()
    said = capsys.readouterr().out
    assert f"{first.name}: kept" in said and f"-m jupyterlab '{folder}'" in said
    assert main(["lessons", str(first)]) == 1
    assert "is a file" in capsys.readouterr().err


@pytest.mark.parametrize("origin", ["wheel", "git"])
@pytest.mark.thorough
def test_an_installed_copy_serves_on_loopback_from_any_folder(origin, tmp_path):
    if origin == "git" and not (rig.ROOT / ".git").exists():
        pytest.skip("this copy of the project is not a git clone")
    target, uv = tmp_path / "site", [sys.executable, "-m", "uv", "--quiet"]
    package = f"git+{rig.ROOT.as_uri()}"
    if origin == "wheel":
        run([*uv, "build", "--wheel", "--out-dir", tmp_path, rig.ROOT], check=True)
        (package,) = tmp_path.glob("*.whl")
    install = ["pip", "install", "--python", sys.executable, "--no-deps", "--target", target]
    run([*uv, *install, package], check=True)
    command, env = target / "bin" / "swarm-lab", {"PYTHONPATH": str(target)}
    run([command, "lessons", "course"], cwd=tmp_path, env=os.environ | env, check=True)
    assert len(list((tmp_path / "course").glob("*.ipynb"))) == LESSONS
    where = [sys.executable, "-c", "import swarm_core; print(swarm_core.__file__)"]
    assert str(target) in check_output(where, cwd=tmp_path, env=os.environ | env, text=True)
    port = rig.free_port()
    serve = [command, "--no-show", "--port", str(port)]
    with rig.running(serve, port, tmp_path / "log", cwd=tmp_path, env=env) as served:
        with urlopen(served.url, timeout=60) as page:
            assert b"<title>Swarm Lab</title>" in page.read()
        process = psutil.Process(served.pid)
        listening = [c.laddr for c in process.net_connections() if c.status == "LISTEN"]
        assert listening == [("127.0.0.1", port)] and not served.complaints()
        for compiler in process.children():
            compiler.kill()
