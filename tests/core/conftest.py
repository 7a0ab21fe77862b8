import warnings

import pytest


@pytest.fixture(autouse=True)
def warnings_are_errors():
    """A warning from NumPy or SciPy means that a NaN or a failed solver is on its way."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield
