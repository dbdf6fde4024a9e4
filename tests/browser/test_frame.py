"""What holds on every screen: the back button, pasting, and the keypad."""

from playwright.sync_api import expect

from support.app import DEVICES
from support.bridge import bridge_job


def sheets(app, count):
    expect(app.page.locator("dialog")).to_have_count(count)


def on_screen(app, name):
    expect(app.page.locator("nav a[aria-current]")).to_have_text(name)


def test_back_closes_the_topmost_sheet_and_never_stops_at_one_that_was_closed(unopened):
    app = unopened.launch(**DEVICES["phone"])
    app.open_job(bridge_job())
    app.screen("Points")
    app.press("Import")
    sheets(app, 1)
    app.page.go_back()
    sheets(app, 0)
    on_screen(app, "Points")

    app.press("Import")
    app.press("Close")
    app.screen("Station")
    app.screen("Points")
    app.options()
    app.hit(app.page.get_by_role("button", name="Coordinate system: "))
    sheets(app, 2)
    for left in (1, 0):
        app.page.go_back()
        sheets(app, left)
    on_screen(app, "Points")
    for screen in ("Station", "Points", "Station"):
        app.page.go_back()
        on_screen(app, screen)


def test_rows_pasted_into_a_cell_on_a_phone_are_added_and_open_no_import(unopened):
    app = unopened.launch(**DEVICES["phone"], permissions=["clipboard-read", "clipboard-write"])
    app.open_job(bridge_job())
    app.screen("Points")
    app.press("Add point")
    app.page.evaluate("navigator.clipboard.writeText('M1 5462300.5 5101800.5\\nM2 5462310.5 5101810.5')")
    app.field("Point, row 7").press("ControlOrMeta+v")
    app.shows("8 control points")
    expect(app.cell("N", 8)).to_have_text("5101810.5")
    app.saved()
    sheets(app, 0)


def test_the_keypad_types_a_latitude_in_degrees_minutes_and_seconds(unopened):
    app = unopened.launch(**DEVICES["phone"])
    points = {"id": "gnss", "name": "GNSS", "kind": "geographic", "rows": []}
    app.open_job(bridge_job() | {"settings": {"angles": "dd.mmss"}, "lists": [points]})
    app.screen("Points")
    app.press("Add point")
    app.enter("1")
    app.shows("46-03-27", within=".note-line")
    app.enter("-46-03-27.5", "14-30-21")
    app.hit(app.field("Latitude, row 1"))
    app.shows("-46°03'27.5", within=".note-line")
