import pytest

from support.app import DEVICES, SPY, chromium
from support.bridge import bridge_job
from support.cable import connect, launch_with_cable
from support.fixtures import UNOPTIMISED
from support.stations import INSTRUMENTS

WAKE = """window.locks = 0;
navigator.wakeLock.request = async () => (locks++, { release: async () => locks--, addEventListener() {} });"""


@pytest.fixture(scope="session")
def shared_browser(playwright):
    browser = playwright.chromium.launch(**chromium(UNOPTIMISED))
    yield browser
    browser.close()


@pytest.fixture
def unopened(unopened, request):
    """A test shares the browser, unless it is marked `own_browser` or launches with flags."""
    if not request.node.get_closest_marker("own_browser"):
        unopened.shared = request.getfixturevalue("shared_browser")
    return unopened


@pytest.fixture
def linked(unopened, tmp_path):
    """Opens the bridge's job with an instrument on a cable, and gives the app, the cable and the instrument."""
    cables = []

    def open_link(protocol, sighted="", device="landscape"):
        instrument = INSTRUMENTS[protocol]()
        cables.append(launch_with_cable(unopened, tmp_path / "mock", instrument, script=SPY + WAKE, **DEVICES[device]))
        unopened.open_job(bridge_job(sighted))
        connect(unopened, protocol)
        unopened.shows({"geocom": "TS16", "gsi": "TCR305", "sokkia": "SET2C"}.get(protocol, ""), within="header")
        return unopened, cables[0], instrument

    yield open_link
    unopened.close()
    for cable in cables:
        cable.pull()
