"""Bringing data to the page."""

import re

from playwright.sync_api import expect

import swarm_core as sc
from game.players import new_game, play
from swarm_lab.game.table import choices_csv

RUN = sc.simulate(sc.Swarm(0.6, 0.2, n=150, qualities=(3, 10)), 300, seed=1, every=10)
CELLS = "Time\t<b>Oak</b>\t$$Barn$$\n" + "".join(
    f"{9 + step // 60}:{step % 60:02}\t{oak}\t{barn}\n"
    for step, (_, oak, barn) in zip(RUN.times, RUN.counts[0], strict=True)
)
_BRING = """(target, [kind, text]) => {
  const data = new DataTransfer(), how = {bubbles: true, cancelable: true, composed: true}
  if (kind === "paste") data.setData("text/plain", text)
  else data.items.add(new File([text], "bees.csv"))
  target.dispatchEvent(kind === "paste" ? new ClipboardEvent(kind, {clipboardData: data, ...how})
    : new DragEvent(kind, {dataTransfer: data, ...how}))
}"""


def test_one_visit_with_every_kind_of_data(visit):
    guest = visit("view=data&runs=1")
    headline, cells = guest.item("headline"), guest.page.get_by_label("Paste cells")
    guest.button("Try a simulated example").dblclick()
    expect(headline).to_contain_text("Simulated with λ = 0.7")

    cells.evaluate(_BRING, ["paste", CELLS])
    expect(headline).to_contain_text("quality, the number of bees and how long a step is")
    guest.button("Fit").click()
    expect(guest.item("own_fit")).to_contain_text("Give the quality of “<b>Oak</b>”")
    for key, value in {"quality:0": 3, "quality:1": 10, "n": 150, "step": "1 min"}.items():
        guest.item(f"own_{key}").locator("input").fill(str(value))
    guest.button("Fit").click()
    fit = sc.fit(RUN, RUN.swarm, seed=1)
    expect(headline).to_have_text(repr(fit))
    guest.settle()
    drawn = guest.plotted("counts")
    assert sorted(drawn["counts"]["y"]) == sorted(RUN.counts.ravel())

    headline.evaluate(_BRING, ["drop", "time,A\n5,1\n2,1\n"])
    expect(guest.item("own_file")).to_contain_text("time runs backwards from row 2")
    expect(headline).to_have_text(repr(fit))
    assert guest.plotted("counts") == drawn and "Oak" not in guest.page.url

    guest.button("Explore this swarm").click()
    guest.until(lambda: guest.value("lam") == f"{fit.swarm.lam:.3g}")
    guest.show("data")
    expect(headline).to_have_text(repr(fit))

    games = choices_csv([play(new_game(people=20))]).encode()
    chooser = guest.item("own_file").locator("input")
    chooser.set_input_files({"name": "big.csv", "mimeType": "text/csv", "buffer": bytes(5_000_001)})
    expect(guest.item("own_file")).to_contain_text("limit of 5 MB")
    chooser.set_input_files({"name": "choices.csv", "mimeType": "text/csv", "buffer": games})
    expect(headline).to_have_text(re.compile(r"By people's choices in game 1, λ is 0\.[45]"))
