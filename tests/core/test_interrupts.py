"""Long calls answer Ctrl-C and show their progress, and slicing them changes nothing."""

import _thread
import gc
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import swarm_core as sc
from core.plain_rules import switching
from core.sampling import assert_within
from swarm_core._support.slices import checkpoint, in_slices

SWARM = sc.Swarm()
LES, RULED = SWARM.replace(model="les", sigma=1), sc.Swarm(qualities=(4, 5), rule=switching)
WORLDS = {
    "lattice": lambda: sc.Lattice(SWARM, 20, seed=1),
    "les": lambda: sc.WellMixed(LES, seed=1),
    "rule": lambda: sc.Network(RULED, nx.cycle_graph(40), seed=1),
    "field": lambda: sc.Field(SWARM, 3, seed=1, dt=1),
    "noisy field": lambda: sc.Field(SWARM, 3, 2, seed=1, dt=1),
}


@pytest.fixture(autouse=True)
def _no_collections():
    """Python drops a Ctrl-C that lands in a collector's callback, and Hypothesis leaves one."""
    gc.disable()
    yield
    gc.enable()


@contextmanager
def interrupted(after):
    """Press Ctrl-C after some seconds. The work must be of a size that would run for minutes."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(after, _thread.interrupt_main)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            yield
    finally:
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGINT, usual)


@pytest.mark.parametrize("kind", WORLDS)
def test_an_interrupted_world_is_whole_at_the_time_it_reports_and_runs_on(kind):
    world, untroubled = WORLDS[kind](), WORLDS[kind]()
    world.advance(1)
    with interrupted(0.03):
        world.advance(10**9)
    assert world.time < 10**8
    untroubled.advance(world.time)
    assert_allclose(world.fractions, untroubled.fractions)
    assert_array_equal(world.states, untroubled.states)
    before = world.time
    for each in (world, untroubled):
        each.advance(50)
    assert world.time == before + 50
    assert_array_equal(world.states, untroubled.states)


def test_an_interrupt_among_many_short_calls_does_not_crash_the_process():
    """Such a loop spends much of its time in Numba's unpacking of the Generator."""
    if not hasattr(signal, "setitimer"):
        pytest.skip("it needs an interval timer")
    world, untroubled = WORLDS["lattice"](), WORLDS["lattice"]()
    world.advance()
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    alarm = signal.signal(signal.SIGALRM, lambda *_: _thread.interrupt_main())
    try:
        for delay in np.random.default_rng(1).uniform(2e-5, 3e-4, 300):
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, delay)
                for _ in range(10**6):
                    world.advance()
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGALRM, alarm)
        signal.signal(signal.SIGINT, usual)
    untroubled.advance(world.time)
    assert_array_equal(world.states, untroubled.states)


@pytest.mark.parametrize("runs", [1, 4])
@pytest.mark.parametrize(
    ("swarm", "update"),
    [(SWARM, "parallel"), (SWARM, "sequential"), (LES, "parallel"), (RULED, "parallel")],
)
def test_huge_runs_stop_and_leave_no_thread_behind(swarm, update, runs):
    sc.simulate(swarm, 1, update=update)
    threads, steps = set(threading.enumerate()), 10**8
    with interrupted(0.03):
        sc.simulate(swarm, steps, runs, update=update, every=steps, threads=2)
    assert set(threading.enumerate()) <= threads


def test_an_interrupt_as_a_thread_starts_and_more_as_it_ends_leave_none_behind(monkeypatch):
    start, join, running = threading.Thread.start, threading.Thread.join, []

    def started(thread):
        start(thread)
        running.append(thread)
        signal.raise_signal(signal.SIGINT)

    def joined(thread):
        signal.raise_signal(signal.SIGINT)
        join(thread)
        running.remove(thread)

    with interrupted(600), monkeypatch.context() as patch:
        patch.setattr(threading.Thread, "start", started)
        patch.setattr(threading.Thread, "join", joined)
        sc.simulate(SWARM, 10**8, 4, every=10**8, threads=2)
    assert not running


@pytest.mark.parametrize(
    ("swarm", "update", "totals"),
    [
        (SWARM, "parallel", [99148, 42202, 95011, 222651, 814691, 6726697]),
        (SWARM, "sequential", [100245, 43951, 96273, 228165, 856569, 6675197]),
        (LES, "parallel", [581751, 46220, 104147, 229918, 820145, 6218219]),
    ],
)
def test_a_run_of_several_slices_is_the_run_of_release_1_0(swarm, update, totals):
    run = sc.simulate(swarm, 140_000, seed=1, update=update, every=7)
    assert run.counts.sum(axis=(0, 1)).tolist() == totals


def test_dances_that_take_several_slices_to_book_keep_their_law():
    swarm = sc.Swarm(lam=0, sigma=1, n=10**9, qualities=[4e5], discovery=0, model="les")
    run = sc.simulate(swarm, 1_200_000, seed=1, start="random", every=100_000)
    lasting = stats.lognorm(1, scale=4e5).sf(run.times)
    assert_within(run.fractions[0, :, 1], lasting, np.sqrt(lasting * (1 - lasting) / swarm.n))


def test_a_noisy_field_is_the_same_however_its_rows_are_sliced(monkeypatch):
    whole, sliced = (sc.Field(SWARM, 7, 3, seed=1) for _ in range(2))
    whole.advance(4)
    monkeypatch.setattr("swarm_core.simulation.field._NOISY_SLICE", 120)
    sliced.advance(4)
    assert_array_equal(sliced.phi, whole.phi)


def test_sliced_work_runs_only_while_it_is_awaited_and_stops_when_it_is_let_go():
    passed, go, threads = [], threading.Semaphore(0), []

    def stages():
        threads.append(threading.current_thread())
        while go.acquire():
            checkpoint()
            passed.append(1)
        yield

    work = in_slices(stages())
    assert next(work) == (0, None)
    go.release(2)
    threads[0].join(0.05)
    assert not passed
    while len(passed) < 2:
        next(work)
    del work
    go.release()
    threads[0].join(60)
    assert len(passed) == 2 and not threads[0].is_alive()
    assert list(in_slices([(0.5, None), (1, "found")]))[-1] == (1, "found")
    with pytest.raises(ZeroDivisionError):
        list(in_slices((1, 1 / zero) for zero in [0]))


CALLS = {
    "simulate": lambda **how: sc.simulate(SWARM, 10, 3, threads=1, **how),
    "threads": lambda **how: sc.simulate(SWARM, 10, 3, threads=2, **how),
    "lattice": lambda **how: WORLDS["lattice"]().advance(5, **how),
    "field": lambda **how: WORLDS["field"]().advance(5, **how),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_bar_shows_when_it_is_asked_for_or_the_work_is_long(name, capsys, monkeypatch):
    def shows(call, **how):
        call(**how)
        return "100%" in "".join(capsys.readouterr())

    call = CALLS[name]
    assert shows(call, progress=True)
    assert not shows(call)
    monkeypatch.setattr("swarm_core._support.progress.PATIENCE", 0)
    assert shows(call)
    assert not shows(call, progress=False)
    with ThreadPoolExecutor(1) as pool:
        assert not shows(lambda: pool.submit(call).result())
    with pytest.raises(TypeError, match="progress must be True, False or None, not 'yes'"):
        call(progress="yes")


def test_only_the_outermost_work_has_a_bar_even_after_one_was_left_open(capsys, monkeypatch):
    def cut_short():  # As by a Ctrl-C between `with` and its clean-up.
        sc.Progress(1, False, "").__enter__()

    monkeypatch.setattr("swarm_core._support.progress.PATIENCE", 0)
    cut_short()
    with sc.Progress(1, None, "Outer"):
        for _ in range(2):
            CALLS["simulate"]()
    shown = "".join(capsys.readouterr())
    assert "Outer" in shown and "Simulating" not in shown
    CALLS["simulate"]()
    assert "Simulating" in "".join(capsys.readouterr())
