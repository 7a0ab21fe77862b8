import asyncio
import os

import pytest
from hypothesis.internal.conjecture import providers

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The tests already keep every core busy.
# Hypothesis draws on the constants of whichever of our modules are loaded. So even with a seed, a
# test's examples would depend on the tests that its worker happened to run before it.
if hasattr(providers, "_get_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants


@pytest.fixture(autouse=True)
def _no_loop_but_the_tests_own(request):
    """Playwright leaves its event loop marked as running, and a view would hand its work to it."""
    if "browser" in request.fixturenames:
        yield
        return
    playwrights = asyncio._get_running_loop()
    asyncio._set_running_loop(None)
    yield
    asyncio._set_running_loop(playwrights)
