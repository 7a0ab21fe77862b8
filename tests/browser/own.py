"""A teacher's own notebook in JupyterLab. It needs a kernel that has shown no view yet."""

import re

import nbformat
from bs4 import BeautifulSoup
from nbconvert import HTMLExporter
from playwright.sync_api import expect

from browser.lab import write_notebook

CELLS = [
    "import holoviews as hv, panel as pn, swarm_lab\n"
    "hv.extension('matplotlib', inline=True, logo=False)",
    "swarm_lab.explore(lambda swarm: hv.Curve([0, swarm.lam]) * hv.Bars([swarm.lam]))",
    "hv.Curve([1, 2])",
    "race = swarm_lab.Trajectories(runs=1, horizon=100)\nrace.plot()",
    "pn.Column(race, pn.widgets.Button(name='Below'))",
    "pn.Tabs(swarm_lab.Trajectories(runs=1, horizon=100), pn.Spacer())",
    "",
]
_HEIGHTS = """() => [...Bokeh.index.all_views()].filter((view) => view.model.name === "result")
  .flatMap((view) => view.model.renderers.map((each) => [...each.data_source.data.y].at(-1)))"""


def check_own_notebook(student, folder):
    path = folder / "own.ipynb"
    write_notebook(path, CELLS)
    student.open(path.name)
    shows_view = [student.shift_enter(index) for index in range(len(CELLS) - 1)]
    # Her own plot is still Matplotlib's, and ours is shown beside it.
    assert shows_view == [False, True, False, True, True, True]
    assert student.ask("hv.Store.current_backend") == "'matplotlib'"
    expect(student.go_to(2).locator("img")).to_have_count(1)
    expect(student.go_to(3).locator("canvas").first).to_be_visible()
    _check_layouts(student)
    _check_drags(student, path)
    _check_exports(nbformat.read(path, as_version=4))
    _check_lost_scripts(student, path)


def _check_layouts(student):
    for index in (4, 5):
        cell = student.go_to(index)
        expect(cell.locator(".bk-Figure")).to_be_visible()
        plot, room = (cell.locator(s).bounding_box() for s in (".bk-Figure", ".swarm-lab-view"))
        assert plot["width"] > 0.9 * room["width"] and plot["height"] > 150
        for start, length in (("x", "width"), ("y", "height")):
            assert plot[start] + plot[length] <= room[start] + room[length]
        if index == 4:
            below = cell.get_by_role("button", name="Below", exact=True).bounding_box()
            assert below["y"] >= plot["y"] + plot["height"]


def _check_drags(student, path):
    page, until, cell = student.page, student.visitor.until, student.go_to(1)
    slider, box = cell.get_by_role("slider", name="λ"), cell.get_by_role("textbox", name="λ")
    for start, end in ((0.8, 0.1), (0.1, 0.9), (0.9, 0.3)):
        student.drag(slider, start, end)
    page.keyboard.press("Control+s")
    lam = float(slider.input_value())
    until(lambda: page.evaluate(_HEIGHTS) == [lam, lam])
    until(lambda: f"λ = {lam}," in path.read_text(encoding="utf-8"))
    expect(cell.get_by_text(re.compile("Traceback|not answering"))).to_have_count(0)

    box.fill("0.55")
    box.press("Enter")
    until(lambda: page.evaluate(_HEIGHTS) == [0.55, 0.55])
    expect(box).to_be_focused()
    expect(cell.locator(".swarm-lab-settings")).to_contain_text("λ = 0.55,")
    assert "λ = 0.55," not in path.read_text(encoding="utf-8")  # She has not asked for that.


def _check_exports(saved):
    del saved.cells[0:3:2]  # Their outputs are HoloViews's own.
    exported = HTMLExporter(sanitize_html=True).from_notebook_node(saved)[0]
    body = BeautifulSoup(exported, "html.parser").body
    words = "".join(output.get_text() for output in body.select(".jp-OutputArea"))
    assert "Settings: λ" in words and "<" not in words and len(words) < 1000
    assert len(body.select(".jp-RenderedImage img")) == 4
    caption = saved.cells[0].outputs[-1].data["text/latex"]
    assert rf"\catcode{ord('λ')}=13" in caption and "Settings: λ" in caption


def _check_lost_scripts(student, path):
    """She clears the output that holds the scripts, and reloads. Each piece of advice works."""
    for index in (0, 1):
        student.go_to(index)
        student.command("notebook:clear-cell-output")
    student.command("docmanager:save")
    student.reload()
    student.open(path.name)
    cell = student.go_to(4)
    student.shift_enter(4)
    expect(cell.get_by_role("status")).to_contain_text("run swarm_lab.extension()")
    expect(cell.locator(".jp-RenderedImage img")).to_be_visible()

    student.go_to(1)  # The view that first brought the scripts brings them again.
    student.shift_enter(1)
    expect(student.go_to(4).locator(".bk-Figure")).to_be_attached()
    student.shift_enter(4)
    expect(cell.locator(".bk-Figure")).to_be_visible()
    assert cell.get_by_role("link").get_attribute("href").startswith("http://localhost:")
