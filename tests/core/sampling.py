"""Statistical assertions. Each comparison fails a correct sampler about once in 10⁵ seeds."""

import numpy as np
from scipy import stats

Z = 4.5
P_VALUE = 1e-5


def standard_error(samples):
    return np.std(samples, axis=0, ddof=1) / np.sqrt(len(samples))


def assert_within(value, expected, error, slack=0.0):
    """`error` is the standard error, and `slack` any known bias or rounding of `expected`."""
    excess = np.abs(value - np.asarray(expected)) - Z * error - slack
    assert np.all(excess <= 1e-12), f"{value} is not {expected} within {Z} × {error} + {slack}"


def assert_mean(samples, expected, slack=0.0):
    """Independent samples lie along axis 0."""
    assert_within(np.mean(samples, axis=0), expected, standard_error(samples), slack)


def assert_law(samples, law):
    """Pearson's test that `samples` take the value j with chance law[j]. Rare values are pooled."""
    expected = np.asarray(law) * len(samples)
    observed = np.bincount(samples, minlength=len(expected))
    assert not observed[expected == 0].any(), "an impossible value was drawn"
    rare = expected < 10
    rare[np.where(rare, np.inf, expected).argmin()] |= expected[rare].sum() < 10
    observed = np.append(observed[~rare], observed[rare].sum())
    expected = np.append(expected[~rare], expected[rare].sum())
    if len(expected) > 1:
        statistic = ((observed - expected) ** 2 / expected).sum()
        assert stats.chi2.sf(statistic, len(expected) - 1) > P_VALUE, (observed, expected)


def assert_same_law(one, other):
    """Compare the mean, the variance and the quartiles of each quantity in two samples."""
    both = np.concatenate([one, other]).astype(float)
    features = [both, (both - both.mean(axis=0)) ** 2]
    features += [both <= quartile for quartile in np.quantile(both, [0.25, 0.5, 0.75], axis=0)]
    for feature in features:
        error = feature.std(axis=0) * np.sqrt(1 / len(one) + 1 / len(other))
        assert_within(feature[: len(one)].mean(axis=0), feature[len(one) :].mean(axis=0), error)
