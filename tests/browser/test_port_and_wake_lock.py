"""A port that is refused or lost, and a screen that must stay on, through stand-ins that follow the specifications."""

from playwright.sync_api import expect

from support.bridge import bridge_job
from support.cable import measure, rows, sights
from support.hardware import connect_gsi, holds, launch_with_stand_ins, send
from support.stations import line_to


def test_a_port_that_is_refused_damaged_pulled_and_plugged_in_again(unopened):
    app = launch_with_stand_ins(unopened, bridge_job(""), "landscape")
    app.press("Connect")
    app.choose("Protocol", "Leica GSI")
    app.page.evaluate("cable.prompt = 'dismissed'")
    app.press("Connect")
    expect(app.page.locator("dialog .message.warning")).to_have_count(0)
    app.page.evaluate("cable.prompt = 'blocked'")
    app.press("Connect")
    app.shows("does not let this page use serial ports", within="dialog")
    app.page.evaluate("Object.assign(cable, { prompt: 'chosen', inUse: true })")
    app.press("Connect")
    app.shows("The port cannot be opened", within="dialog")
    assert app.page.evaluate("device.requests") == 0
    app.page.evaluate("cable.inUse = false")
    app.press("Close")
    connect_gsi(app)
    line = {"baudRate": 19200, "dataBits": 8, "parity": "none", "stopBits": 1}
    assert app.page.evaluate("cable.options").items() >= line.items()

    record = line_to("TP-1041")
    send(app, record[:16])
    app.page.wait_for_timeout(100)
    app.page.evaluate("cable.fail('ParityError')")
    send(app, record[32:])
    app.shows("damaged in transmission", within=".banners")

    measure(app)
    app.shows("Cancel measuring")
    send(app, record[:40])
    app.page.evaluate("cable.pull()")
    app.shows("The connection to the instrument is lost", "gave no reading", within=".banners")
    holds(app, "cable.port.state === 'closed' && !device.locks.size")
    app.press("Reconnect")
    app.page.locator("dialog").wait_for()
    app.press("Close")
    app.page.evaluate("cable.plug()")
    app.page.get_by_role("button", name="Instrument: Leica").wait_for()
    send(app, record)
    rows(app, 1)

    # A driver that fails at every read gives a new stream each time, and no end.
    app.page.evaluate("cable.faulty = true; cable.fail('UnknownError')")
    app.shows("Reconnect", within="header")
    app.page.evaluate("cable.faulty = false")
    app.press("Reconnect")
    app.page.get_by_role("button", name="Instrument: Leica").wait_for()
    send(app, line_to("TP-1042"))
    rows(app, 2)
    assert [sight["target"] for sight in sights(app)] == ["TP-1041", "TP-1042"]


def test_the_screen_stays_on_while_readings_may_come_and_a_refusal_stops_nothing(unopened):
    app = launch_with_stand_ins(unopened, bridge_job(""))
    connect_gsi(app)
    holds(app, "device.locks.size === 1")
    app.page.evaluate("device.show('hidden')")
    assert app.page.evaluate("[device.locks.size, device.requests]") == [0, 1]
    # Hidden again while the request is still on its way.
    app.page.evaluate("['visible', 'hidden', 'visible'].forEach(device.show)")
    holds(app, "device.locks.size === 1")

    app.page.evaluate("device.drain()")
    asked = app.page.evaluate("device.requests")
    send(app, line_to("TP-1041"))
    rows(app, 1)
    assert app.page.evaluate("[device.locks.size, device.requests]") == [0, asked + 1]
    app.page.evaluate("device.lowBattery = false")
    send(app, line_to("TP-1042"))
    holds(app, "device.locks.size === 1")
    app.press("Instrument: TCR305")
    app.press("Disconnect")
    holds(app, "device.locks.size === 0")

    app.page.keyboard.type(line_to("GNSS_7a").replace("\r", ""))
    rows(app, 3)
    holds(app, "device.locks.size === 1")
