"""After a lost connection an animation comes back where it was."""

from playwright.sync_api import expect

_LOSE = """() => {
  window.firstPage = true
  dispatchEvent(new Event("swarm-lab-silence"))
}"""


def lose_connection(guest):
    # Not any navigation: the page rewrites its address, which is one, before it reloads.
    with guest.page.expect_event("domcontentloaded"):
        guest.page.evaluate(_LOSE)
    expect(guest.item("headline")).to_be_visible()
    assert not guest.page.evaluate("window.firstPage")


def test_a_steered_run_comes_back_to_the_bee_and_its_link_still_means_the_start(visit):
    guest = visit("present=lattice&side=20&start=random")
    guest.button("Play").click()
    guest.until(lambda: guest.step() > 320)
    guest.set("lam", 0.3)
    guest.settle()
    steered = guest.step()
    guest.until(lambda: guest.step() > steered + 20)
    guest.button("Pause").click()
    guest.settle()
    guest.page.wait_for_timeout(700)  # For a frame that was being computed.
    step, cells = guest.step(), guest.plotted("lattice")["cells"]

    lose_connection(guest)
    guest.until(lambda: guest.step() == step)
    assert guest.plotted("lattice")["cells"] == cells and guest.value("lam") == "0.3"

    guest.button("Play").click()
    guest.until(lambda: guest.step() > step + 400)
    lose_connection(guest)
    expect(guest.button("Pause")).to_be_visible()
    guest.until(lambda: guest.step() > step + 400)

    guest.open(guest.page.url + "&seed=1")
    assert guest.step() == 300 and guest.button("Play").is_visible()
