"""One job gets its files in the wrong order, a longer download and newer control, and gives a file up again."""

from playwright.sync_api import expect

from support.app import DEVICES
from support.importing import APP, books, job_of


def add(app, name, *texts, button="Add to the job"):
    app.import_file(name, (APP / name).read_bytes())
    app.shows(*texts, within="dialog")
    app.press(button)
    expect(app.page.locator("dialog")).to_have_count(0)


def test_a_job_is_put_together_over_several_days(unopened):
    app = unopened.launch(**DEVICES["phone"])
    app.press("New job")
    add(app, "day1r.gsi", "18 sights")
    app.screen("Points")
    add(app, "control.csv", "32 points")
    app.screen("Survey")
    app.shows("Checked")
    first_day = books(job_of("control.csv", "day1r.gsi"))
    assert books(app.exported_job()) == first_day

    app.saved()
    app.page.reload()
    app.screen("Points")
    add(app, "cumr.gsi", "1 set-up is new", "None of the job's points moves")
    app.screen("Points")
    texts = (
        "K3 · 25 mm",
        "Used by S1",
        "The file has no heights or codes",
        "1 is not in the file",
        "points of the job move",
    )
    add(app, "control-plan-only.csv", *texts, button="Make 2 changes")
    assert books(app.exported_job()) == books(job_of("control.csv", "cumr.gsi"))

    app.screen("Points")
    app.press("Import")
    app.page.locator("summary", has_text="cumr").click()
    app.shows("leave the job's results", within="dialog")
    app.press("Take it out of the job")
    app.shows("Took cumr out of the job", within=".toast")
    assert books(app.exported_job()) == first_day
