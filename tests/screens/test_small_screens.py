"""Every row and button can be reached on the smallest phones, in German, with two messages showing."""

from itertools import pairwise
from pathlib import Path

import pytest
from playwright.sync_api import expect

from support.app import DEVICES, SPY
from support.bridge import bridge_job, shot_near
from support.speaking import speak
from support.tour import SETTLED, tour

REACH = (Path(__file__).parents[1] / "support/reach.js").read_text(encoding="utf-8")
SIZES = [(320, 568), (360, 640), (375, 667), (390, 720), (844, 390)]
# The tour could not go on with a storage that fails, so copies of two real messages stand in at each stop.
SHOW_MESSAGES = """(messages) => document.querySelector(".banners").insertAdjacentHTML(
  "beforeend", `<div id="copies">${messages}</div>`)"""
# As a phone's setting for large text does it: the letters grow, and nothing else.
ENLARGED_LABELS = """(links) => {
  for (const link of links) link.style.fontSize = "16px";
  return links.map((link) => link.querySelector("span").getBoundingClientRect().toJSON());
}"""


def two_messages(app):
    """A failed save and a refused file, as the app shows them in German."""
    app.page.evaluate("window.failure = 'QuotaExceededError'")
    app.press("New job")
    app.all_jobs()
    picker = app.field("Import job").element_handle()
    speak(app, "de")
    picker.set_input_files({"name": "Brücke 14.json", "mimeType": "application/json", "buffer": b"{"})
    messages = app.page.locator(".banners .message")
    expect(messages).to_have_count(2)
    copies = app.page.locator(".banners").inner_html()
    speak(app, "en")
    app.page.evaluate("window.failure = ''")
    app.press("Dismiss")
    expect(messages).to_have_count(0)
    return copies


def resize(app, width, height):
    app.page.set_viewport_size({"width": width, "height": height})


def unreached(app):
    """An answer that comes late redraws the screen under the search, so only what is missed twice counts."""
    return app.page.evaluate(REACH) and app.page.evaluate(REACH)


def test_every_button_and_last_row_can_be_reached(unopened):
    app = unopened.launch(**DEVICES["phone"], script=SPY)
    messages = two_messages(app)
    faults = {}
    for name in tour(app):
        sheets = app.page.locator("dialog").count()
        speak(app, "de")
        # A sheet that shows an answer is back once that has been given again in German.
        expect(app.page.locator("dialog")).to_have_count(sheets)
        app.page.evaluate(SHOW_MESSAGES, messages)
        for width, height in SIZES:
            resize(app, width, height)
            faults[f"{name} at {width}×{height}"] = unreached(app)
        app.page.evaluate("document.querySelector('#copies').remove()")
        resize(app, **DEVICES["phone"]["viewport"])
        speak(app, "en")
    assert len(faults) > 30 * len(SIZES)
    assert not (told := "\n".join(f"{name}: {found}" for name, found in faults.items() if found)), told


@pytest.mark.parametrize("typed_at", [(320, 568), (375, 667)])
def test_no_key_moves_while_a_shot_is_typed_and_its_buttons_stay_in_view(unopened, typed_at):
    app = unopened.launch(**DEVICES["phone"])
    resize(app, *typed_at)
    app.open_job(bridge_job())
    app.press("Stake out")
    app.stake("Pier 2")
    app.press("Enter shot")
    places = set()
    for text in shot_near("Pier 2", 0.24, -0.23, 0.025):
        for key in text:
            app.enter(key, then_next=False)
            app.page.wait_for_function(SETTLED)
            expect(app.button("Decimal point")).to_be_in_viewport(ratio=1)
            places.add(app.button("Decimal point").bounding_box()["y"])
        app.press("Next")
    app.shows("outside 20 mm", within=".moves")
    assert len(places) == 1

    app.press("Close the keypad")
    for size in SIZES:
        resize(app, *size)
        for name in ("New shot", "Store"):
            expect(app.button(name)).to_be_in_viewport(ratio=1)


def test_the_plan_gives_way_first_the_misclosure_stays_in_view_and_large_labels_keep_apart(unopened):
    app = unopened.launch(**DEVICES["phone"])
    app.press("A day's survey")
    app.result("Checked")
    plan, body = app.page.locator(".plan canvas"), app.page.locator("main")
    for size in SIZES:
        resize(app, *size)
        expect(app.page.get_by_role("button", name="Traverse")).to_be_in_viewport(ratio=0.9)

    seen = []
    for height in range(720, 340, -20):
        resize(app, 340, height)
        seen.append((plan.is_visible(), body.evaluate("body => body.scrollHeight > body.clientHeight")))
    # Whether there is a plan, and whether the body scrolls.
    assert list(dict.fromkeys(seen)) == [(True, False), (False, False), (False, True)]

    resize(app, 360, 640)
    speak(app, "de")
    boxes = app.page.locator("nav a").evaluate_all(ENLARGED_LABELS)
    assert len(boxes) == 6
    assert min(after["left"] - before["right"] for before, after in pairwise(boxes)) >= 5
    assert boxes[-1]["right"] <= 360


def test_a_scrolled_body_hides_neither_the_keypad_nor_the_head_of_the_next_screen(unopened):
    app = unopened.launch(**DEVICES["phone"])
    resize(app, 320, 568)
    app.open_job(bridge_job())
    app.result("checked")
    body = app.page.locator("main")
    app.hit(app.cell("Hz", 1))
    body.evaluate("body => body.scrollBy(0, -1000)")
    expect(app.button("Decimal point")).not_to_be_in_viewport(ratio=1)
    app.hit(app.cell("Hz", 2))
    expect(app.button("Decimal point")).to_be_in_viewport(ratio=1)

    app.press("Close the keypad")
    app.screen("Settings")
    app.field("Language").scroll_into_view_if_needed()
    app.all_jobs()
    app.shows("Bridge 14")
    expect(app.button("New job")).to_be_in_viewport(ratio=1)
