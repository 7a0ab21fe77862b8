"""A student runs a lesson in a real JupyterLab, with no internet."""

import json
import secrets
import shutil
import sys

import pytest
from playwright.sync_api import expect

from benchmarks import rig

LESSON = rig.ROOT / "notebooks" / "6-space-and-networks.ipynb"
_SETTINGS = {
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
    # Keep every cell in the page, and not only those that are scrolled into view.
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
}


@pytest.fixture
def lesson_url(browser, tmp_path):
    course, home = tmp_path / "course", tmp_path / "jupyter"
    course.mkdir()
    shutil.copy(LESSON, course)
    for plugin, values in _SETTINGS.items():
        file = home / "settings" / f"{plugin.replace(':', '/')}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
    }
    env = {variable: str(home / folder) for variable, folder in folders.items()}
    port, token = rig.free_port(), secrets.token_hex()
    command = [
        sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root",
        "--ip=127.0.0.1", f"--port={port}", "--ServerApp.port_retries=0",
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]  # fmt: skip
    route = f"/lab/tree/{LESSON.name}?token={token}"
    with rig.running(command, port, tmp_path / "log", route, course, env) as server:
        yield server.url


def cell_with(page, code):
    return page.locator(".jp-CodeCell").filter(has=page.locator(".jp-InputArea", has_text=code))


def command(page, name):
    """Do what an entry of JupyterLab's menus does, and wait for it."""
    page.evaluate("async (name) => { await jupyterapp.commands.execute(name) }", name)


def ask_kernel(page, expression):
    """The value of a Python expression in the lesson's kernel, as text."""
    reply = page.evaluate(
        """async (answer) => {
          const {kernel} = jupyterapp.shell.currentWidget.sessionContext.session
          const request = {code: "", silent: true, user_expressions: {answer}}
          return (await kernel.requestExecute(request).done).content.user_expressions.answer
        }""",
        expression,
    )
    assert reply["status"] == "ok", reply
    return reply["data"]["text/plain"]


def stands_still(page, view):
    """Whether a view takes no step in the time that many frames would need."""
    before = ask_kernel(page, f"{view}.time")
    page.wait_for_timeout(700)
    return ask_kernel(page, f"{view}.time") == before


def test_a_lesson_is_live_in_jupyterlab(lesson_url, visitor):
    student = visitor()
    page = student.page
    page.goto(lesson_url)
    page.get_by_text("| Idle").wait_for()
    command(page, "notebook:run-all-cells")
    expect(cell_with(page, "def best_shares").locator(".jp-OutputArea")).to_contain_text("ring:")
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)

    # Formulas are typeset, and solutions are folded.
    prose = page.locator(".jp-MarkdownOutput")
    expect(prose.locator("mjx-container[display=true] mjx-mfrac")).to_be_visible()
    expect(prose.filter(has_text="$")).to_have_count(0)
    expect(prose.locator("mjx-merror")).to_have_count(0)
    solution = prose.locator("details").first
    expect(solution.locator("pre")).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator("pre")).to_be_visible()

    # A slider moves its plot, and the next cell can read it.
    slider = cell_with(page, "swarm_lab.Trajectories").get_by_role("slider", name="λ")
    slider.scroll_into_view_if_needed()
    before = student.until(lambda: student.plotted("trajectories"))
    slider.fill("0.3")
    for layer in ("theory", "simulation"):
        student.until(lambda layer=layer: student.plotted("trajectories")[layer] != before[layer])
    assert ask_kernel(page, "mixed.lam") == "0.3"

    # Shift+Enter in a control still runs the cell.
    slider.click()
    student.until(lambda: ask_kernel(page, "mixed.lam") != "0.3")
    ask_kernel(page, "globals().update(old_mixed=mixed)")
    page.keyboard.press("Shift+Enter")
    student.until(lambda: ask_kernel(page, "mixed is old_mixed") == "False")

    # The lattice plays and pauses.
    cell = cell_with(page, "swarm_lab.LatticeView")
    play, pause = (cell.get_by_role("button", name=name, exact=True) for name in ("Play", "Pause"))

    def plays():
        before = student.plotted("lattice")["cells"]
        play.click()
        student.until(lambda: student.plotted("lattice")["cells"] != before)
        student.until(lambda: not stands_still(page, "lattice"))

    plays()
    pause.click()
    expect(play).to_be_visible()
    student.until(lambda: stands_still(page, "lattice"))
    paused = student.plotted("lattice")
    assert stands_still(page, "lattice")
    assert student.plotted("lattice") == paused

    # Running the cell again in mid-play stops the old lattice, and the new one works.
    plays()
    ask_kernel(page, "globals().update(old_lattice=lattice)")
    cell.locator(".jp-InputArea-editor").click()
    command(page, "notebook:run-cell")
    expect(cell.locator('[data-key="time"]')).to_have_text("Step 0")
    assert ask_kernel(page, "lattice is old_lattice") == "False"
    plays()
    assert stands_still(page, "old_lattice")

    # A view that has outlived its kernel says so.
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    pause.click()
    expect(cell.get_by_role("alert").filter(has_text="run this cell again")).to_be_visible()
