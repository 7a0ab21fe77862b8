"""Work in the background: the newest request wins, and nothing runs or piles up unwanted."""

import asyncio
import gc
import socket
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
from panel.io.server import get_server
from tornado.ioloop import IOLoop

import swarm_lab
from benchmarks import rig
from benchmarks.student import student
from swarm_lab.models.stationary import StationaryModel
from swarm_lab.models.trajectories import TrajectoriesModel
from swarm_lab.runtime import jobs
from swarm_lab.runtime.jobs import Pace, Task
from swarm_lab.serving.page import serve_page


def on_a_loop(test):
    """Playwright may own this thread's event loop."""

    def run():
        with ThreadPoolExecutor(1) as pool:
            pool.submit(asyncio.run, asyncio.wait_for(test(), 120)).result()

    return run


async def until(condition):
    while not condition():
        await asyncio.sleep(0.01)


@on_a_loop
async def test_an_old_simulation_is_never_shown_with_new_theory():
    settings = swarm_lab.Settings(lam=0.11, runs=2, horizon=500, n=10**6)
    race, shown = TrajectoriesModel(settings), []
    race.param.watch(lambda event: shown.append(race.results), "changed")
    race.active = True
    for lam in (0.93, 0.12, 0.94):
        await race.finished()
        settings.lam = 0.5
        settings.lam = lam
        assert list(race.results) == ["theory"] and race.results["theory"].swarm.lam == lam
    await race.finished()
    paired = [results for results in shown if "simulation" in results]
    assert len(paired) >= 4
    for results in paired:
        assert abs(results["simulation"].mean[-1] - results["theory"].shown()[1][-1]).max() < 0.02


@on_a_loop
async def test_a_job_is_shared_and_stops_when_its_last_visitor_leaves():
    starts, slices = [], []

    def endless():
        starts.append(1)
        while True:
            slices.append(1)
            yield 0.5, None

    leaving = [jobs.subscribe(Task(endless, (), Pace.LATER), lambda *_: None) for _ in range(2)]
    leaving[0]()
    await until(lambda: len(slices) > 10)
    leaving[1]()
    left_at = len(slices)
    await asyncio.sleep(0.1)
    assert len(starts) == 1 and len(slices) <= left_at + 1


@on_a_loop
async def test_queued_theory_is_dropped_when_nobody_wants_it():
    gate, ran = threading.Event(), []
    with ThreadPoolExecutor(1) as busy, patch.multiple(jobs, PROMPT=busy, HEAD_START_SECONDS=60):
        busy.submit(gate.wait, 60)
        with patch.object(busy, "submit", wraps=busy.submit) as submit:
            job = asyncio.ensure_future(jobs._promptly(lambda: ran.append(1)))
            await until(lambda: submit.called)
        job.cancel()
        await asyncio.wait([job])
        gate.set()
    assert not ran


def test_the_cache_is_bounded():
    tasks = [Task(abs, (number,)) for number in range(2 * jobs.CACHED_RESULTS)]
    for task in tasks:
        jobs.finish(task)
    assert sum(jobs.cached(task) is not None for task in tasks) == jobs.CACHED_RESULTS


def test_the_cache_counts_the_bytes_of_results_and_of_arguments():
    def first(size, _):
        return [SimpleNamespace(part=np.empty(size, np.uint8)[:1])]

    most = jobs.CACHED_BYTES
    sizes = [(most // 3, b""), (1, bytes(most // 3)), (most // 2, b""), (most, b"")]
    tasks = [Task(first, arguments) for arguments in sizes]
    assert all(jobs.finish(task).result for task in tasks)
    assert [bool(jobs.cached(task)) for task in tasks] == [False, True, True, False]


@on_a_loop
async def test_a_hidden_tab_computes_nothing():
    page = swarm_lab.Dashboard(view="phase", runs=1, mu=0.123)
    page.__panel__()
    phase, race = page["phase"].stage.model, page["trajectories"].stage.model
    await phase.finished()
    assert phase.results and not race.results
    page.view = "decision"
    page["lattice"].playing = True
    page.sigma = 0.35
    await race.finished()
    assert race.results and not phase.results
    page.view = "phase"
    assert not page["lattice"].playing
    page.close()


@on_a_loop
async def test_a_closed_page_is_freed_even_in_the_middle_of_its_work():
    page = swarm_lab.Dashboard(runs=250, horizon=20_000, lam=0.777)
    page.__panel__()
    await asyncio.sleep(0.3)
    settings = weakref.ref(page.settings)
    page.close()
    del page
    await until(lambda: len(asyncio.all_tasks()) <= 2)
    gc.collect()
    assert settings() is None


@on_a_loop
async def test_a_served_tab_gets_its_frames_undelayed_and_is_freed_when_it_closes():
    port = rig.free_port()
    server = get_server(
        {"/app": serve_page}, port=port, address="127.0.0.1", loop=IOLoop.current(),
        check_unused_sessions_milliseconds=100, unused_session_lifetime_milliseconds=10**8,
    )  # fmt: skip
    server.start()
    async with student(f"http://127.0.0.1:{port}/app", "runs=1&side=10") as visitor:
        while visitor.clock.frames < 5:
            await visitor.play(0.2)
        (session,) = server.get_sessions("/app")
        assert await visitor.use("sliders", "lam", 0.3217) and any(
            getattr(task.arguments[0], "first", task.arguments[0]).lam == 0.3217
            for task, _ in jobs._jobs
        ), "the answer must not wait for the simulations"
        (connection,) = session._subscribed_connections
        own = connection._socket.ws_connection.stream.socket
        assert own.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
    await until(lambda: not server.get_sessions("/app"))
    server.unlisten()


@on_a_loop
async def test_a_move_keeps_the_simulation_that_it_leaves_unchanged():
    """λ only moves the long run's marker."""
    model = StationaryModel(swarm_lab.Settings(seed=8811))
    model.active = True
    (job,) = (job for (task, _), job in jobs._jobs.items() if 8811 in task.arguments)
    model.settings.lam = 0.3
    assert job in jobs._jobs.values() and not job.running.cancelling()
    model.close()


@on_a_loop
async def test_a_first_look_is_told_at_once_and_a_latecomer_gets_it_too():
    gate, told = threading.Event(), []

    def counting():
        for runs in range(1, 6):
            yield runs / 10, SimpleNamespace(runs=runs)
        gate.wait(60)
        yield 1, SimpleNamespace(runs=10)

    task = Task(counting, (), Pace.LATER, enough=4)
    with patch.object(jobs, "REPORT_SECONDS", 60):
        leave = jobs.subscribe(task, lambda _, outcome: told.append(outcome.result.runs))
        await until(lambda: told)
        assert jobs.so_far(task).result.runs == 4
        gate.set()
        await until(lambda: len(told) == 2)
    leave()
    assert told == [4, 10]


@on_a_loop
async def test_a_tab_whose_headline_is_its_own_computes_no_prediction():
    page = swarm_lab.Dashboard(view="quorum", lam=0.4321, n=20)
    page.__panel__()
    assert not page._theory.results
    page.view = "phase"
    await page._theory.finished()
    assert page._theory.prediction.swarm.lam == 0.4321
    page.close()
