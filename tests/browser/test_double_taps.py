"""A double tap or a double click acts once, and quick taps that are meant all count."""

import pytest
from playwright.sync_api import expect

from support.app import DEVICES
from support.bridge import bridge_job, shot_near

# Many second taps would do harm only at some sizes, or on a slow device. So this counts every one that gets through.
COUNTING = """window.clicks = 0;
document.addEventListener("click", (event) => event.detail && clicks++, true);"""


def double_tap(app, control):
    """A name stands for its button."""
    control = app.button(control) if isinstance(control, str) else control
    before = app.page.evaluate("clicks")
    app.tap_quickly(control, control)
    assert app.page.evaluate("clicks") == before + 1


@pytest.mark.parametrize("device", ["phone", "laptop"])
def test_the_second_tap_neither_repeats_an_action_nor_lands_on_what_came_next(unopened, device):
    app = unopened.launch(**DEVICES[device], script=COUNTING)
    app.open_job(bridge_job(slip=0.9))
    double_tap(app, app.page.locator(".cause").get_by_role("button", name="Switch"))
    app.result("checked")

    app.screen("Points")
    if app.touch:
        double_tap(app, app.cell("N", 2))
    double_tap(app, "Delete TP-1042")
    app.shows("5 control points")
    app.press("Undo last change")
    if app.page.locator(".keypad").count():
        app.press("Close the keypad")
    app.import_file("more.csv", "id,e,n\nM1,5462300,5101800\nM2,5462310,5101810")
    double_tap(app, "Add to the job")
    expect(app.page.locator("dialog")).to_have_count(0)

    app.screen("Station")
    app.press("Stake out")
    app.stake("Pier 1", "Pier 2")
    app.press("Enter shot")
    app.enter(*shot_near("Pier 2", 0.004), "1.3")
    app.shows("within 20 mm")
    double_tap(app, "Store, next")
    app.shows("1 of 2 staked")
    app.press("Connect")
    app.press("Practise with a simulated instrument")
    double_tap(app, app.page.locator("button.measure"))
    app.shows("mm", within=".moves")

    app.all_jobs()
    app.press("Plane transformation")
    app.result("common points")
    double_tap(app, "Save as list")
    double_tap(app, "Use as control")
    expect(app.page.locator(".banners .message")).to_have_count(0)

    app.all_jobs()
    double_tap(app, "More for Bridge 14")
    double_tap(app, "Delete")
    double_tap(app, "Deleted jobs (1)")
    double_tap(app, "Erase")
    app.press("Erase permanently")
    expect(app.button("Deleted jobs (1)")).to_have_count(0)


def test_a_keypad_undo_and_different_buttons_take_every_quick_tap(unopened):
    app = unopened.launch(**DEVICES["phone"])
    app.open_job(bridge_job())
    app.add_sight("P17")
    app.tap_quickly(*(app.button(key) for key in ("1", "1", "0", "0", "0", "0", "Backspace", "Backspace", "5")))
    expect(app.field("Hz, row 13")).to_have_value("11005")
    app.tap_quickly(app.button("Next"), app.button("9"), app.button("9"))
    expect(app.field("Zenith, row 13")).to_have_value("99")
    # The second tap would fall on a screen's link.
    double = app.button("Close the keypad")
    app.tap_quickly(double, double)
    app.shows("Add sight")

    app.tap_quickly(app.button("Undo last change"), app.button("Undo last change"))
    expect(app.button("Undo last change")).to_be_disabled()
    app.tap_quickly(app.button("Stake out"), app.button("Measure"))
    expect(app.button("Measure")).to_have_attribute("aria-pressed", "true")


def test_a_double_click_still_selects_a_word(app):
    app.open_job(bridge_job())
    app.screen("Settings")
    app.field("Job name").dblclick(position={"x": 25, "y": 20})
    app.page.keyboard.type("Pier")
    expect(app.field("Job name")).to_have_value("Pier 14")
