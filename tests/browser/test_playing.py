"""The browser plays frames by itself, and Pause or a slider acts on the one that is on screen."""

import re

import numpy as np
import pytest

import swarm_lab
from browser.test_takeaway import choose

#: Acts between two frames, and returns the cells that are on screen at that moment.
_AT_ONCE = """(control, value) => {
  const cells = [...figureNamed("lattice").renderers[0].data_source.data.image[0]]
  if (value === null) control.click()
  else Object.assign(control, {value}).dispatchEvent(new Event("input"))
  return cells
}"""
_FRAMES = """async () => {
  const source = figureNamed("lattice").renderers[0].data_source, seen = new Set()
  const hear = directLine.hear
  let messages = 0
  directLine.hear = (text) => hear(text, void messages++)
  while (messages < 12) {
    await new Promise(requestAnimationFrame)
    seen.add(source.data.image[0].join(""))
  }
  return seen.size / messages
}"""
SETTINGS = {"side": 21, "start": "random", "lam": 0.2}


def cells(view):
    return view.table()["site"].tolist()


def playing(visit):
    guest = visit("present=lattice&" + "&".join(f"{k}={v}" for k, v in SETTINGS.items()))
    guest.button("Play").click()
    guest.until(lambda: guest.step() > 400)
    return guest


def test_pause_and_a_slider_act_on_the_frame_that_is_shown(visit):
    guest, plain = playing(visit), swarm_lab.LatticeView(**SETTINGS)
    assert guest.page.evaluate(_FRAMES) > 1.5, "a message must bring several frames"
    seen = guest.button("Pause").evaluate(_AT_ONCE, None)
    guest.settle()
    plain.advance(guest.step())
    assert np.ravel(guest.plotted("lattice")["cells"]["image"]).tolist() == seen == cells(plain)

    guest.button("Play").click()
    guest.until(lambda: guest.step() > plain.time + 100)
    seen = guest.page.locator("#input-lam").evaluate(_AT_ONCE, 0.9)
    guest.settle()
    moved = guest.step()
    guest.until(lambda: guest.step() > moved + 100)
    guest.button("Pause").click()
    guest.settle()
    choose(guest, "Bees on a lattice", "Copy as Python")
    steps = re.search(r"advance\((\d+)\)", guest.page.locator("dialog textarea").input_value())[1]
    plain.advance(int(steps) - plain.time)
    assert cells(plain) == seen


@pytest.mark.parametrize("query", ["view=space&space_side=10", "view=networks&nodes=20"])
def test_no_frame_is_left_on_screen_after_a_reset(visit, query):
    guest, plot = visit(query), "agents" if "space" in query else "network"
    first = guest.plotted(plot)
    guest.button("Play").click()
    guest.until(lambda: guest.step() > 100)
    assert guest.plotted(plot) != first
    for name in "Pause", "Reset":
        guest.button(name).click()
    guest.until(lambda: guest.step() == 0)
    assert guest.plotted(plot) == first
