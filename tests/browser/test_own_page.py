"""A teacher's own file under `panel serve`, with every private part of Bokeh and Panel off."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks import rig
from test_docs import python_blocks

#: After the manual's examples: a function that fails, and one that sets λ from a thread.
MORE = """


def fragile(swarm):
    assert swarm.mu < 0.5, "<b>too blind</b>"
    return sc.simulate(swarm, 100, seed=1)

def from_a_thread(swarm, press=False):
    if not press:
        return "Waiting"
    dashboard.change(view="decision", lam=0.31, runs=250, horizon=20_000, update="sequential")
    waiting = dashboard["trajectories"].stage.model.progress is not None
    print("returned before the simulation:", waiting, flush=True)
    return "Done"

extra = {"Lead": view, "Fragile": fragile, "Thread": swarm_lab.explore(from_a_thread, press=False)}
dashboard = swarm_lab.Dashboard(extra=extra, side=20)
dashboard.servable()
"""


@pytest.fixture(scope="module", params=["", "1"], ids=["private", "public"])
def own_server(request, browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    script = folder / "mine.py"
    script.write_text("\n".join([*python_blocks("docs/own-views.md")[:2], MORE]), "utf-8")
    env = {"SWARM_LAB_PUBLIC_API": request.param}
    options = ["--dev"] * bool(request.param)  # It makes and ends a session before it serves.
    with rig.panel_serve(folder / "log", *options, app=str(script), env=env) as server:
        yield server, bool(request.param)


@pytest.mark.thorough
def test_her_tabs_and_ours_work(own_server, visitor, tmp_path):
    server, public = own_server
    v = visitor().open(f"{server.url}?view=phase&runs=2")
    v.show("fragile")
    curve = v.until(lambda: v.plotted("result"))
    v.set("mu", 0.9)
    expect(v.item("note")).to_contain_text("AssertionError: <b>too blind</b> (in fragile, line")
    assert v.plotted("result") == curve
    v.set("mu", 0.2)
    v.until(lambda: v.plotted("result") != curve)
    expect(v.item("note")).to_have_count(0)

    v.show("lead")
    v.set("own_steps", 200)
    v.button("Switch to the dark theme").click()
    v.button("Present: Lead").click()
    v.until(lambda: "present=lead" in v.page.url)
    for entry in ("Data as CSV", "Picture as PNG"):
        v.button("Take away: Lead").click()
        with v.page.expect_download() as download:
            v.button(entry).click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
    table = pd.read_csv(tmp_path / "swarm-lab-result.csv")
    assert (table.Step.max(), table.setting_steps[0], table.setting_mu[0]) == (200, 200, 0.2)
    assert (tmp_path / "swarm-lab-result.png").read_bytes().startswith(b"\x89PNG")
    v.button("Leave presenter mode").click()
    expect(v.button("Copy link")).to_be_visible()

    v.show("decision")
    before = v.until(lambda: (v.plotted("trajectories") or {}).get("simulation", {}).get("y"))
    v.set("lam", 0.1)
    v.until(lambda: v.plotted("trajectories")["simulation"]["y"] not in (before, []))
    v.button("Play").click()
    v.until(lambda: v.step() > 20)

    v.show("thread")
    v.set("own_press", "1")
    expect(v.item("lam").locator("input[type=text]")).to_have_value("0.31")
    v.until(lambda: "returned before the simulation: True" in server.log.read_text())
    notices = [line for line in server.log.read_text().splitlines() if "public API" in line]
    off = sorted(re.findall(r"public API for (\w+)", "\n".join(notices)))
    assert len(off) == len(set(off))  # One line for each.
    assert {"the", "Param", "sockets"} <= set(off) if public else not off
    notices += [line for line in server.complaints() if "depends on the watchfiles" in line]
    assert not set(server.complaints()) - set(notices), server.log.read_text()[-3000:]


WATCHING = """
import panel as pn, swarm_lab

def watcher(event):
    raise KeyError(f"asked for {pn.state.session_args['runs']}")

dashboard = swarm_lab.Dashboard(view="phase")
dashboard.param.watch(watcher, "mu")
dashboard.servable()
"""


@pytest.mark.thorough
def test_her_watcher_knows_the_visitor_and_cannot_cut_her_off(browser, visitor, tmp_path):
    (script := tmp_path / "watching.py").write_text(WATCHING)
    with rig.panel_serve(tmp_path / "log", app=str(script)) as server:
        v = visitor().open(f"{server.url}?runs=7")
        v.set("mu", 0.5)
        v.until(lambda: "KeyError: \"asked for [b'7']" in server.log.read_text())
        v.set("lam", 0.25)
        v.until(lambda: "lam=0.25" in v.page.url)
        assert server.log.read_text().count("WebSocket connection opened") == 1
