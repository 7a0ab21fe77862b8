"""A measure over a grid."""

import os
import subprocess
import sys
import threading
import time

import numpy as np
import pandas as pd
import psutil
import pytest

import swarm_core as sc
import swarm_lab


def test_the_table_is_tidy_and_in_the_grids_order():
    table = swarm_lab.sweep(
        lambda swarm: swarm.lam + swarm.mu + swarm.n, sc.Swarm(n=10), lam=[0, 0.5], mu=np.arange(2)
    )
    assert list(table) == ["lam", "mu", "repeat", "value"]
    assert table.value.tolist() == [10, 11, 10.5, 11.5]


def test_a_measure_has_its_own_arguments_and_columns():
    def measure(swarm, beta):
        return {"sites": swarm.k, "twice": 2 * beta}

    table = swarm_lab.sweep(measure, qualities=[[1, 2], (1, 2, 3)], beta=3, repeats=2)
    assert table.to_dict("list") == {
        "qualities": [(1, 2), (1, 2), (1, 2, 3), (1, 2, 3)], "beta": [3] * 4,
        "repeat": [0, 1, 0, 1], "sites": [2, 2, 3, 3], "twice": [6] * 4,
    }  # fmt: skip


def test_a_key_reaches_both_the_swarm_and_a_measure_that_names_it():
    table = swarm_lab.sweep(lambda swarm, n=10: n + swarm.n, n=[100, 200])
    assert table.value.tolist() == [200, 400]


def test_other_processes_help_and_change_nothing(tmp_path):
    here, sign = os.getpid(), tmp_path / "helped"

    def measure(swarm, seed):
        if os.getpid() != here:
            sign.touch()
        elif waiting and swarm.lam == 0:
            for _ in range(1200):  # Until the helper has started.
                time.sleep(0.05 * (not sign.exists()))
        return np.random.default_rng(seed).random()

    grid, waiting = {"lam": [0, 0.5, 1], "repeats": 4, "progress": False}, True
    helped = swarm_lab.sweep(measure, seed=1, cores=2, **grid)
    waiting = False
    pd.testing.assert_frame_equal(helped, swarm_lab.sweep(measure, seed=1, cores=1, **grid))
    assert sign.exists() and helped.value.nunique() == 12
    assert not set(helped.value) & set(swarm_lab.sweep(measure, seed=2, cores=1, **grid).value)


_ENDLESS = """
import os, time
from swarm_lab.runtime.workers import Workers

def wait(parent):
    if os.getpid() != parent:
        print(os.getpid(), flush=True)
    time.sleep(600)

Workers(wait, [os.getpid()] * 2, 2, []).run(print)
"""


def test_workers_end_with_a_parent_that_is_killed():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", _ENDLESS], **pipes) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
        try:
            parent.communicate(timeout=60)  # It ends when no process has the pipe any more.
        except subprocess.TimeoutExpired:
            worker.kill()
            raise


def test_a_measure_that_cannot_travel_still_runs():
    lock = threading.Lock()

    def measure(swarm):
        with lock:
            time.sleep(0.2)
        return swarm.lam

    assert swarm_lab.sweep(measure, lam=[0, 0.2, 0.4, 1], cores=2).value.sum() == 1.6


def test_an_interrupt_returns_the_rows_so_far(capsys):
    def measure(swarm):
        if swarm.lam == 1:
            raise KeyboardInterrupt
        return swarm.lam

    with pytest.warns(UserWarning, match="interrupted, and has 2 of its 4 rows"):
        table = swarm_lab.sweep(measure, lam=[0, 0.5, 1, 0.7], progress=True)
    assert table.value.tolist() == [0, 0.5]
    assert "Sweeping" in "".join(capsys.readouterr())


def test_a_sweep_has_one_bar_however_slow_its_parts(capsys, monkeypatch):
    monkeypatch.setattr("swarm_core._support.progress.PATIENCE", 0)
    swarm_lab.sweep(lambda swarm: sc.simulate(swarm, 5).times[-1], lam=[0, 1], cores=1)
    printed = "".join(capsys.readouterr())
    assert "Sweeping" in printed and "Simulating" not in printed


def test_her_error_says_where_in_the_grid_it_happened():
    with pytest.raises(ZeroDivisionError, match="In the sweep, at lam=0, repeat=0"):
        swarm_lab.sweep(lambda swarm: 1 / swarm.lam, lam=[1, 0])


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        ({"lam": np.linspace(0, 1, 400), "mu": np.linspace(0, 1, 400)}, "at most 100,000 calls"),
        ({"n": range(1, 10**12)}, "at most 100,000 calls"),
        ({"lam": [0, 0.5, 7]}, "lam must be a number from 0 to 1, not 7"),
        ({"lamda": [0]}, "did you mean 'lam'"),
        ({"lam": []}, "at least one value"),
        ({"qualities": [3, 5]}, "a list of lists"),
        ({"repeats": 0}, "repeats must be at least 1"),
        ({"seed": 0.5}, "seed must be a whole number"),
    ],
)
def test_a_bad_grid_is_refused_before_any_work(grid, words):
    with pytest.raises((TypeError, ValueError), match=words):
        swarm_lab.sweep(lambda swarm: pytest.fail("it was called"), **grid)
