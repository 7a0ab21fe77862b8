"""Values computed independently of swarm_core, from the equations in docs/models.md.

They are for the default sites. Fractions are listed passive first.
"""

from swarm_core import Swarm

FIXED_POINTS = [
    (Swarm(lam=0, mu=0), [0.055556, 0.083333, 0.138889, 0.194444, 0.25, 0.277778]),
    (Swarm(lam=0.8, mu=0), [0.012318, 0.005246, 0.012141, 0.027795, 0.097995, 0.844505]),
    (Swarm(lam=0.99, mu=0), [0.010096, 0.000216, 0.000505, 0.001176, 0.004522, 0.983485]),
    (Swarm(lam=0.4, mu=0.95), [0.018688, 0.151885, 0.185363, 0.204699, 0.217292, 0.222073]),
    (Swarm(lam=0.8, mu=1), [0.011756, 0.197649, 0.197649, 0.197649, 0.197649, 0.197649]),
]
FIXED_POINTS_WITH_COPIES = [
    (Swarm(lam=0.8, mu=0, sigma=0.2), [0.009647, 0.00389, 0.008327, 0.016629, 0.04308, 0.918428]),
    (Swarm(lam=0.8, mu=0, sigma=1), [0.003461, 0.00189, 0.003975, 0.008067, 0.025191, 0.957416]),
]
LES_FIXED_POINTS = [
    (
        Swarm(lam=0.2, mu=0, sigma=0.2, model="les"),
        [0.264227, 0.046336, 0.084085, 0.135465, 0.209533, 0.260354],
    ),
    (
        Swarm(lam=0.8, mu=0, sigma=0.2, model="les"),
        [0.114849, 0.006075, 0.013253, 0.029459, 0.100681, 0.735684],
    ),
    (
        Swarm(lam=0.8, mu=0.5, sigma=1, model="les"),
        [0.072155, 0.022951, 0.036062, 0.064559, 0.173973, 0.630299],
    ),
]

# The time since a passive start, and the fractions.
TRAJECTORIES = [
    (Swarm(lam=0.8, mu=0), 5, [0.220156, 0.14677, 0.154525, 0.157982, 0.159938, 0.160629]),
    (Swarm(lam=0.8, mu=0), 100, [0.015783, 0.037266, 0.124369, 0.213147, 0.288516, 0.320919]),
    (Swarm(lam=0.8, mu=0), 2000, [0.012406, 0.005302, 0.012334, 0.028776, 0.157953, 0.783229]),
]
LES_TRAJECTORIES = [
    (
        Swarm(lam=0.8, mu=0, sigma=0.2, model="les"),
        10,
        [0.126565, 0.034905, 0.132258, 0.209357, 0.244759, 0.252155],
    ),
    (
        Swarm(lam=0.8, mu=0, sigma=0.2, model="les"),
        50,
        [0.119283, 0.006447, 0.014666, 0.053006, 0.275425, 0.531172],
    ),
    (
        Swarm(lam=0.8, mu=0, sigma=0.2, model="les"),
        300,
        [0.114884, 0.006078, 0.013262, 0.0295, 0.103111, 0.733164],
    ),
]

COVARIANCE_DIAGONALS = [
    (Swarm(lam=0.4, mu=0.95), [0.401016, 0.528831, 0.602025, 0.648266, 0.665383]),
]

# Exact and weak, exact and strong, Gaussian and weak.
WIN_PROBABILITIES = [
    (
        Swarm(lam=0.4, mu=0.95, n=400),
        [0.01482, 0.09731, 0.20547, 0.30583, 0.35043],
        [0.0, 1e-05, 9e-05, 0.00032, 0.00051],
        [0.01, 0.0932, 0.2106, 0.3192, 0.3669],
    ),
    (
        Swarm(lam=0.4, mu=0.95, n=2500),
        [2e-05, 0.0153, 0.13296, 0.3565, 0.48663],
        [0.0, 0.0, 0.0, 0.0, 0.0],
        [0.0, 0.0134, 0.1321, 0.3613, 0.4933],
    ),
    (
        Swarm(lam=0.9, mu=0.95, n=400),
        [2e-05, 0.00497, 0.06918, 0.33116, 0.59096],
        [0.0, 0.00013, 0.00887, 0.112, 0.28464],
        [0.0, 0.0002, 0.0349, 0.3371, 0.6278],
    ),
]

# Start, times, and the mean and spread over 300 runs of the best site's share on 100×100.
LATTICE_SHARES = [
    (
        Swarm(lam=0.1, mu=0),
        "passive",
        [100, 1000, 10000],
        [0.27, 0.318, 0.318],
        [0.005, 0.006, 0.006],
    ),
    (
        Swarm(lam=0.9, mu=0),
        "passive",
        [100, 1000, 10000],
        [0.267, 0.554, 0.881],
        [0.016, 0.022, 0.01],
    ),
    (
        Swarm(lam=0.99, mu=0),
        "passive",
        [100, 1000, 10000],
        [0.232, 0.473, 0.964],
        [0.033, 0.052, 0.01],
    ),
    (Swarm(lam=0.9, mu=0), "random", [1000, 5000], [0.594, 0.846], [0.018, 0.013]),
]

# The share of 20,000 runs that the best site has won at step 300: weak, then strong.
LES_WINS = [
    (Swarm(lam=0.8, mu=0, sigma=0.2, model="les", n=200), 0.998, 0.971),
    (Swarm(lam=0.8, mu=0, sigma=1, model="les", n=200), 0.928, 0.745),
    (Swarm(lam=0.2, mu=0, sigma=0.2, model="les", n=200), 0.749, 0.043),
    (Swarm(lam=0.8, mu=1, sigma=0.2, model="les", n=200), 0.199, 0.03),
]
