"""Someone at a browser that can reach nothing but this machine."""

import time
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from benchmarks import rig

PATIENCE_MS = 60_000  # Enough for the compiler on a busy machine.
expect.set_options(timeout=PATIENCE_MS)

_PLOTTED = """(name) => {
  const plain = (v) => typeof v === "object" && v?.length !== undefined ? Array.from(v, plain)
    : Number.isNaN(v) ? null : v
  const figure = figureNamed(name)
  return figure && JSON.parse(JSON.stringify(Object.fromEntries(figure.renderers.map(
    (r, at) => [r.name ?? at,
      Object.fromEntries(Object.entries(r.data_source.data).map(([k, v]) => [k, plain(v)]))]))))
}"""


class Visitor:
    """`faults` collects console errors, exceptions and attempts to reach another host."""

    def __init__(self, browser, width=1366, height=768, **options):
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.add_init_script(rig.FIGURE_NAMED)
        self.context.route(self._is_outside, self._block)
        self.page, self.faults = self.context.new_page(), []
        self.page.on("pageerror", lambda error: self.faults.append(f"{error}\n{error.stack}"))
        self.page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))

    @staticmethod
    def _is_outside(url):
        parts = urlsplit(url)
        return parts.scheme.startswith("http") and parts.hostname not in ("localhost", "127.0.0.1")

    def _block(self, route):
        self.faults.append(f"outside request: {route.request.url}")
        route.abort()

    def watch_texts(self):
        """Have the pages that are opened from now on offer `audit()`; see `audit.js`."""
        self.context.add_init_script(path=Path(__file__).with_name("audit.js"))

    def layout_faults(self, part=None):
        """What is cut, overlaps or is squashed, once the plots have had time to follow a change."""
        painted = (
            "await new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(go)))"
        )
        for _ in range(25):
            found = (part or self.page.locator("body")).evaluate(
                f"async (part) => {{ {painted}; {painted}; return audit(part) }}"
            )
            if not found["faults"]:
                break
            self.page.wait_for_timeout(100)
        return found["faults"]

    def open(self, url):
        self.page.goto(url)
        expect(self.item("headline")).to_be_visible()
        self.settle()
        return self

    def settle(self):
        """Wait until every control has been answered and nothing is being computed."""
        busy = self.page.locator("[aria-busy=true], progress:visible")
        while True:
            expect(busy).to_have_count(0)
            self.page.wait_for_timeout(150)
            if not busy.count():
                return

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not (result := condition()):
            assert time.monotonic() < deadline, "the page never got there"
            self.page.wait_for_timeout(50)
        return result

    def item(self, key):
        """A visible control or text, by its key."""
        return self.page.locator(f'[data-key="{key}"]:visible')

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def control(self, key):
        """A setting's box or menu, which is unfolded if need be."""
        if self.page.locator(f'details:not([open]) + * > [data-key="{key}"]').count():
            self.item("rare").locator("summary").click()
        return self.item(key).locator("input[type=text], select")

    def value(self, key):
        return self.control(key).input_value()

    def set(self, key, value):
        """Choose from a menu, or type into a box and press Enter."""
        control = self.control(key)
        if control.evaluate("e => e.tagName") == "SELECT":
            control.select_option(value)
        else:
            control.fill(str(value))
            control.press("Enter")

    def show(self, tab):
        """Open a tab: by its button or, where the bar has folded it away, from a menu."""
        button = self.page.locator(f'[role=tab][value="{tab}"]')
        if button.is_visible():
            button.click()
        else:
            self.page.locator(f'.tabs select:visible:has([value="{tab}"])').select_option(tab)

    def plotted(self, plot):
        """What the browser's copy of a plot holds: {layer: {column: values}}."""
        return self.page.evaluate(_PLOTTED, plot)

    def step(self):
        return int(self.item("time").inner_text().split()[1].replace(",", ""))
