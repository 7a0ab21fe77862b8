"""Run a command in the clone's own environment, which is set up on first use.

    python3 run.py panel serve app --show
    python3 run.py jupyter lab notebooks
    python3 run.py pytest -n 2

It needs neither pip nor ensurepip, which Debian and Ubuntu ship apart from Python. It writes to
`.venv-3.x` in the clone, and to the installers' caches. Older Pythons must be able to read it.
"""

from __future__ import annotations

import hashlib
import html
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from urllib.parse import urldefrag, urljoin
from urllib.request import urlopen

ROOT = Path(__file__).resolve().parent
HOME = ROOT / f".venv-{sys.version_info.major}.{sys.version_info.minor}"
SCRIPTS = HOME / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
TOOLS = HOME / "installers"
SOURCES = [ROOT, ROOT / "app"]
#: The extras and dependency groups of pyproject.toml that a command needs.
NEEDS = {
    "jupyter": ["lessons"],
    "jupyter-lab": ["lessons"],
    "pytest": ["test"],
    "docs.pictures.take": ["test"],
    "benchmarks": ["peers"],
    "ruff": ["lint"],
    "lint-imports": ["lint"],
    "mypy": ["lint", "peers"],
}


def succeeds(*command: str | Path) -> bool:
    quiet = subprocess.DEVNULL
    return subprocess.call([str(word) for word in command], stdout=quiet, stderr=quiet) == 0


def newer_python() -> str:
    for minor in range(20, 10, -1):
        found = shutil.which(f"python3.{minor}")
        if found and succeeds(found, "--version"):
            return found
    raise SystemExit(
        f"Swarm Lab needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
        "Get one from https://www.python.org/downloads/"
    )


def requirements(command: list[str]) -> list[str]:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    groups = project["project"]["optional-dependencies"] | project["dependency-groups"]
    name = command[2] if command[1:2] == ["-m"] and command[2:] else command[0]
    more = [each for group in NEEDS.get(name, []) for each in groups[group]]
    return project["project"]["dependencies"] + more


def downloaded_pip() -> Path:
    """The newest wheel of pip on the package index. A wheel of pip can be run as it is."""
    index = os.environ.get("PIP_INDEX_URL", "https://pypi.org/simple").rstrip("/") + "/pip/"
    with urlopen(index, timeout=60) as page:
        links = re.findall(
            r'href="([^"]*?\bpip-([\d.]+)-py3-none-any\.whl[^"]*)"', page.read().decode()
        )
    if not links:
        raise OSError(f"{index} lists no wheel of pip")
    newest, _ = max(links, key=lambda link: [int(part) for part in link[1].split(".")])
    address, digest = urldefrag(urljoin(index, html.unescape(newest)))
    with urlopen(address, timeout=60) as download:
        wheel = download.read()
    if digest.startswith("sha256=") and digest[7:] != hashlib.sha256(wheel).hexdigest():
        raise OSError(f"{address} arrived damaged")
    TOOLS.mkdir(exist_ok=True)
    (TOOLS / "pip.whl").write_bytes(wheel)
    return TOOLS / "pip.whl"


def pip_install() -> list[str]:
    """The start of a command that has pip install into the environment."""
    if succeeds(PYTHON, "-m", "pip", "--version") or succeeds(PYTHON, "-m", "ensurepip"):
        return [str(PYTHON), "-m", "pip", "install"]
    if succeeds(sys.executable, "-m", "pip", "--python", PYTHON, "--version"):
        return [sys.executable, "-m", "pip", "--python", str(PYTHON), "install"]
    return [str(PYTHON), str(downloaded_pip() / "pip"), "install"]


def find_uv() -> str | None:
    return shutil.which("uv", path=str(SCRIPTS)) or shutil.which("uv")


def install_with_uv(uv: str, wanted: list[str]) -> str:
    """What went wrong, if anything did."""
    if "PIP_INDEX_URL" in os.environ:
        os.environ.setdefault("UV_INDEX_URL", os.environ["PIP_INDEX_URL"])
    start = [uv, "pip", "install", "--quiet", "--python", str(PYTHON)]
    for what in (["--compile-bytecode", "--only-binary", ":all:", *wanted], this_project()):
        done = subprocess.run(
            [*start, *what], stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
        )
        if done.returncode:
            return done.stderr or "uv failed."
    return ""


def this_project() -> list[str]:
    """It is installed last and alone: Python may not start again until `link_sources` has run."""
    return ["--no-deps", "--editable", str(ROOT)]


def install(wanted: list[str]) -> None:
    """uv is many times quicker. Where it fails, pip may know the machine's mirror or proxy.

    Both take an older wheel before a newer source, which would need a compiler.
    """
    if not find_uv():
        subprocess.call([*pip_install(), "--quiet", "--only-binary", "uv", "uv"])
    uv, fault = find_uv(), ""
    if uv:
        fault = install_with_uv(uv, wanted)
        if not fault:
            return
        print(f"{fault}\nTrying again with pip.", file=sys.stderr)
        link_sources()
    pip, wheels = pip_install(), ["--prefer-binary", "--only-binary", "numba,llvmlite,numpy,scipy"]
    if any(subprocess.call([*pip, *what]) for what in ([*wheels, *wanted], this_project())):
        if re.search(r"no\s+(usable\s+)?wheels", fault):
            raise OSError(
                f"a library has no ready-made build (wheel) for Python {sys.version.split()[0]} "
                f"on {sysconfig.get_platform()}. Run this again with a 64-bit Python 3.13, "
                "from https://www.python.org/downloads/"
            )
        raise OSError("pip failed; its reason is above")


def link_sources() -> None:
    """Make the editable install's paths relative, which keeps them ASCII.

    They are written in UTF-8, and Python 3.11 reads them in the locale's encoding.
    """
    site = Path(sysconfig.get_path("purelib", "venv", {"base": str(HOME)}))
    lines = "".join(os.path.relpath(source, site) + "\n" for source in SOURCES).encode()
    for link in site.glob("*swarm_lab*.pth"):
        if link.read_bytes() != lines:
            link.write_bytes(lines)


def set_up(wanted: list[str]) -> None:
    """Does nothing, and needs no network, once all that is wanted has been installed here."""
    record = HOME / "installed.json"
    installed = json.loads(record.read_text()) if record.exists() and PYTHON.exists() else []
    if str(ROOT) not in installed:  # An environment does not survive a move of its folder.
        venv.create(HOME, clear=True, symlinks=os.name != "nt")
        installed = []
    link_sources()
    if not set(wanted) <= set(installed):
        print(f"Installing into {HOME}. This needs the internet, once.", file=sys.stderr)
        install(wanted)
        link_sources()
        record.write_text(json.dumps(sorted({str(ROOT), *installed, *wanted})))


def become(program: str, arguments: list[str]) -> None:
    if os.name != "nt":
        os.execv(program, [program, *arguments])
    with subprocess.Popen([program, *arguments]) as process:  # Windows has no true exec.
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:  # The program has had it too, and decides.
                continue
    raise SystemExit(process.returncode)


def main(command: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        become(newer_python(), [__file__, *command])
    if not command or command[0].startswith("-"):
        print(__doc__)
        raise SystemExit(0 if command in (["-h"], ["--help"]) else 2)
    try:
        set_up(requirements(command))
    except OSError as error:
        raise SystemExit(f"Could not install into {HOME}: {error}") from None
    program = shutil.which(command[0], path=str(SCRIPTS))
    if not program:
        raise SystemExit(f"There is no command {command[0]!r} in {SCRIPTS}")
    os.environ["VIRTUAL_ENV"] = str(HOME)
    os.environ["PATH"] = os.pathsep.join([str(SCRIPTS), os.environ.get("PATH", os.defpath)])
    # macOS may mark a file in a dot folder as hidden, and Python then passes over a .pth file.
    paths = [*map(str, SOURCES), os.environ.get("PYTHONPATH", "")]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    become(program, command[1:])


if __name__ == "__main__":
    main(sys.argv[1:])
