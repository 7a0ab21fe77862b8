"""A student works through the course in a real JupyterLab, with no internet, and hands it in."""

import base64
import io
import re

import nbformat
import numpy as np
import pytest
from nbconvert import HTMLExporter
from PIL import Image
from playwright.sync_api import expect

from benchmarks import rig
from browser.inline import check_inline
from browser.lab import Student, write_notebook
from browser.own import check_own_notebook
from swarm_lab.plots.style import COLOURS
from swarm_lab.serving.lessons import copy_lessons
from swarm_lab.serving.server import DEFAULT_PORT
from swarm_lab.state.links import read_link

pytestmark = pytest.mark.thorough
LIVE = "application/vnd.holoviews_exec.v0+json"
_BE_BUSY = """void jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute(
  {code: "__import__('time').sleep(120)", stop_on_error: false})"""
WORK = [
    "import swarm_lab\nswarm_lab.extension()",
    "race = swarm_lab.Trajectories(lam=0.9, runs=1, controls=['lam'])\nrace",
    "lattice = swarm_lab.LatticeView(side=30, controls=[])\nlattice",
    "import holoviews as hv\nrace.plot() * hv.HLine(0.5)",
    "",
]


def stands_still(student, view):
    """Whether a view takes no step in the time that many frames would need."""
    before = student.ask(f"{view}.time")
    student.page.wait_for_timeout(700)
    return student.ask(f"{view}.time") == before


def pictures(cell):
    return [
        out.data["image/png"]
        for out in cell.get("outputs", ())
        if "image/png" in out.get("data", ())
    ]


def complaints(cell):
    outputs = cell.get("outputs", ())
    return [o.get("ename") or o.text for o in outputs if "ename" in o or o.get("name") == "stderr"]


def best_line(picture):
    """How high the best site's colour reaches in a picture of the race, from 0 to 1."""
    pixels = np.array(Image.open(io.BytesIO(base64.b64decode(picture))).convert("RGB"), int)
    plot = pixels[:, : pixels.shape[1] * 3 // 4]  # Without the legend.
    blue = np.abs(plot - list(bytes.fromhex(COLOURS[5][1:]))).max(axis=2) < 20
    return 1 - blue.any(axis=1).argmax() / len(plot)


def work_through(student, path):
    """Shift+Enter from top to bottom, with nothing filled in."""
    student.open(path.name)
    cells, views = nbformat.read(path, as_version=4).cells, 0
    for index, source in enumerate(cells[:-1]):
        shows_view = student.shift_enter(index)
        cell, where = student.cell(index), f"{path.name}: {source.source[:200]}"
        if source.source.startswith("<details>"):
            expect(cell.locator("summary"), where).to_be_visible()
            expect(cell.locator("details > :not(summary):visible"), where).to_have_count(0)
        elif source.get("attachments"):
            expect(cell.locator("img"), where).to_have_js_property("naturalWidth", 1410)
        elif shows_view:
            view, views = cell.locator(".swarm-lab-view"), views + 1
            expect(view.locator(".plot").last, where).to_be_visible()
            expect(view.locator("[aria-busy=true]"), where).to_have_count(0)
            parts = view.locator(":is(.plot, button, input, select):visible")
            assert student.stays_out_of_sight(parts) == [], where
            expect(cell.locator(".jp-RenderedImage img"), where).to_be_hidden()
    expect(student.notebook.locator("mjx-merror")).to_have_count(0)
    prose = student.notebook.locator(".jp-MarkdownOutput")
    assert "$" not in "".join(prose.all_text_contents()), path.name

    student.command("docmanager:save")
    saved = nbformat.read(path, as_version=4).cells
    assert path.stat().st_size < 4e6
    live = [
        cell for cell in saved if any(LIVE in o.get("data", ()) for o in cell.get("outputs", ()))
    ]
    assert views and [len(pictures(cell)) for cell in live[1:]] == [1] * views
    for cell in saved:
        assert complaints(cell) == ["NotYet"] * cell.source.startswith("check("), cell.source


def play(student):
    """Controls work, and Jupyter's keys still do."""
    visitor, page = student.visitor, student.page
    slider = student.go_to(1).get_by_role("slider", name="λ")
    before = visitor.until(lambda: visitor.plotted("trajectories"))
    slider.click()
    for layer in ("theory", "simulation"):
        visitor.until(lambda layer=layer: visitor.plotted("trajectories")[layer] != before[layer])
    assert student.ask("race.lam") != "0.9"
    page.evaluate(_BE_BUSY)
    slider.press("ArrowLeft")
    expect(warning := student.cell(1).get_by_role("alert")).to_contain_text("Python is busy.")
    student.command("notebook:interrupt-kernel")
    expect(warning).to_have_count(0)
    student.ask("globals().update(old_race=race)")
    page.keyboard.press("Shift+Enter")
    visitor.until(lambda: student.ask("race is old_race") == "False")
    visitor.until(lambda: student.ask("old_race.stage.model.active") == "False")

    cell = student.go_to(2)
    start, pause = (cell.get_by_role("button", name=name, exact=True) for name in ("Play", "Pause"))

    def plays():
        before = visitor.plotted("lattice")["cells"]
        start.click()
        visitor.until(lambda: visitor.plotted("lattice")["cells"] != before)

    # Running the cell again in mid-play stops the old lattice, and the new one works.
    plays()
    student.ask("globals().update(old_lattice=lattice)")
    student.command("notebook:run-cell")
    expect(cell.locator('[data-key="time"]')).to_have_text("Step 0")
    plays()
    assert stands_still(student, "old_lattice") and not stands_still(student, "lattice")
    pause.click()
    visitor.until(lambda: stands_still(student, "lattice"))


def hand_in(student, path):
    """Move a slider and save. Returns the pictures from before and after."""
    student.command("docmanager:save")
    (first,) = pictures(nbformat.read(path, as_version=4).cells[1])
    cell = student.go_to(1)
    cell.get_by_role("slider", name="λ").fill("0.1")
    expect(cell.locator(".swarm-lab-settings")).to_contain_text("λ = 0.1,")
    step = int(student.ask("lattice.time"))
    expect(student.cell(2).locator(".swarm-lab-settings")).to_contain_text(f"at step {step:,}.")
    address, query = cell.get_by_role("link").get_attribute("href").split("?")
    settings, notices = read_link(pair.split("=") for pair in query.split("&"))
    assert (address, settings.lam, notices) == (f"http://localhost:{DEFAULT_PORT}/", 0.1, [])

    student.command("docmanager:save")
    (moved,) = pictures(nbformat.read(path, as_version=4).cells[1])
    assert best_line(moved) < best_line(first) - 0.2  # It ends near 30%, and no longer near 90%.
    return moved


def shows_only_the_picture(cell, picture):
    expect(cell.locator(".jp-RenderedImage img")).to_be_visible()
    source = cell.locator(".jp-RenderedImage img").get_attribute("src")
    assert base64.b64decode(source.split(",")[1]) == base64.b64decode(picture)
    expect(cell.get_by_text("λ = 0.1,")).to_be_visible()
    expect(cell.get_by_role("slider")).to_have_count(0)


@pytest.fixture
def folder(tmp_path):
    copy_lessons(tmp_path / "course")
    return tmp_path / "course"


@pytest.fixture
def student(browser, visitor, folder, tmp_path):
    with rig.jupyterlab(folder, tmp_path / "jupyter") as server:
        student = Student(visitor(width=1366, height=768), server.url)
        yield student
        student.page.close()
    # JupyterLab lets the browser try an `attachment:` address before it puts the picture there.
    faults = student.visitor.faults
    # It also logs the closing of a cleared output's comms, which it has already forgotten.
    harmless = re.compile("ERR_UNKNOWN_URL_SCHEME|^Comm not found")
    faults[:] = [fault for fault in faults if not harmless.search(fault)]


def test_every_lesson_with_shift_enter(student, folder):
    lessons = sorted(folder.glob("*.ipynb"))
    assert len(lessons) >= 10
    for path in lessons:
        work_through(student, path)


@pytest.mark.filterwarnings("ignore:Your element with mimetype")  # Panel's empty place for errors.
def test_views_are_live_and_then_handed_in(student, folder):
    """One long story, because a JupyterLab and its kernel are dear."""
    check_own_notebook(student, folder)
    check_inline(student, folder)
    path, page = folder / "work.ipynb", student.page
    write_notebook(path, WORK)
    student.open(path.name)
    for index in range(len(WORK) - 1):
        student.shift_enter(index)
    expect(student.cell(3).locator("canvas").first).to_be_visible()
    student.ask("swarm_lab.runtime.warmup.warm_up().result()")  # A first compilation is long.
    play(student)
    moved = hand_in(student, path)
    saved = nbformat.read(path, as_version=4)
    assert [len(pictures(cell)) for cell in saved.cells] == [0, 1, 1, 1, 0]

    # A view that is playing when the kernel restarts says so, and its advice works.
    cell = student.go_to(2)
    cell.get_by_role("button", name="Play", exact=True).click()
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(cell.get_by_role("status")).to_contain_text(re.compile("restarted.*Run All Above"))
    expect(cell.locator(".jp-RenderedImage img")).to_be_visible()
    student.command("notebook:run-all-above")
    student.go_to(2)
    student.shift_enter(2)
    cell.get_by_role("button", name="Play", exact=True).click()
    expect(cell.locator('[data-key="time"]')).not_to_have_text("Step 0")

    # So does one whose kernel merely falls silent.
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    expect(cell.get_by_text("Run All Above").locator("visible=true")).to_be_visible()

    # The teacher's Jupyter has not signed the file that she mails.
    exported = HTMLExporter(require_js_url="", mathjax_url="").from_notebook_node(saved)[0]
    saved.cells[0].outputs = []
    nbformat.write(saved, folder / "mailed.ipynb")
    assert (folder / "mailed.ipynb").stat().st_size < 1e6
    student.open("mailed.ipynb", kernel=False)
    assert not page.evaluate("jupyterapp.shell.currentWidget.model.cells.get(1).trusted")
    shows_only_the_picture(student.go_to(1), moved)

    # Her own saved file is trusted, and shows the last state too.
    student.open(path.name, kernel=False)
    shows_only_the_picture(student.go_to(1), moved)
    expect(student.cell(1).get_by_role("status")).to_contain_text("saved picture")

    (folder / "work.html").write_text(exported, encoding="utf-8")
    page.goto((folder / "work.html").as_uri())
    shows_only_the_picture(page.locator(".jp-Cell").nth(1), moved)
