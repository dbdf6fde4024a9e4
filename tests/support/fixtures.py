"""The fixtures of the tests that drive Chromium."""

import pytest
from playwright.sync_api import sync_playwright

from support.app import App
from support.site import Site

# Optimising Python's WebAssembly costs each browser seconds, which a short test never wins back.
UNOPTIMISED = "--js-flags=--liftoff-only"


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture
def unopened(playwright, tmp_path):
    """The app before its browser is launched. Whatever a test does, nothing may throw or leave the origin."""
    app = App(playwright, tmp_path / "profile", Site(), UNOPTIMISED)
    yield app
    app.close()
    app.site.stop()
    assert app.errors == []
    port = f":{app.site.server.server_port}/"
    assert [address for address in app.addresses if port not in address] == []


@pytest.fixture
def app(unopened):
    return unopened.launch()
