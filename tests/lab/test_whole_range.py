"""Over the whole range of the controls, each claim on the page is held against a simulation.

The yardstick never starts from the answer, and shares no code with the page's own samples. A swarm
too slow for it is passed over, so the test also counts how many claims of each kind were judged.
"""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
from scipy import stats

import swarm_core as sc
from swarm_lab import Settings
from swarm_lab.models import law
from swarm_lab.models.headline import prediction
from swarm_lab.models.longrun import FOR_A_DOT, leads, long_run, mean_shares
from swarm_lab.models.sampling import step_seconds
from swarm_lab.models.wins import predicted
from swarm_lab.text.laws import EXACT, law_name
from swarm_lab.text.verdict import verdict

DRAWS = 60
RUNS, SECONDS, Z = 32, 0.2, 4.5
SHARE = r"(?:about )?(under 0\.1|over 99\.9|[\d.]+)%"


def draw(rng):
    """Each number is at an end of its range, at its default, or anywhere between."""

    def number(low, high, default, log=False):
        between = np.exp(rng.uniform(*np.log([low, high]))) if log else rng.uniform(low, high)
        return float(rng.choice([low, high, default, between], p=[0.1, 0.1, 0.35, 0.45]))

    def setting(key, log=False):
        return number(*Settings.param[key].bounds, Settings.param[key].default, log)

    while True:
        values = {key: setting(key) for key in ("lam", "mu", "sigma")}
        values |= {key: round(setting(key, log=True)) for key in ("n", "horizon")}
        for key in ("model", "start", "update", "criterion"):
            values[key] = str(rng.choice(list(Settings.param[key].objects)))
        k = rng.integers(2, 9)
        wild = rng.random() < 0.3
        values["qualities"] = [
            number(0.01, 1000, 10, log=True) if wild else rng.integers(2, 11).item()
            for _ in range(k)
        ]
        each = [number(0, 1 / k, 0.05) for _ in range(k)]
        values["discovery"] = each if rng.random() < 0.4 else each[0]
        try:
            return Settings(**values, q0=setting("q0", log=True)).snapshot()
        except ValueError:  # The page refuses these too.
            continue


def mean_and_error(by_run):
    return by_run.mean(axis=0), by_run.std(axis=0, ddof=1) / np.sqrt(len(by_run))


class Yardstick:
    """Long runs, half of which begin with every bee at the site that should do worst."""

    def __init__(self, swarm, start, update, criterion, rng, runs=RUNS):
        lawful = not law.why_no_law(swarm, start)
        found = np.flatnonzero(np.broadcast_to(swarm.discovery, swarm.k)) + 1
        starts = [start, start]
        if lawful and found.size:
            worst = found[sc.fixed_point(swarm)[found].argmin()]
            starts = ["passive", np.eye(swarm.k + 1)[worst]]
        steps = int(SECONDS / runs / step_seconds(swarm, update))
        self.converged = steps >= max(200, 12 * sc.relaxation_time(swarm, start=start))
        if not self.converged:
            return
        halves = [
            sc.simulate(
                swarm, steps // 100 * 100, runs // 2, rng, first, update, steps // 100, threads=1
            )
            for first in starts
        ]
        counts = np.concatenate([run.counts[:, 51:] for run in halves])
        by_run = counts.mean(axis=1) / swarm.n
        won = sc.winner(counts, criterion)[..., None] == np.arange(swarm.k + 1)
        self.shares, self.share_error = mean_and_error(by_run)
        self.chances, error = mean_and_error(won.mean(axis=1))
        self.chance_error = np.maximum(error, 1 / won[..., 0].size)
        apart = np.abs(np.subtract(*by_run.reshape(2, runs // 2, -1).mean(axis=1)))
        self.converged = (apart <= 6 * self.share_error + 1e-4).all() and error.max() < 0.04


def read(words):
    return {"under 0.1": 0.0005, "over 99.9": 0.9995}.get(words) or float(words) / 100


def check_time(s, update, site, share, said, rng):
    """By twice the time that is said the site has its share, and at a third of it, not yet."""
    time = int(said.replace(",", ""))
    if 16 * 2 * time * step_seconds(s.swarm, update) > SECONDS:
        return False
    run = sc.simulate(s.swarm, 2 * time + 5, 16, rng, s.start, update, threads=1)
    mean, error = mean_and_error(run.fractions[..., site])
    assert abs(mean[-1] - share) < 0.05 * share + 0.015 + Z * error[-1]
    early = slice(time // 3, time + 1)
    assert (np.abs(mean - share) + Z * error + 0.005)[early].max() > 0.04 * share or time < 6
    return True


def check_headline(s, update, said, truth, rng):
    """The kind of claim that was judged, if one was."""
    site = int(named[1]) if (named := re.search(r"[Ss]ites? (\d)", said)) else 1
    if "infinite" in said:
        huge = Yardstick(replace(s.swarm, n=10**9), s.start, "parallel", s.criterion, rng, 4)
        if huge.converged:
            assert abs(huge.shares[site] - read(re.search(SHARE, said)[1])) < 0.006
            return "infinite"
        return None
    if said.startswith("Nobody"):
        assert not sc.simulate(s.swarm, 200, 2, rng, s.start, update).counts[..., 1:].any()
        return "nobody"
    if not truth.converged:
        return None
    if "die out" in said:
        assert truth.shares[0] > 0.999
        return "nobody"
    if wins := re.search(rf"wins (?:a strong consensus )?with {SHARE} of the bees", said):
        assert truth.chances[site] > 0.95 - Z * truth.chance_error[site]
        assert abs(truth.shares[site] - read(wins[1])) < 0.015 + Z * truth.share_error[site]
        time = re.search(r"near that share in about ([\d,]+) step", said)
        timed = time and check_time(s, update, site, read(wins[1]), time[1], rng)
        return "time" if timed else "wins"
    odds = re.search(rf"(about )?{SHARE} of the time", said)
    state = 0 if "there is no" in said else site
    allowed = 0.03 if odds[1] else 0.015
    assert abs(truth.chances[state] - read(odds[2])) < allowed + Z * truth.chance_error[state]
    return "odds"


def judge(seed, judged, held):
    """Count the claims that were judged, and note whether each 95% bar held the truth."""
    rng = np.random.default_rng(seed)
    s = draw(rng)
    update = s.swarm.update_for(s.update)
    said = verdict(prediction(s.swarm, s.start, s.update, s.criterion, s.horizon))
    assert all(re.fullmatch(r"[A-Z](?!.*\bnan\b).{20,120}\.", line) for line in said.split("\n"))
    truth = Yardstick(s.swarm, s.start, update, s.criterion, rng)
    judged[check_headline(s, update, said, truth, rng)] += 1
    if not truth.converged:
        return
    if s.n < 3000 and not law.why_no_law(s.swarm, s.start) and law_name(s.swarm, update) == EXACT:
        miss = np.abs(predicted(s.swarm, "exact", s.criterion) - truth.chances)
        assert (miss < 0.01 * (update == "parallel") + Z * truth.chance_error).all()
        judged["exact"] += 1
    *_, (_, sample) = long_run(s.swarm, s.start, update, seed, FOR_A_DOT)
    if sample.fair and truth.shares[0] < 1:
        (shares, margin), bars = mean_shares(sample), leads(sample, s.criterion)
        site = truth.shares[1:].argmax() + 1
        blur = 1.96 * truth.share_error[site]
        held.append(abs(shares[site] - truth.shares[site]) <= np.hypot(margin[site], blur))
        blur, chance = truth.chance_error[site], truth.chances[site]
        held.append(bars.low[site] - blur <= chance <= bars.high[site] + blur)


def test_every_headline_law_and_bar_holds_against_runs_that_start_elsewhere():
    judged, held = Counter(), []
    for seed in range(DRAWS):
        print("Drawing", seed)  # The last of these names the draw that failed.
        judge(seed, judged, held)
    assert min(judged[kind] for kind in ("infinite", "nobody", "time", "odds", "exact")) > 0, judged
    assert len(held) > DRAWS / 3 and sum(held) >= stats.binom.ppf(1e-3, len(held), 0.95)
