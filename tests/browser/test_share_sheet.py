"""Files leave an iPad through the share sheet, and count as saved only once it has taken them."""

import json

from playwright.sync_api import expect

from support.ipad import IPAD

ECHO = "button => button.addEventListener('click', () => button.dispatchEvent(new Event('click')), { once: true })"


def end_sheet(app, failure=None):
    app.page.wait_for_function("() => Boolean(sheet.end)")
    app.page.evaluate("failure => sheet.end(failure)", failure)


def refusals(app, count):
    app.page.wait_for_function("count => sheet.refusals.length >= count", arg=count)
    return app.page.evaluate("sheet.refusals.splice(0)")


def assert_no_backup(app):
    expect(app.page.locator("dialog")).to_have_count(0)
    expect(app.page.locator(".banners")).to_be_empty()
    app.shows("Last backupNever")


def test_a_backup_is_recorded_only_once_the_share_sheet_has_taken_it(unopened):
    app, downloads = unopened.launch(**IPAD), []
    app.page.on("download", lambda download: downloads.append(download))
    app.example()
    app.screen("Settings")

    # A double tap asks twice, and the user cancels.
    app.page.get_by_role("button", name="Back up all jobs").evaluate(ECHO)
    app.press("Back up all jobs")
    assert refusals(app, 1) == ["InvalidStateError"]
    end_sheet(app, "AbortError")
    assert refusals(app, 1) == ["AbortError"]
    assert_no_backup(app)

    app.press("Back up all jobs")
    end_sheet(app, "DataError")
    app.shows("could not be shared (DataError), so nothing was saved", within=".banners")
    app.press("Dismiss")
    assert_no_backup(app)

    # Making the file takes longer than a tap counts.
    app.page.evaluate("sheet.tapLasts = 0")
    app.press("Back up all jobs")
    app.shows("Nothing has been saved yet", within="dialog")
    app.press("Close")
    for failure in ("AbortError", None):
        assert_no_backup(app)
        app.press("Back up all jobs")
        app.press("Save or share it")
        end_sheet(app, failure)
    expect(app.page.locator("main")).not_to_contain_text("Never")
    [shared] = app.page.evaluate("sheet.shared")
    assert [job["name"] for job in json.loads(shared["text"])["jobs"]] == ["Example: free station"]
    assert downloads == []


def test_a_file_that_the_device_does_not_share_is_downloaded_and_is_no_backup(unopened):
    app = unopened.launch(**IPAD)
    app.example()
    app.screen("Settings")
    app.page.evaluate("sheet.blocked = ['application/json']")
    app.press("Back up all jobs")
    blocked = app.download("Save or share it")
    assert refusals(app, 2) == ["NotAllowedError", "NotAllowedError"]
    app.shows("Check that it has arrived", within=".banners")
    app.press("Dismiss")
    assert_no_backup(app)

    app.page.evaluate("sheet.takesFiles = false")
    assert json.loads(app.download("Back up all jobs"))["jobs"] == json.loads(blocked)["jobs"]
    app.shows("Check that it has arrived", within=".banners")
    app.shows("Last backupNever")
