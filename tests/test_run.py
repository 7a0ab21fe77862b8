"""`run.py` and the README's lines. `.ci/run` runs those lines for real, in a fresh clone."""

import ast
import hashlib
import os
import re
import shlex
import subprocess
import sys
import venv

import pytest

import run

README = (run.ROOT / "README.md").read_text(encoding="utf-8")


def block(language):
    return re.search(rf"```{language}\n(.*?)```", README, re.S)[1].splitlines()


@pytest.fixture
def installs(tmp_path, monkeypatch):
    """An empty environment in a temporary folder, and what is asked to be installed in it."""
    home, asked = tmp_path / "environment", []
    monkeypatch.setattr(run, "PYTHON", home / run.PYTHON.relative_to(run.HOME))
    monkeypatch.setattr(run, "HOME", home)
    monkeypatch.setattr(run, "TOOLS", tmp_path / "tools")
    monkeypatch.setattr(run, "install", asked.append)
    return asked


def test_the_readmes_lines_suit_any_shell_and_windows_has_the_same():
    assert "panel serve app" in block("sh")[0]
    assert block("bat") == [line.replace("python3", "py") for line in block("sh")]
    for lines in re.findall(r"```sh\n(.*?)```", README, re.S):
        assert "#" not in lines  # An interactive zsh would pass a comment on as arguments.


def test_an_old_python_can_read_it_and_so_say_what_is_needed():
    ast.parse((run.ROOT / "run.py").read_text(encoding="utf-8"), feature_version=(3, 7))


def test_each_command_gets_what_it_needs_and_no_more():
    def names(line):
        return {re.match(r"[\w-]+", each)[0] for each in run.requirements(shlex.split(line))}

    assert names("panel serve app") == names("swarm-lab") and "panel" in names("swarm-lab")
    assert names("jupyter lab") - names("panel") == {"jupyterlab"}
    assert "playwright" in names("pytest") == names("python -m pytest")
    assert "mesa" in names("python -m benchmarks")


def test_every_requirement_has_a_floor():
    assert all(">=" in each for name in run.NEEDS for each in run.requirements([name]))


def test_it_installs_once_and_again_only_for_more_or_after_a_move(installs, monkeypatch, tmp_path):
    for wanted in (["a"], ["a"], ["a", "b"], ["a"], ["a", "b"]):
        run.set_up(wanted)
    assert installs == [["a"], ["a", "b"]] and run.succeeds(run.PYTHON, "--version")
    monkeypatch.setattr(run, "ROOT", tmp_path / "moved")
    run.set_up(["a"])
    assert installs[2:] == [["a"]]


def test_a_python_without_pip_gets_the_newest_sound_wheel(installs, monkeypatch, tmp_path):
    links = []
    for version in ("9.0.3", "25.10", "25.2", "26.0b1"):
        name = f"pip-{version}-py3-none-any.whl"
        (tmp_path / name).write_text(version)
        digest = hashlib.sha256(version.encode()).hexdigest()
        links.append(f'<a href="../{name}#sha256={digest}">{name}</a>')
    (tmp_path / "pip").mkdir()
    (tmp_path / "pip" / "index.html").write_text("\n".join(links))
    real = run.urlopen
    monkeypatch.setattr(run, "urlopen", lambda url, timeout: real(re.sub("/$", "/index.html", url)))
    monkeypatch.setattr(run, "succeeds", lambda *command: False)
    monkeypatch.setenv("PIP_INDEX_URL", tmp_path.as_uri())
    assert run.pip_install()[1] == str(run.TOOLS / "pip.whl" / "pip")
    assert (run.TOOLS / "pip.whl").read_text() == "25.10"
    (tmp_path / "pip-25.10-py3-none-any.whl").write_text("cut short")
    with pytest.raises(OSError, match="damaged"):
        run.pip_install()


def resolve(platform, python):
    """uv's choice among wheels alone, from the index that this machine is set to use."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--only-binary", ":all:"]
    command += ["--python-platform", platform, "--python-version", python, "-"]
    env = os.environ | {"UV_HTTP_RETRIES": "0"}
    if "PIP_INDEX_URL" in env:
        env.setdefault("UV_INDEX_URL", env["PIP_INDEX_URL"])
    wanted = "\n".join(run.requirements(["jupyter"]))
    done = subprocess.run(command, input=wanted, env=env, capture_output=True, encoding="utf-8")
    if re.search("Failed to fetch|Request failed|network was disabled", done.stderr):
        pytest.skip("the package index cannot be reached")
    return done


@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize(
    "platform", ["x86_64-apple-darwin", "aarch64-apple-darwin", "x86_64-pc-windows-msvc", "linux"]
)
@pytest.mark.thorough
def test_every_platform_has_wheels_for_the_dashboard_and_the_lessons(platform, python):
    done = resolve(platform, python)
    assert done.returncode == 0 and "numba==" in done.stdout, done.stderr


def test_a_python_without_wheels_is_told_so(monkeypatch):
    refusal = resolve("x86_64-apple-darwin", "3.14").stderr
    monkeypatch.setattr(run, "find_uv", lambda: "uv")
    monkeypatch.setattr(run, "link_sources", lambda: None)
    monkeypatch.setattr(run, "pip_install", lambda: [sys.executable, "-c", "exit(1)"])
    for fault, words in ((refusal, "no ready-made build .* 3.13"), ("No network", "pip failed")):
        monkeypatch.setattr(run, "install_with_uv", lambda *_, fault=fault: fault)
        with pytest.raises(OSError, match=words):
            run.install(["numba"])


def test_the_clone_is_found_in_any_folder_and_even_if_its_link_is_hidden(tmp_path, monkeypatch):
    root = tmp_path / "José Á"
    home = root / run.HOME.name
    python = home / run.PYTHON.relative_to(run.HOME)
    (root / "app").mkdir(parents=True)
    (root / "app" / "clone.py").touch()
    venv.create(home, symlinks=os.name != "nt")
    link = next(home.rglob("site-packages")) / "_swarm_lab.pth"
    link.write_bytes(str(root / "app").encode())
    places = {"HOME": home, "SCRIPTS": python.parent, "SOURCES": [root, root / "app"]}
    for name, value in places.items():
        monkeypatch.setattr(run, name, value)
    run.link_sources()
    assert link.read_bytes().isascii() and run.succeeds(python, "-c", "import clone")

    link.unlink()
    codes = []
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(run, "set_up", lambda wanted: None)
    monkeypatch.setattr(
        run, "become", lambda it, rest: codes.append(subprocess.call([it, *rest], env=os.environ))
    )
    run.main(["python", "-c", "import clone"])
    assert codes == [0]


def test_git_checks_text_out_with_the_same_line_ends_everywhere():
    if not (run.ROOT / ".git").exists():
        pytest.skip("this copy of the project is not a git clone")
    name = "tests/game/version_1.jsonl"
    command = ["git", "-c", "core.autocrlf=true", "cat-file", "--filters", f"HEAD:{name}"]
    assert b"\r" not in subprocess.check_output(command, cwd=run.ROOT)
