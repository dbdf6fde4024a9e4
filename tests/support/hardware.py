"""A serial port and a wake lock that stand in for the browser's, with the test at the far end of the cable."""

from pathlib import Path

from support.app import DEVICES
from support.cable import connect, wait_until
from support.stations import Gsi

HARDWARE = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def holds(app, condition):
    wait_until(app, lambda: app.page.evaluate(condition))


def send(app, text):
    app.page.evaluate("text => cable.send(text)", text)


def answer(app, instrument, request):
    """Gives the instrument's replies until it has answered that request."""
    instrument.heard.clear()
    while not any(request in heard for heard in instrument.heard):
        holds(app, "cable.heard")
        heard = app.page.evaluate("() => { const { heard } = cable; cable.heard = ''; return heard; }")
        send(app, instrument.hear(heard))


def connect_gsi(app):
    connect(app, "gsi")
    instrument = Gsi()
    answer(app, instrument, "WI12")
    app.shows("TCR305", within="header")
    return instrument


def launch_with_stand_ins(unopened, job, device="phone", **options):
    app = unopened.launch(**DEVICES[device] | options, script=HARDWARE)
    app.open_job(job)
    return app
