"""Links and exports."""

import io

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

#: What a browser does over plain http on a classroom network.
PLAIN_HTTP = """
Object.defineProperty(navigator, "clipboard", {value: undefined})
addEventListener("copy", (event) => { window.copied = event.clipboardData.getData("text/plain") })
"""


def choose(guest, title, entry):
    guest.button(f"Take away: {title}").click()
    guest.button(entry).click()


def download(guest, title, entry):
    with guest.page.expect_download() as saved:
        choose(guest, title, entry)
    return io.BytesIO(saved.value.path().read_bytes())


def snippet_data(guest, title):
    choose(guest, title, "Copy as Python")
    code = guest.page.locator("dialog textarea").input_value()
    guest.button("Close").click()
    exec(code, names := {})
    return names["data"]


def assert_snippet_gives_the_csv(guest, title):
    saved = pd.read_csv(download(guest, title, "Data as CSV"))
    data = snippet_data(guest, title)
    assert len(data) > 0
    assert all(name.startswith("setting_") for name in set(saved) - set(data))
    pd.testing.assert_frame_equal(saved[list(data)], data, check_dtype=False)
    return saved


def test_a_copied_link_opens_the_same_numbers(server, visitor):
    first = visitor()
    first.context.add_init_script(PLAIN_HTTP)
    first.open(f"{server.url}?model=les&qualities=2,4.5,8&discovery=0.1,0.05,0.01&runs=3")
    first.button("Pin").click()
    first.button("New swarm").click()
    first.set("sweep", "mu")
    first.set("lam", "0,37")
    first.button("Copy link").click()
    expect(first.page.get_by_text("Link copied")).to_be_visible()
    link = first.page.evaluate("window.copied")
    assert "lam=0.37" in link
    first.settle()
    second = visitor().open(link)
    for plot in ("trajectories", "stationary", "fluctuations"):
        assert second.plotted(plot) == first.plotted(plot)
    first.until(lambda: first.page.url == link)
    assert first.page.evaluate("history.length") <= 2


def test_links_as_people_type_them(visit):
    guest = visit("LAM=0,37& Mu = 0.5 &n=1e4&utm_source=mail&fbclid=x&runs=1&theme=DARK")
    assert [guest.value(key) for key in ("lam", "mu", "n")] == ["0.37", "0.5", "10,000"]
    expect(guest.item("notices")).to_have_count(0)


def test_bad_values_are_named_as_text_and_the_rest_apply(visit):
    markup = "<img src=x onerror=alert(1)>"
    guest = visit(f"lam=7&mu=nan&n=1e99&qualities=3,,x&sigma=0.5&runs=1&model={markup}&theme=x")
    assert [guest.value(key) for key in ("lam", "mu", "n", "sigma")] == ["0.8", "0", "400", "0.5"]
    for key in ("lam", "mu", "n", "qualities", "model", "theme"):
        expect(guest.item("notices")).to_contain_text(f"link's {key} was not used")
    expect(guest.item("notices")).to_contain_text("<img src=x")
    expect(guest.page.locator("img")).to_have_count(0)


def test_a_link_can_ask_for_presenter_mode_in_an_iframe(server, visitor):
    page = visitor().page
    page.goto(server.url.replace("/app", "/static/js/bokeh-gl.min.js"))
    page.set_content(f'<iframe width=900 height=600 src="{server.url}?view=lattice&present=1">')
    slide = page.frame_locator("iframe")
    expect(slide.get_by_role("heading", name="Bees on a lattice")).to_be_visible()
    expect(slide.locator(".bk-Figure")).to_have_count(1)
    expect(slide.get_by_role("tab")).to_have_count(0)


@pytest.mark.thorough
def test_the_csv_the_snippet_and_the_screen_agree(full_server, visitor):
    guest = visitor().open(f"{full_server.url}?lam=0.55&runs=4&seed=9&horizon=300")
    saved = assert_snippet_gives_the_csv(guest, "The race over time")
    assert (saved.setting_lam == 0.55).all() and (saved.setting_seed == 9).all()
    simulated = saved.query("source == 'simulation' and time > 0").share
    assert guest.plotted("trajectories")["simulation"]["y"] == pytest.approx(simulated, abs=1e-6)
    assert_snippet_gives_the_csv(guest, "Fluctuations")
    picture = Image.open(download(guest, "The race over time", "Picture as PNG"))
    assert picture.format == "PNG"
    assert (np.array(picture.convert("RGB")) == (0x1F, 0x6B, 0xD6)).all(axis=-1).sum() > 300


def test_the_menu_offers_pictures_for_print(visit):
    guest = visit("view=phase")
    drawing = download(guest, "Every λ and μ at once", "Picture as SVG").read().decode()
    assert ">Copying others, λ</text>" in drawing and "Click" not in drawing
    assert download(guest, "Every λ and μ at once", "Picture as PDF").read(4) == b"%PDF"


def test_a_steered_lattice_is_replayed_and_filmed(visit):
    guest = visit("side=20&runs=1")
    guest.button("Reset").click()
    guest.until(lambda: guest.step() == 0)
    choose(guest, "Bees on a lattice", "Run as GIF")
    expect(guest.page.get_by_text("press Play first")).to_be_visible()
    guest.button("Play").click()
    for step, lam in ((30, 0.99), (90, 0.5)):
        guest.until(lambda step=step: guest.step() > step)
        guest.set("lam", lam)
    guest.button("Pause").click()
    guest.settle()
    saved = assert_snippet_gives_the_csv(guest, "Bees on a lattice")
    assert saved.site.tolist() == guest.plotted("lattice")["cells"]["image"][0]
    film = Image.open(download(guest, "Bees on a lattice", "Run as GIF"))
    assert film.format == "GIF" and film.n_frames > 10
