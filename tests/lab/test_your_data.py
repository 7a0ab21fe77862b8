"""The view of a visitor's own data."""

import asyncio
import base64
import gc
import io
import pickle
import threading

import holoviews as hv
import numpy as np
import pandas as pd
import pytest

import swarm_core as sc
import swarm_lab
from game.players import new_game, play
from lab.screens import on_screen
from swarm_core.measures.choices import by_game
from swarm_core.measures.swarm_likelihood import SwarmLikelihood
from swarm_lab.course import mystery
from swarm_lab.game.table import choices_csv
from swarm_lab.models import findings
from swarm_lab.runtime import jobs

SWARM = sc.Swarm(0.6, 0.2, n=150, qualities={"=Oak": 3, "Barn": 10})
RUN = sc.simulate(SWARM, 100, 2, seed=1, every=10)
WIDE = "time,Oak,Barn\n" + "".join(
    f"{time},{oak},{barn}\n" for time, (_, oak, barn) in zip(RUN.times, RUN.counts[0], strict=True)
)


def act(page, key, value=None):
    page.__panel__().screen.act("sliders", f"own_{key}", value)


def drop(page, content, name="bees.csv"):
    content = content if isinstance(content, bytes) else content.encode()
    act(page, "file", [name, base64.b64encode(content).decode()])


def fill_in(page, n=150, q0="0.1", discovery="0.05"):
    typed = {"quality:0": "3", "quality:1": "10,0", "n": str(n), "q0": q0, "discovery": discovery}
    for key, value in (typed | {"fit": None}).items():
        act(page, key, value)


def choose(page, key, value):
    """From a menu of the table as it was understood."""
    page["sheet"].stage.plots["sheet"].on_act(key, value)


def fault(page):
    return next(item["fault"] for item in on_screen(page) if item["kind"] == "drop")


def test_a_labs_sheet_is_answered_with_nothing_typed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mystery("ants").query("colony in (3, 6)").to_csv("ants.csv", index=False)
    page = swarm_lab.Dashboard(view="data", qualities=(1, 2), q0=0.9)
    drop(page, (tmp_path / "ants.csv").read_text(), "ants.csv")
    wanted = sc.fit_rates(swarm_lab.read_counts("ants.csv"), seed=1)
    assert page.headline.split() == repr(wanted).split() and "minutes at Honey" in page.headline
    exec(page["estimates"].python("estimates"), names := {})
    for table in names["data"], page.table("estimates"):
        pd.testing.assert_frame_equal(table, wanted.table())
    assert hv.render(swarm_lab.plot(wanted), backend="bokeh").renderers

    act(page, "part", "1")
    drawn = page["counts"].stage.plots["counts"].picture()
    counted = mystery("ants").query("colony == 6")
    assert drawn.x.label == "Time in minutes" and set(drawn.layers["counts"]["x"]) == {
        *range(0, 40, 2)
    }
    assert sorted(drawn.layers["counts"]["y"]) == sorted([*counted.Sugar, *counted.Honey])
    act(page, "adopt")
    assert page.lam == pytest.approx(wanted.treatments["hungry"].swarm.lam, abs=0.001)


def test_passive_bees_that_were_worked_out_are_not_drawn_as_counted():
    view = swarm_lab.YourData(data=WIDE, n=150, qualities=(3, 10))
    assert view.fit.fits
    dots = view.stage.plots["counts"].picture().layers["counts"]
    assert sorted(dots["y"]) == sorted(RUN.counts[0, :, 1:].ravel())


def test_she_corrects_a_role_says_what_a_blank_means_and_chooses_a_sheet():
    table = pd.read_csv(io.StringIO(WIDE))
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        table.assign(wind=range(11)).to_excel(writer, sheet_name="Monday", index=False)
        blanks = table.rename(columns={"Oak": "Elm"}).assign(time=table.time + 1).replace(0, None)
        blanks.to_excel(writer, sheet_name="Friday", index=False)
    drop(page := swarm_lab.Dashboard(view="data"), book.getvalue(), "lab.xlsx")
    assert "Check your table: “wind” was taken for a site" in page.headline
    choose(page, "role:3", "skip")
    assert page.table("sheet").role.tolist() == ["time", "site", "site", "skip"]
    assert page["counts"].rates.swarm.names == ("Oak", "Barn")
    assert "columns={'wind': 'skip'}" in page["counts"].python("counts")
    good = page.headline
    choose(page, "sheet", "Friday")
    assert page.headline == f"The last result, from lab.xlsx: {good}"
    assert fault(page).startswith("lab.xlsx: No count is 0")
    choose(page, "empty", "zero")
    assert page["counts"].rates.swarm.names == ("Elm", "Barn") and not fault(page)


def test_in_a_notebook_it_is_the_librarys_fit_and_follows_the_sites(tmp_path):
    view = swarm_lab.YourData(data=RUN.table(), qualities=(3, 10))
    wanted = sc.fit(RUN, SWARM, seed=1)
    pd.testing.assert_frame_equal(view.table("estimates"), wanted.table())
    pd.testing.assert_frame_equal(view.table(), wanted.counts)
    assert repr(wanted) in [item.get("text") for item in on_screen(view)]
    assert hv.render(swarm_lab.plot(view.fit), backend="bokeh").renderers
    for plot, suffix in [("counts", "png"), ("estimates", "svg"), ("counts", "csv")]:
        view.save(tmp_path / f"fit.{suffix}", plot)
    saved = swarm_lab.read_counts(tmp_path / "fit.csv")
    assert saved.bees.tolist() == RUN.table().bees.tolist() and saved.name[1] == "=Oak"

    twin = pickle.loads(pickle.dumps(view.stage.recipe()))()
    view.qualities = (10, 3)
    assert not view.fit.fits
    pd.testing.assert_frame_equal(twin.plots["estimates"].table(), wanted.table())


def test_named_qualities_go_to_the_columns_of_those_names():
    view = swarm_lab.YourData(data=WIDE, n=150, qualities={"Barn": 10, "Oak": 3})
    assert view.fit.fits and view.fit.swarm.names == ("Barn", "Oak")


def test_a_file_says_what_it_lacks_and_its_snippet_repeats_the_fit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bees.csv").write_text(WIDE)
    with pytest.raises(ValueError, match="no data yet"):
        swarm_lab.YourData().table()
    with pytest.raises(ValueError, match="needs n and qualities for Oak, Barn"):
        swarm_lab.YourData(data="bees.csv").fit  # noqa: B018
    view = swarm_lab.YourData(data="bees.csv", n=150, qualities=(3, 10))
    exec(view.python("estimates"), names := {})
    pd.testing.assert_frame_equal(names["data"], view.table("estimates"))


def test_on_the_page_a_bad_answer_or_file_leaves_the_last_result():
    page = swarm_lab.Dashboard(view="data")
    drop(page, WIDE)
    three = page.headline
    assert "follow" in three and "λ" not in three
    fill_in(page)
    good = page.headline
    assert good.startswith("The model could have made the 11 counts")
    for spoil, words in [
        (lambda: fill_in(page, 20), "bees.csv: Row 3"),
        (lambda: drop(page, "?", "what.txt"), "what.txt: No row"),
        (lambda: drop(page, "time,A\n0,1\n5,2", "few.csv"), "few.csv: the counts are too few"),
    ]:
        spoil()
        assert page.headline == f"The last result, from bees.csv: {good}"
        assert fault(page).startswith(words)
        assert len(page.table("counts").time.unique()) == 11
    assert page.link == swarm_lab.Dashboard(view="data").link
    drop(page, WIDE)
    page.change(q0=0.9, discovery=0.1)  # The other tabs' values have no part in a fit.
    fill_in(page)
    assert page.headline == good
    act(page, "rates")
    assert page.headline == three
    fill_in(page, q0="", discovery="")
    assert len(page.table("estimates")) == 4
    page.change(scenario="flood", view="data", stop=0.1)
    act(page, "adopt")
    assert (page.view, page.n, page.qualities) == ("decision", 150, (3, 10))
    assert (page.change_at, page.then_qualities, page.scenario, page.stop) == (None, None, "", 0)
    assert page.lam == pytest.approx(page.table("estimates").estimate[0], abs=0.001)


def test_a_misfit_is_said_first():
    run = sc.simulate(sc.Swarm(model="les", n=100), 60, seed=1, every=5)
    page = swarm_lab.Dashboard(view="data")
    page["counts"].load(run)
    assert page.headline.startswith("The model does not fit")
    page["counts"].load(pd.read_csv(io.StringIO(WIDE)).cumsum().assign(time=range(11)))
    assert "running total" in page.headline


def test_a_games_flood_is_marked_and_its_intervals_are_the_debriefs():
    game = play(new_game(people=20), flood=15)
    drop(page := swarm_lab.Dashboard(view="data"), choices_csv([game]))
    layers = page["counts"].stage.plots["counts"].picture().layers
    assert list(layers["what"]["text"]) == ["Flood in round 15"]
    for row in page.table("estimates").itertuples():
        low, high = np.floor(100 * row.low95) / 100, np.ceil(100 * row.high95) / 100
        assert f"{low:.2f} to {high:.2f}" in page.headline


@pytest.mark.parametrize("people", [0, 20])
def test_the_games_file_needs_no_answers(people, tmp_path):
    page, text = swarm_lab.Dashboard(view="data"), choices_csv([play(new_game(people=people))])
    drop(page, text)
    wanted = sc.fit_choices(swarm_lab.read_choices(text))
    pd.testing.assert_frame_equal(page.table("estimates"), wanted)
    assert ("λ is unknown" in page.headline) == (not people)
    assert set(page.table("counts").groupby("time").bees.sum()) == {30}
    for plot in "counts", "estimates":
        page[plot].save(tmp_path / "game.png", plot)
    assert ("Explore this swarm" in str(on_screen(page))) == bool(people)
    assert ("cannot tell λ or μ, so" in str(on_screen(page))) == (not people)
    assert ("lam" in page["counts"].stage.exported()) == bool(people)


@pytest.mark.parametrize("flood", [None, 15])
@pytest.mark.parametrize("unseen", [(), (2,), (4,), (1, 4)])
def test_a_games_swarm_has_its_last_sites_in_their_order_or_is_not_offered(flood, unseen):
    game = play(new_game(people=30, qualities=(6.0, 10.0, 2.0, 4.0)), flood=flood)
    rows = pd.read_csv(io.StringIO(choices_csv([game]))).query("site not in @unseen")
    found = findings.Finding(None, games=by_game(rows), choices=rows)
    if len(unseen) > 1:
        with pytest.raises(ValueError, match="cannot tell which site was which, so"):
            found.swarm(1)
    else:
        lam, mu = sc.fit_choices(rows).estimate
        assert found.swarm(1) == game.swarm(30).replace(lam=lam, mu=mu)


def test_a_fit_runs_beside_the_event_loop_and_is_shared_with_nobody():
    async def visit():
        page, other = swarm_lab.Dashboard(view="data"), swarm_lab.Dashboard(view="data")
        drop(page, WIDE)
        model = page["counts"].stage.model
        await model.finished()
        fill_in(page)
        assert model.progress is not None and "Fitting…" in str(on_screen(page))
        await model.finished()
        assert "'Oak'" in str(on_screen(page)) and "'Oak'" not in str(on_screen(other))

    asyncio.run(visit())
    assert not [task for task in jobs._cache if task.function.__name__ == "find"]


@pytest.mark.parametrize("then", ["replace", "cancel", "hide", "close"])
def test_a_fit_stops_when_she_no_longer_wants_it(then, monkeypatch):
    threads = []

    def endless(likelihood):
        threads.append(threading.current_thread())
        while True:
            likelihood.cost(np.full(2, 0.5))

    async def visit():
        page = swarm_lab.Dashboard(view="data")
        model = page["counts"].stage.model
        drop(page, WIDE)
        await model.finished()
        if then == "cancel":
            fill_in(page)
            await model.finished()
        good = page.headline
        assert "own_cancel" not in str(on_screen(page))
        monkeypatch.setattr(SwarmLikelihood, "starts", endless)
        fill_in(page)
        while not threads:
            await asyncio.sleep(0.01)
        assert "own_cancel" in str(on_screen(page))
        {
            "replace": lambda: drop(page, "?"),
            "cancel": lambda: act(page, "cancel"),
            "hide": lambda: page.change(view="how"),
            "close": model.close,
        }[then]()
        await asyncio.to_thread(threads[0].join, 60)
        assert not threads[0].is_alive()
        if then == "cancel":
            assert page.headline.endswith(good) and "The fit was cancelled" in str(on_screen(page))
        model.close()

    gc.disable()  # A server seldom collects.
    try:
        asyncio.run(visit())
    finally:
        gc.enable()
