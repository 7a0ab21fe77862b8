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
_BRING = """(target, [kind, ...texts]) => {
  const data = new DataTransfer(), how = {bubbles: true, cancelable: true, composed: true}
  if (kind === "paste") data.setData("text/plain", texts[0])
  else for (const text of texts) data.items.add(new File([text], "bees.csv"))
  target.dispatchEvent(kind === "paste" ? new ClipboardEvent(kind, {clipboardData: data, ...how})
    : new DragEvent(kind, {dataTransfer: data, ...how}))
}"""
_TICKS = """() => Bokeh.index.find_one(figureNamed("estimates").below[0])
  .compute_labels([0, 1]).items.map(({text}) => text)"""


def test_one_visit_with_every_kind_of_data(server, visitor, visit):
    guest = visitor()
    guest.watch_texts()
    guest.open(f"{server.url}?view=data&runs=1")
    headline, cells = guest.item("headline"), guest.page.get_by_label("Paste cells")
    guest.button("Try a simulated example").dblclick()
    expect(headline).to_contain_text("They follow each other. They prefer Honey. The treatments")
    guest.settle()
    assert not guest.layout_faults()
    guest.page.get_by_label("Role of treatment").select_option("skip")
    expect(headline).to_contain_text("About")
    expect(headline).not_to_contain_text("treatments")

    cells.evaluate(_BRING, ["paste", CELLS])
    expect(headline).to_contain_text("minutes at $$Barn$$")
    guest.item("questions").locator("summary").click()
    guest.button("Fit λ and μ").click()
    expect(guest.item("own_fit")).to_contain_text("Give the quality of “<b>Oak</b>”")
    typed = {"quality:0": 3, "quality:1": 10, "n": 150, "step": "1 min"}
    for key, value in (typed | {"q0": RUN.swarm.q0, "discovery": RUN.swarm.discovery}).items():
        guest.item(f"own_{key}").locator("input").fill(str(value))
    guest.button("Fit λ and μ").click()
    fit = sc.fit(RUN, RUN.swarm, seed=1)
    expect(headline).to_have_text(repr(fit))
    guest.settle()
    drawn = guest.plotted("counts")
    assert sorted(drawn["counts"]["y"]) == sorted(RUN.counts[:, :, 1:].ravel())
    assert guest.page.evaluate(_TICKS) == ["0", "1"], "the shares' ticks were 0% and 100%"

    headline.evaluate(_BRING, ["drop", "time,A\n5,1\n2,1\n"])
    expect(guest.item("own_file")).to_contain_text("time runs backwards from row 2")
    expect(headline).to_have_text(last := f"The last result, from Pasted cells: {fit!r}")
    headline.evaluate(_BRING, ["drop", CELLS, CELLS])
    expect(guest.item("own_file")).to_contain_text("Drop one file")
    assert guest.plotted("counts") == drawn and "Oak" not in guest.page.url

    guest.button("Explore this swarm").click()
    guest.until(lambda: guest.value("lam") == f"{fit.swarm.lam:.3g}")
    guest.show("data")
    expect(headline).to_have_text(last)

    games = choices_csv([play(new_game(people=20))]).encode()
    chooser = guest.item("own_file").locator("input")
    chooser.set_input_files({"name": "big.csv", "mimeType": "text/csv", "buffer": bytes(5_000_001)})
    expect(guest.item("own_file")).to_contain_text("limit of 5 MB")
    chooser.set_input_files({"name": "choices.csv", "mimeType": "text/csv", "buffer": games})
    expect(headline).to_have_text(re.compile(r"By people's choices in game 1, λ is 0\.[45]"))
