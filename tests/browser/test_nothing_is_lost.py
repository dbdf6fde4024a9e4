import json

import pytest
from playwright.sync_api import expect

from freestation.job.document import BACKUP_FORMAT, checked_job
from support.app import SPY
from support.cases import ROOT, example_job
from support.databases import RESTORE
from support.killing import kill, processes_of

FIXTURES = ROOT / "tests/fixtures"


@pytest.mark.own_browser
def test_an_edit_survives_the_browser_being_killed_just_after_saved(app):
    app.example()
    address = app.page.url
    processes = processes_of(app)
    app.field("Distance, row 1").fill("67.7531")
    app.page.wait_for_function("() => document.querySelector('#saved').textContent === 'Saved'")
    kill(app, processes)
    app.launch(url=address)
    expect(app.field("Distance, row 1")).to_have_value("67.7531")


def test_failing_storage_is_told_retried_and_the_work_offered_as_a_file(unopened):
    app = unopened.launch(script=SPY)
    app.example()
    app.saved()
    app.page.evaluate("window.failure = 'UnknownError'")
    app.field("Distance, row 1").fill("67.7531")
    app.shows("cannot be reached", within=".banners")
    expect(app.page.locator("#saved")).to_have_text("Not saved!")
    assert json.loads(app.download("Download my work"))["stations"][0]["sights"][0]["hd"] == "67.7531"
    app.all_jobs()
    app.page.get_by_role("link", name="Example").click()
    expect(app.field("Distance, row 1")).to_have_value("67.7531")
    app.page.evaluate("window.failure = null")
    app.saved()
    app.page.reload()
    expect(app.field("Distance, row 1")).to_have_value("67.7531")


@pytest.mark.own_browser
def test_storage_that_is_really_full_loses_nothing(app):
    app.example()
    app.saved()
    app.ready_offline()
    app.launch(url=app.site.url + "manifest.json")
    browser, origin = app.context.new_cdp_session(app.page), app.page.evaluate("location.origin")
    browser.send("Storage.overrideQuotaForOrigin", {"origin": origin, "quotaSize": 1})
    # Chromium remembers the room that a database has, so the quota is set before the app opens it.
    app.page.goto(app.site.url)
    app.field("Distance, row 1").fill("67.7531")
    app.shows("storage is full", within=".banners")
    assert json.loads(app.download("Download my work"))["stations"][0]["sights"][0]["hd"] == "67.7531"
    browser.send("Storage.overrideQuotaForOrigin", {"origin": origin})
    app.saved()
    app.page.reload()
    expect(app.field("Distance, row 1")).to_have_value("67.7531")


def test_two_tabs_follow_each_other_and_a_clash_keeps_both(app):
    app.example()
    app.saved()
    first, second = app.page, app.context.new_page()
    # This tab never hears of the other's edits, like one that the system had frozen.
    second.add_init_script("Object.defineProperty(BroadcastChannel.prototype, 'onmessage', { set() {} })")
    second.goto(first.url)
    second.get_by_label("Distance, row 3").fill("23.6531")
    expect(app.field("Distance, row 3")).to_have_value("23.6531")
    app.field("Distance, row 1").fill("1.111")
    app.saved()
    second.get_by_label("Distance, row 2").fill("2.222")
    expect(second.locator(".banners")).to_contain_text("Both are kept")
    expect(second.locator("#saved")).to_have_text("Saved")
    app.all_jobs()
    expect(first.locator("a.tile")).to_have_count(2)
    jobs = json.loads(app.download("Back up all jobs"))["jobs"]
    assert sorted([sight["hd"] for sight in job["stations"][0]["sights"]] for job in jobs) == [
        ["1.111", "43.455", "23.6531"],
        ["67.753", "2.222", "23.6531"],
    ]


@pytest.mark.parametrize("trouble", ["crash", "hang"])
def test_a_worker_that_crashes_or_hangs_is_replaced(unopened, trouble):
    app = unopened.launch(script=SPY)
    app.page.clock.install()
    app.example()
    app.page.workers[0].evaluate(
        "() => { setTimeout(() => { %s }); }"
        % ("for (;;);" if trouble == "hang" else "throw new Error('out of memory')")
    )
    app.field("Use P1").uncheck()
    if trouble == "hang":
        app.page.clock.fast_forward(25_000)
    app.shows("The solver stopped", "your input is unchanged", within=".banners")
    app.result("277.939", "327.076")
    assert app.page.evaluate("workers.length") == 2
    app.errors[:] = [error for error in app.errors if "out of memory" not in error]


@pytest.mark.parametrize("name", ["pyodide.asm.wasm", "pyodide.asm.js", "numpy", "solver-"])
def test_a_missing_runtime_file_is_told_and_the_screens_still_work(unopened, name):
    unopened.site.missing = name
    app = unopened.launch()
    app.press("Open example")
    app.field("Use P1").uncheck()
    told = (
        ["could not be loaded"]
        if name == "solver-"
        else [f"answered 404 for the file {name}", "Your input is unchanged. Tell the website's administrator"]
    )
    app.shows(*told, within=".banners")
    app.saved()
    app.site.missing = None
    app.press("Restart the solver")
    app.result("277.939")


def test_the_last_result_shows_at_once_and_is_marked(app):
    app.example()
    app.ready_offline()
    app.page.wait_for_timeout(500)
    app.page.add_init_script("window.Worker = class { addEventListener() {} postMessage() {} }")
    app.page.goto(app.site.url)
    app.shows("last result, not yet recomputed", "277.936")


@pytest.mark.parametrize(("version", "shown"), [(1, "277.936"), (2, "5431000.000"), (3, "5430960.000")])
@pytest.mark.own_browser
def test_a_database_and_a_job_of_each_format_open_whole(unopened, version, shown):
    job = json.loads((FIXTURES / f"format-{version}/job.json").read_bytes())
    app = unopened.launch(url=f"{unopened.site.url}third-party-notices.txt")
    app.page.evaluate(RESTORE, json.loads((FIXTURES / f"format-{version}/database.json").read_bytes()))
    app.page.goto(app.site.url)
    app.result()
    notice = app.page.get_by_text("its results may differ")
    expect(notice).to_have_count(1 if version < 3 else 0)
    app.open_setup(1)
    app.result(shown)
    migrated = {key: value for key, value in checked_job(job).items() if key != "upgraded"}
    assert app.exported_job() == migrated
    expect(app.page.get_by_role("button", name="Undo last change")).to_be_disabled()
    app.saved()
    app.page.reload()
    app.shows("Export job")
    expect(notice).to_have_count(0)
    app.all_jobs()
    app.open_job(job | {"name": "From the file"})
    assert app.exported_job() == migrated | {"name": "From the file"}


@pytest.mark.own_browser
def test_an_earlier_job_is_backed_up_as_it_is_and_keeps_an_edit_made_before_its_migration(unopened):
    job = json.loads((FIXTURES / "format-1/job.json").read_bytes())
    unopened.site.missing = "solver-"
    app = unopened.launch(url=f"{unopened.site.url}third-party-notices.txt")
    app.page.evaluate(RESTORE, json.loads((FIXTURES / "format-1/database.json").read_bytes()))
    app.page.goto(f"{app.site.url}#/")
    assert json.loads(app.download("Back up all jobs"))["jobs"] == [job]
    app.page.locator("a.tile").click()
    app.open_setup(1)
    app.field("Distance, row 1").fill("67.7531")
    app.saved()
    expect(app.page.locator("main")).not_to_contain_text("277.9")

    app.site.missing = None
    app.press("Restart the solver")
    app.result("277.936")
    app.shows("its results may differ", within=".banners")
    edited = app.exported_job()
    assert (edited["version"], edited["stations"][0]["sights"][0]["hd"]) == (3, "67.7531")
    app.press("Undo last change")
    assert app.exported_job() | {"upgraded": True} == checked_job(job)


@pytest.mark.own_browser
def test_backup_and_restore_on_another_device(app, tmp_path):
    app.shows("This device")
    expect(app.page.locator("main")).not_to_contain_text("persistent")
    for name in ("free-station", "plane"):
        app.open_job(example_job(name))
        app.all_jobs()
    app.shows("Last backupNever", "persistent")
    app.choose("Appearance", "Dark")
    backup = app.download("Back up all jobs")
    expect(app.page.locator("main")).not_to_contain_text("Never")
    app.profile = tmp_path / "another"
    app.launch()
    for words in ("Restored 2 of 2", "Restored 0 of 2"):
        app.upload("Restore a backup", "backup.json", backup)
        app.shows(words, within=".toast")
        expect(app.page.locator("a.tile")).to_have_count(2)
    restored = json.loads(app.download("Back up all jobs"))["jobs"]
    assert restored == json.loads(backup)["jobs"]
    expect(app.field("Appearance")).to_have_value("dark")


def test_backups_of_formats_1_and_2_open_whole_and_only_once(app):
    jobs = {version: json.loads((FIXTURES / f"format-{version}/job.json").read_bytes()) for version in (1, 2)}
    app.upload("Restore a backup", "1.json", json.dumps({"format": BACKUP_FORMAT, "version": 1, "jobs": [jobs[1]]}))
    app.shows("Restored 1 of 1", within=".toast")
    later = json.dumps({"format": BACKUP_FORMAT, "version": 2, "jobs": [jobs[2], jobs[1]]})
    app.upload("Restore a backup", "2.json", later)
    app.shows("Restored 1 of 2", within=".toast")
    assert json.loads(app.download("Back up all jobs"))["jobs"] == [checked_job(jobs[2]), checked_job(jobs[1])]
