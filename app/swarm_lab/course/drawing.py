"""A plot for a student who has not met Matplotlib yet."""

from collections.abc import Sequence

import numpy as np

import swarm_core as sc

from ..plots.style import COLOURS, line_width, site_name


def beside_theory(history: Sequence[Sequence[int]]) -> None:
    """Show a run of the default swarm as dots, over the theory's lines.

    `history[t]` counts the bees after step t + 1: the passive ones, and then each site's.
    """
    from matplotlib import pyplot, ticker  # Slow to import, and only a notebook needs it.

    swarm, counts = sc.Swarm(), np.asarray(history)
    if counts.ndim != 2 or counts.shape[1] != swarm.k + 1 or not len(counts):
        raise ValueError(f"history must have a row of {swarm.k + 1} counts for each step")
    shares = counts / counts.sum(axis=1, keepdims=True)
    times = np.geomspace(1, len(counts), 200)
    dots, theory = np.unique(times[::5].round().astype(int)), sc.trajectory(swarm, times)
    _, axes = pyplot.subplots(figsize=(8, 3.6), layout="constrained")
    for state in range(swarm.k + 1):
        colour, width = COLOURS[state], line_width(swarm, state)
        axes.plot(times, theory[:, state], color=colour, lw=width, label=site_name(swarm, state))
        axes.plot(dots, shares[dots - 1, state], "o", color=colour, ms=5, mec="white", mew=0.5)
    axes.set(xscale="log", xlabel="Step (log scale)", ylabel="Share of the bees")
    axes.set(ylim=(-0.03, 1.03), title="Dots: your bees. Lines: the library's theory")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    pyplot.show()
