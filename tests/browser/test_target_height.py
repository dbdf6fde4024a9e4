"""The target height changes only when the crew changes it. The bridge's sights are taken with 1.300 m."""

from playwright.sync_api import expect

from support.app import DEVICES
from support.bridge import bridge_job, readings, shot_near
from support.cable import NEEDED, measure, record, rows, sights
from support.stations import sighting

CONTROL = "TP-1041 TP-1042 GNSS_7a"


def set_height(app, height):
    app.hit(app.page.locator("button.height"))
    app.enter(height)


def measure_point(app, instrument, name, count):
    instrument.aim = sighting(name)
    measure(app)
    rows(app, count)


def heights(app):
    """Of the sights after the control."""
    return [(sight.get("target"), sight.get("ht")) for sight in sights(app)[3:]]


def test_measuring_again_keeps_the_height_of_the_pole(unopened):
    app = unopened.launch(**DEVICES["landscape"])
    app.open_job(bridge_job(CONTROL))
    app.add_sight("1001")
    app.enter(*readings(["1001"])[0], "2.5")
    app.sight_menu(2)
    app.press("Measure it again")
    expect(app.field("ht, row 5")).to_have_value("2.5")
    app.shows("had ht 1.300, and the new one uses 2.5", within=".toast")
    app.enter(*readings(["TP-1042"])[0], "")
    app.add_sight("1002")
    app.enter(*readings(["1002"])[0], "")
    assert heights(app) == [("1001", "2.5"), ("TP-1042", "2.5"), ("1002", "2.5")]


@NEEDED
def test_the_button_adds_no_row_and_its_height_outlasts_a_deleted_sight_and_a_reload(linked):
    app, _, instrument = linked("gsi", CONTROL, device="phone")
    set_height(app, "1.8")
    rows(app, 3)
    app.sight_menu(3)
    app.press("Measure it again")
    set_height(app, "2.5")
    measure_point(app, instrument, "GNSS_7a", 4)
    app.shows("1001", within="button.measure")
    set_height(app, "2")
    measure_point(app, instrument, "1001", 5)
    app.sight_menu(5)
    app.press("Delete sight")
    app.saved()
    app.page.reload()
    app.press("Reconnect")
    measure_point(app, instrument, "1001", 5)
    assert heights(app) == [("GNSS_7a", "2.5"), ("1001", "2")]


@NEEDED
def test_an_instrument_that_holds_no_height_does_not_replace_the_typed_one(linked):
    app, cable, instrument = linked("gsi", CONTROL)
    set_height(app, "1.8")
    instrument.ht = 0
    record(cable, "1001")
    app.shows(f"{sighting('1001')[2]:.3f}", within="main tbody")
    measure_point(app, instrument, "1002", 5)
    assert heights(app) == [("1001", "1.8"), ("1002", "1.8")]


@NEEDED
def test_two_heights_are_asked_about_once_and_a_change_on_the_instrument_is_told(linked):
    app, cable, instrument = linked("gsi", CONTROL, device="phone")
    set_height(app, "1.8")
    record(cable, "1001")
    record(cable, "1002")
    rows(app, 5)
    app.saved()
    app.page.reload()
    app.shows("The instrument sent a target height of 1.300 m, but 1.8 m is set here", within=".cause")
    expect(app.page.locator(".banners")).to_be_empty()
    app.result("checked")
    expect(app.page.get_by_role("button", name="New points (")).to_have_count(0)
    app.press("Use 1.8 m")
    app.press("Reconnect")
    app.shows("TCR305", within="header")
    record(cable, "1003")
    rows(app, 6)
    instrument.ht = 2150
    record(cable, "1004")
    app.shows("The target height is now 2.150 m, as on the instrument", within=".toast")
    measure_point(app, instrument, "1005", 8)
    assert [height for _, height in heights(app)] == ["1.8", "1.8", "1.8", "2.150", "2.150"]


@NEEDED
def test_choosing_the_instruments_height_holds_for_the_next_measurement(linked):
    app, cable, instrument = linked("gsi", CONTROL)
    set_height(app, "1.8")
    app.screen("Points")
    record(cable, "1001")
    app.press("Use 1.300 m")
    app.screen("Station")
    measure_point(app, instrument, "1002", 5)
    assert heights(app) == [("1001", "1.300"), ("1002", "1.300")]


def test_staking_out_and_measuring_share_one_pole(unopened):
    app = unopened.launch(**DEVICES["landscape"])
    app.open_job(bridge_job(CONTROL))
    app.press("Stake out")
    app.stake("Pier 1")
    app.press("Enter shot")
    app.enter(*shot_near("Pier 1", up=0.2), "1.5")
    app.press("Measure")
    app.add_sight("1001")
    expect(app.field("ht, row 4")).to_have_value("1.5")
    app.enter(*readings(["1001"])[0], "2.5")
    app.press("Stake out")
    app.press("New shot")
    expect(app.field("Shot ht")).to_have_value("2.5")
    # The readings are those of a prism 1.300 m above the point, so this pole's tip is 1.2 m too low.
    app.enter(*shot_near("Pier 1"), "")
    app.shows("Up 1.", within=".moves")
