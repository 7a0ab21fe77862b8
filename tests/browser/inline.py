"""The whole dashboard, and a talk, in cells of JupyterLab beside the file browser."""

from pathlib import Path

import nbformat
from bs4 import BeautifulSoup
from nbconvert import HTMLExporter
from playwright.sync_api import expect

from browser.lab import write_notebook
from swarm_lab.charts.theme import THEMES

CELLS = [
    "import swarm_lab\nswarm_lab.extension()",
    "own = {f'My experiment {i}': lambda swarm, i=i: f'Result {i}' for i in range(3)}\n"
    "board = swarm_lab.Dashboard(runs=1, side=20, extra=own)\nboard",
    "swarm_lab.Talk('talk.md')",
    "",
]


def check_inline(student, folder):
    page, guest = student.page, student.visitor
    write_notebook(folder / "inline.ipynb", CELLS)
    student.open("inline.ipynb")
    page.evaluate(Path(__file__).with_name("audit.js").read_text(encoding="utf-8"))
    for index in range(2):
        student.shift_enter(index)
    expect(page.locator(".jp-FileBrowser")).to_be_visible()
    board = student.go_to(1).locator(".dashboard")
    plots = board.locator(".bk-Figure:visible")
    expect(plots).to_have_count(4)
    guest.settle()
    assert not guest.layout_faults(board)
    assert min(plot.bounding_box()["width"] for plot in plots.all()[:3]) > 380

    # The teacher's tabs leave the bar on one line, and can be reached.
    assert board.locator(".bar").bounding_box()["height"] < 50
    guest.show("my_experiment_2")
    expect(board.get_by_text("Result 2")).to_be_visible()
    guest.show("decision")

    guest.button("Present: The long run").click()
    expect(plots).to_have_count(1)
    board.get_by_role("slider", name="λ").press("PageDown")
    page.keyboard.press("Escape")
    expect(plots).to_have_count(4)
    assert student.ask("board.present, board.lam") == "('', 0.8)"

    for theme in ("dark", "light"):
        page.evaluate(
            "(theme) => { jupyterapp.commands.execute('apputils:change-theme', {theme}) }",
            f"JupyterLab {theme.title()}",
        )
        colour = ", ".join(map(str, bytes.fromhex(THEMES[theme].page[1:])))
        expect(board).to_have_css("background-color", f"rgb({colour})")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    expect(board.get_by_role("combobox", name="Extra")).to_be_visible()
    _check_talk(student, folder)


def _check_talk(student, folder):
    (folder / "talk.md").write_text("## One\n## Two\n## Three")
    cell = student.go_to(2)
    cell.locator(".jp-InputPrompt").click()
    student.shift_enter(2)
    heading = cell.locator(".slide.current h1")
    heading.click()
    student.page.keyboard.press("ArrowDown")
    expect(heading).to_have_text("Two")
    cell.get_by_role("button", name="Next slide").click()
    expect(heading).to_have_text("Three")
    student.page.keyboard.press("PageUp")
    expect(heading).to_have_text("Two")
    expect(cell.get_by_text("with these slides")).to_be_hidden()

    student.command("docmanager:save")
    saved = nbformat.read(folder / "inline.ipynb", as_version=4)
    del saved.cells[:2]
    exported = HTMLExporter(sanitize_html=True).from_notebook_node(saved)[0]
    words = BeautifulSoup(exported, "html.parser").select_one(".jp-OutputArea").get_text(" ")
    assert " ".join(words.split()) == "A talk, with these slides: One Two Three"
