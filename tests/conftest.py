import asyncio

import pytest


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
