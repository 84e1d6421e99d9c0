"""One real JupyterLab and one Chromium, shared by the browser tests."""

import os

import pytest
from live_lab import find_browser, live_lab
from saved_form import NOTEBOOKS


@pytest.fixture(scope="package")
def lab():
    if not (browser := find_browser()):
        stop = pytest.fail if os.environ.get("VRLIB_REQUIRE_BROWSER") == "1" else pytest.skip
        stop("no Chromium on PATH: install one, or name a browser in VRLIB_BROWSER")
    with live_lab(browser) as running:
        yield running


@pytest.fixture
def open_lesson(lab):
    """`open_lesson("02")` opens a copy and runs it all. Its `.page` is the Playwright page."""

    def opener(start_of_name, **options):
        (path,) = NOTEBOOKS.glob(f"{start_of_name}*.ipynb")
        return lab.open(path, **options)

    return opener
