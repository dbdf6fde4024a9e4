"""A fault in a view leaves the frame, the job and its backup within reach."""

import json

import pytest
from playwright.sync_api import expect

from support.cable import wait_until
from support.jobs import station_job

# A view throws as soon as it needs the element that `faulty` names.
FAULTY = """
const { createElementNS } = Document.prototype;
Document.prototype.createElementNS = function (space, name, options) {
  if (name === window.faulty) throw new Error("made-up fault");
  return createElementNS.call(this, space, name, options);
};"""
LOSE_RECORD = """async (record) => {
  const opening = indexedDB.open("freestation");
  await new Promise((resolve) => (opening.onsuccess = resolve));
  const transaction = opening.result.transaction("records", "readwrite");
  transaction.objectStore("records").delete([location.hash.split("/")[1], record]);
  await new Promise((resolve) => (transaction.oncomplete = resolve));
}"""
TOLD = "This could not be shown (Error: made-up fault). Your input is unchanged."


@pytest.fixture
def app(unopened):
    app = unopened.launch(script=FAULTY)
    app.open_job(station_job())
    app.result("checked")
    return app


def make_faulty(app, element):
    app.page.evaluate("name => { window.faulty = name; }", element)


def take_errors(app, words):
    """The fault must still reach the console, or no other test would notice one."""
    wait_until(app, lambda: app.errors)
    app.page.wait_for_timeout(200)
    assert [error for error in app.errors if words not in error] == []
    app.errors.clear()


def test_the_job_is_exported_with_its_last_edit_and_the_other_screens_work(app):
    app.field("Distance, row 1").fill("67.7531")
    make_faulty(app, "table")
    app.screen("Points")
    app.shows(TOLD)
    job = json.loads(app.download("Export job"))
    assert job["stations"][0]["sights"][0]["hd"] == "67.7531"
    assert json.loads(app.download("Back up all jobs"))["jobs"] == [job]
    app.screen("Settings")
    expect(app.field("Angle unit")).to_be_visible()
    take_errors(app, "made-up fault")


@pytest.mark.parametrize("button", ["Try again", "Undo last change"])
def test_the_screen_comes_back_once_it_can_be_drawn(app, button):
    app.field("Distance, row 1").fill("67.7531")
    make_faulty(app, "table")
    app.screen("Points")
    app.press("Try again")
    app.shows(TOLD)
    make_faulty(app, None)
    app.press(button)
    expect(app.field("Point, row 1")).to_have_value("A")
    take_errors(app, "made-up fault")


def test_a_sheet_that_throws_is_closed_and_told_of(app):
    app.screen("Points")
    app.page.get_by_role("button", name="Choose a list").click()
    app.page.locator("dialog").wait_for()
    make_faulty(app, "dialog")
    app.press("Import")
    app.shows(TOLD, within=".banners")
    expect(app.field("Point, row 1")).to_have_value("A")
    make_faulty(app, None)
    app.import_file("more.csv", "id,e,n\nNew,1,2")
    app.press("Add to the job")
    app.shows("Imported 1 point", within=".toast")
    take_errors(app, "made-up fault")


def test_a_damaged_job_that_breaks_the_frame_at_the_start_is_exported_and_left(app):
    app.saved()
    app.page.evaluate(LOSE_RECORD, "station")
    app.page.reload()
    app.shows("This could not be shown")
    assert json.loads(app.download("Export job"))["lists"] == station_job()["lists"]
    expect(app.page.locator("#unstarted")).to_have_count(0)
    app.all_jobs()
    app.example()
    take_errors(app, "undefined")
