"""A student at a real JupyterLab."""

import nbformat
from nbformat.v4 import new_code_cell, new_notebook


def write_notebook(path, sources):
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=list(map(new_code_cell, sources)), metadata=metadata), path)


class Student:
    """Her notebooks share one kernel, because the imports take longer than most lessons."""

    def __init__(self, visitor, url):
        self.visitor, self.page, self._kernel = visitor, visitor.page, None
        self.page.goto(url)
        self.page.locator(".jp-Launcher").wait_for()
        self.notebook = self.page.locator(".jp-NotebookPanel:visible")

    def open(self, name, kernel=True):
        """Close what is open, unsaved, and open a notebook."""
        self._kernel = self.page.evaluate(
            """async ([path, id, wanted]) => {
              for (const old of [...jupyterapp.shell.widgets("main")]) old.context && old.dispose()
              const panel = await jupyterapp.commands.execute("docmanager:open", {
                path, kernel: wanted ? (id ? {id} : {name: "python3"}) : undefined,
                kernelPreference: wanted ? undefined : {shouldStart: false, canStart: false},
              })
              await panel.context.ready
              if (!wanted) return id
              await panel.sessionContext.ready
              await panel.sessionContext.session.kernel.info
              panel.content.activeCellIndex = 0
              return panel.sessionContext.session.kernel.id
            }""",
            [name, self._kernel, kernel],
        )

    def command(self, name):
        """Do what an entry of JupyterLab's menus does, and wait for it."""
        self.page.evaluate("async (name) => { await jupyterapp.commands.execute(name) }", name)

    def ask(self, expression):
        """The value of a Python expression in the kernel, as text, once earlier cells have run."""
        reply = self.page.evaluate(
            """async (answer) => {
              const {kernel} = jupyterapp.shell.currentWidget.sessionContext.session
              const request = {code: "", silent: true, user_expressions: {answer}}
              return (await kernel.requestExecute(request).done).content.user_expressions.answer
            }""",
            expression,
        )
        assert reply["status"] == "ok", reply
        return reply["data"]["text/plain"]

    def cell(self, index):
        return self.notebook.locator(f'.jp-Cell[data-windowed-list-index="{index}"]')

    def go_to(self, index):
        self.page.evaluate(
            """async (index) => {
              const {content} = jupyterapp.shell.currentWidget
              content.activeCellIndex = index
              await content.scrollToItem(index, "start")
            }""",
            index,
        )
        return self.cell(index)

    def shift_enter(self, index):
        """Run the active cell, which is `index`, and wait for it. True if it shows a view."""
        self.page.keyboard.press("Shift+Enter")
        found = self.page.wait_for_function(
            """(index) => {
              const {activeCellIndex, widgets} = jupyterapp.shell.currentWidget.content
              const {model, node} = widgets[index]
              const done = activeCellIndex === index + 1 && model.executionState !== "running"
              return done && [Boolean(node.querySelector(".swarm-lab-view"))]
            }""",
            arg=index,
            polling=20,
        )
        return found.json_value()[0]

    def drag(self, slider, start, end):
        """With the mouse, from one fraction of the slider's length to another."""
        slider.scroll_into_view_if_needed()
        box, mouse = slider.bounding_box(), self.page.mouse
        for step in range(16):
            along = start + (end - start) * step / 15
            mouse.move(box["x"] + along * box["width"], box["y"] + box["height"] / 2)
            if not step:
                mouse.down()
            self.page.wait_for_timeout(30)
        mouse.up()

    def reload(self):
        self.page.reload()
        self.page.wait_for_function("window.jupyterapp?.restored.then(() => true)")

    def stays_out_of_sight(self, parts):
        """Those of the elements that the notebook does not show whole, even after a while."""
        for _ in range(50):
            if not (missing := self._out_of_sight(parts)):
                break
            self.page.wait_for_timeout(100)
        return missing

    def _out_of_sight(self, parts):
        window = self.notebook.locator(".jp-WindowedPanel-outer").bounding_box()
        return parts.evaluate_all(
            """(parts, {y, height}) => parts.flatMap((part) => {
              const {top, bottom} = part.getBoundingClientRect()
              const seen = bottom > top && top >= y - 1 && bottom <= y + height + 1
              return seen ? [] : [`${part.ariaLabel ?? part.className}: ${top} to ${bottom}`]
            })""",
            window,
        )
