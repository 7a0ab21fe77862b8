"""A simulated lab, as its sheet would be filled in."""

import numpy as np
import pandas as pd

import swarm_core as sc

_ANTS = sc.Swarm(qualities=(3, 7), names=("Sugar", "Honey"), q0=0.4, discovery=0.02)
#: Hungry ants follow more readily than fed ones, and both stay longer at the honey.
COLONIES = {"fed": _ANTS.replace(lam=0.15), "hungry": _ANTS.replace(lam=0.5)}
SIZES, SEEN, COUNTS, STEPS_A_MINUTE, MINUTES_APART = (90, 150, 200), 0.8, 20, 6, 2


def lab_sheet(seed: int = 7) -> pd.DataFrame:
    """The columns treatment, colony and time (min), and the ants seen at each feeder."""
    rng, every = np.random.default_rng(seed), STEPS_A_MINUTE * MINUTES_APART
    runs: list[pd.DataFrame] = []
    for treatment, swarm in COLONIES.items():
        for n in SIZES:
            steps, sized = every * (COUNTS - 1), swarm.replace(n=n)
            run = sc.simulate(sized, steps, 1, rng, update="sequential", every=every)
            seen = rng.binomial(run.counts[0, :, 1:], SEEN)
            labels = {"treatment": treatment, "colony": len(runs) + 1}
            when = {"time (min)": MINUTES_APART * np.arange(COUNTS)}
            runs.append(
                pd.DataFrame(labels | when | dict(zip(swarm.names or (), seen.T, strict=True)))
            )
    return pd.concat(runs, ignore_index=True)
