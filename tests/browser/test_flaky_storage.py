"""The screens while the browser's storage fails, and after the browser has died."""

import json
import string
import time

import pytest
from playwright.sync_api import expect

from support.jobs import station_job
from support.killing import kill, processes_of

WELCOME = "Find your station, and check it"
# While `fault` is set, an open either never answers or throws the error of that name.
FLAKY = """
window.fault = sessionStorage.getItem("fault");
const { open } = IDBFactory.prototype;
IDBFactory.prototype.open = function (...given) {
  if (!fault) return open.apply(this, given);
  if (fault !== "hang") throw new DOMException("", fault);
  const request = open.call(this, "another database");
  request.addEventListener("upgradeneeded", (event) => event.stopImmediatePropagation());
  request.addEventListener("success", (event) => event.stopImmediatePropagation());
  return request;
};"""


def job_with_points(count, name):
    job = station_job() | {"name": name}
    rows = [{"id": f"P{row}", "e": f"{5_462_000 + row}.125", "n": "5101877.215", "h": "301.4"} for row in range(count)]
    job["lists"].insert(0, {"id": "long", "name": "Scan", "kind": "grid", "rows": rows})
    return job


def start_with(app, fault):
    app.page.evaluate("fault => sessionStorage.setItem('fault', fault)", fault)
    app.page.reload()


def test_a_storage_that_fails_at_the_start_looks_like_no_empty_device_and_loses_no_setting(unopened):
    app = unopened.launch(script=FLAKY)
    app.page.clock.install()
    app.shows(WELCOME)
    app.example()
    app.all_jobs()
    app.choose("Appearance", "Dark")
    app.download("Back up all jobs")
    expect(app.page.locator("main")).not_to_contain_text("Never")

    for fault in ("UnknownError", "hang"):
        start_with(app, fault)
        app.shows("Examples")
        expect(app.page.locator("main")).not_to_contain_text(WELCOME)
        for _ in range(2):
            app.page.clock.run_for(20_000)
        app.shows("The jobs on this device cannot be read just now")
        expect(app.page.locator("main")).not_to_contain_text(WELCOME)
        app.page.evaluate("fault = ''")
        for _ in range(2):
            app.page.clock.run_for(20_000)
        expect(app.page.locator("a.tile")).to_have_count(1)
        expect(app.field("Appearance")).to_have_value("dark")
        expect(app.page.locator("main")).not_to_contain_text("Never")


@pytest.mark.own_browser
def test_killing_the_browser_during_steady_typing_in_a_long_list_loses_at_most_the_last_second(app):
    app.open_job(job_with_points(20_000, "Long"))
    app.screen("Points")
    app.field("Point, row 3").fill("")
    app.saved()
    processes, typed, text = processes_of(app), [], string.ascii_letters[:40]
    for key in text:
        typed.append(time.monotonic())
        app.page.keyboard.press(key)
        time.sleep(0.08)
    killed = time.monotonic()
    kill(app, processes)

    app.launch()
    kept = app.field("Point, row 3").input_value()
    assert text.startswith(kept)
    assert len(kept) >= sum(moment < killed - 1 for moment in typed) > 20
    rows = job_with_points(20_000, "Long")["lists"][0]["rows"]
    rows[2]["id"] = kept
    app.all_jobs()
    assert json.loads(app.download("Back up all jobs"))["jobs"][0]["lists"][0]["rows"] == rows


@pytest.mark.own_browser
def test_a_large_job_of_which_the_browser_died_leaves_the_way_to_the_others_and_can_be_erased(app):
    app.example()
    app.all_jobs()
    app.open_job(job_with_points(50_000, "Scan"))
    app.saved()
    app.page.reload()
    expect(app.page.get_by_role("heading", level=1)).to_have_text("Scan")
    address = app.page.url
    kill(app, processes_of(app))

    app.launch(url=address)
    app.shows("Scan is a large job", within=".toast")
    app.press("More for Scan")
    for name in ("Delete", "Deleted jobs (1)"):
        app.press(name)
    # The second tap of a double tap may land on the button that confirms.
    app.page.get_by_role("button", name="Erase", exact=True).evaluate(
        """async (button) => {
          button.click();
          await new Promise((resolve) => requestAnimationFrame(resolve));
          document.querySelector("dialog .danger").click();
        }"""
    )
    app.press("Cancel")
    app.shows("Deleted jobs (1)", "Backups leave these out")
    app.press("Erase")
    app.press("Erase permanently")
    expect(app.page.locator("main")).not_to_contain_text("Deleted jobs")
    app.page.locator("a.tile").click()
    app.result("277.936")


def test_import_job_opens_a_field_file_whose_cancelling_leaves_no_job_and_enter_renames_one(app):
    app.upload("Import job", "day.gsi", "110001+0000000A 21.322+01000000 22.322+10000000 31..00+00050000\r\n")
    app.shows("1 sight", within="dialog")
    app.press("Close")
    app.shows(WELCOME)
    app.press("New job")
    app.all_jobs()
    app.press("More for Job 1")
    app.field("Job name").fill("Quarry")
    app.field("Job name").press("Enter")
    expect(app.page.locator("a.tile strong")).to_have_text(["Quarry"])
