import gc
import logging
import os
import shutil

import pytest

gc.set_threshold(100_000)  # as the command does: each full collection would walk all of numba and pytest


@pytest.fixture(scope="session")
def chromium():
    """Its path. A machine without it skips these tests, unless it says that they must run, as `.ci/run` does."""
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if found := found or _playwright_s_own():
        return found
    give_up = pytest.fail if os.environ.get("CGPACK_REQUIRE_BROWSER") else pytest.skip
    give_up("Chromium is not installed. Put it on the path, or run `playwright install chromium`.")


def _playwright_s_own():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        return shutil.which(playwright.chromium.executable_path)


class OwnFaults(logging.Handler):
    def __init__(self):
        super().__init__(logging.ERROR)
        self.messages = []

    def emit(self, record):
        self.messages.append(record.getMessage())


@pytest.fixture(autouse=True)
def own_faults():
    """A user gets a plan in spite of a beaten bound or a spoilt finish. A test fails, unless it clears this list."""
    logging.getLogger("cgpack").addHandler(handler := OwnFaults())
    yield handler.messages
    logging.getLogger("cgpack").removeHandler(handler)
    assert handler.messages == []


@pytest.fixture(autouse=True, scope="session")
def no_scouts():
    """The tests keep every core busy, so scouts would only slow them."""
    from cgpack.planning.running import first_run

    first_run.MOST_SCOUTS = 0
