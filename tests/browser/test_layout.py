"""Every tab on every screen, for the eye and for a screen reader."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from swarm_lab.state.tabs import TABS

SCREENS = [(390, 844), (911, 430), (1920, 1080), (1366, 768), (1024, 768)]
LIGHT_WORK = "runs=3&side=40&space_side=30"


def axe_findings(guest):
    if not guest.page.evaluate("Boolean(window.axe)"):
        guest.page.evaluate(Axe().axe_script)
    run = "axe.run({resultTypes: ['violations']}).then((found) => found.violations)"
    found = guest.page.evaluate(run)
    return [f"{rule['id']}: {node['html'][:120]}" for rule in found for node in rule["nodes"]]


@pytest.mark.thorough
def test_every_tab_is_legible_on_every_screen_and_accessible_in_both_themes(server, visitor):
    """One page serves for all of it, because opening a tab costs more than checking it."""
    guest, faults = visitor(), []
    guest.watch_texts()
    page = guest.open(f"{server.url}?{LIGHT_WORK}").page
    expect(page.get_by_role("main")).to_have_count(1)
    theme = "light"
    for tab, plots in TABS.items():
        guest.show(tab)
        expect(page.locator(".card:visible")).to_have_count(len(plots))
        guest.settle()
        for width, height in SCREENS:
            page.set_viewport_size({"width": width, "height": height})
            faults += [f"{tab} at {width} px: {fault}" for fault in guest.layout_faults()]
        faults += [f"{tab}, {theme}: {finding}" for finding in axe_findings(guest)]

        pictures = page.get_by_role("main").get_by_role("img")
        charts = len({*plots} - {"sheet"})  # That is a table with menus.
        expect(pictures).to_have_count(charts)
        for picture in pictures.all():
            assert len(picture.get_attribute("aria-label").split()) >= 6, tab

        theme = "dark" if theme == "light" else "light"
        guest.button(f"Switch to the {theme} theme").click()
        for handle in page.locator(".foldout:not([open]) summary:visible").all()[::-1]:
            handle.click()
        for part in ("shows", "experiment", "equation"):
            expect(guest.item(part)).to_have_count(charts)
        guest.settle()
        faults += [f"{tab}, unfolded: {fault}" for fault in guest.layout_faults()]
        faults += [f"{tab}, unfolded, {theme}: {finding}" for finding in axe_findings(guest)]
        for handle in page.locator(".foldout[open] summary:visible").all()[::-1]:
            handle.click()
    assert not faults, "\n".join(faults)

    tabs = page.get_by_role("tab")
    expect(tabs).to_have_count(len(TABS))
    assert len({tab.bounding_box()["y"] for tab in tabs.all()}) == 1

    # The checks themselves can fail.
    guest.item("headline").evaluate("e => e.style = 'overflow: hidden; height: 6px; min-height: 0'")
    page.locator(".plot:visible").first.evaluate("e => e.style.scale = '1 0.3'")
    guest.item("credit").evaluate("e => e.style.cssText = 'line-height: 2px'")
    spoilt = " ".join(page.evaluate("audit()")["faults"])
    assert all(sign in spoilt for sign in ("is cut", "lies on", "px high")), spoilt
    page.get_by_role("main").evaluate("e => e.removeAttribute('role')")
    assert any(finding.startswith("landmark-one-main") for finding in axe_findings(guest))


def test_a_newcomer_is_told_what_she_sees(visit):
    guest = visit("runs=1&lam=0.65&qualities=2,4.5,8", reduced_motion="reduce")
    page = guest.page
    expect(guest.item("colours")).to_contain_text(
        re.compile("Site 1 quality 2.*Site 2 quality 4.5.*Site 3 ★ quality 8")
    )
    expect(guest.item("credit")).to_contain_text("Galla")
    page.get_by_label("About: The race over time").click()
    equation = guest.item("equation")
    expect(equation.locator("math mn", has_text="0.65").first).to_be_visible()
    guest.set("lam", 0.42)
    expect(equation).to_contain_text("0.42")
    expect(equation).not_to_contain_text("0.65")

    guest.show("phase")
    expect(guest.item("mu")).to_be_visible()
    for unused in ("n", "runs", "reseed"):
        expect(guest.item(unused)).to_have_count(0)
    guest.show("decision")
    expect(guest.item("n")).to_be_visible()

    guest.button("New here? See how it works").click()
    expect(page.get_by_role("tab", selected=True)).to_have_text("How it works")
    guest.settle()
    expect(guest.button("Pause")).to_have_count(0)  # Nothing moves until she asks.
    bar = page.locator("progress").first
    assert bar.evaluate("e => getComputedStyle(e).animationName") == "none"
