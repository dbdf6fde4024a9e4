"""What the instrument sends while the solver is down is on the disk, and becomes a sight exactly once."""

import json

import pytest
from playwright.sync_api import expect

from support.app import SPY
from support.bridge import bridge_job
from support.cable import NEEDED, measure, record, rows, sights, wait_until
from support.cases import ROOT
from support.databases import RESTORE
from support.stations import line_to, sighting

CONTROL = "TP-1041 TP-1042 GNSS_7a"
# The app's next workers fail too, until the page's storage no longer says so.
BROKEN = """
if (location.protocol === "http:" && localStorage.broken) {
  window.Worker = class extends Worker {
    constructor(...given) { super(...given); setTimeout(() => this.onerror({ message: "out of memory" })); }
  };
}
"""


def stop_solver(app):
    app.result()
    app.context.add_init_script(BROKEN)
    app.page.evaluate("localStorage.broken = 'yes'")
    app.page.evaluate(f"() => {{ {BROKEN}; workers.at(-1).onerror({{ message: 'out of memory' }}); }}")
    app.shows("Restart the solver", within=".banners")


def reload(app, *, mended):
    app.saved()
    if mended:
        app.page.evaluate("delete localStorage.broken")
    app.page.reload()


def new_targets(app):
    app.result()
    return [sight["target"] for sight in sights(app)[3:]]


def type_line(app, name):
    app.page.keyboard.type(line_to(name).replace("\r", ""))


@NEEDED
def test_recorded_lines_outlast_reloads_and_are_stored_once_with_their_target_height(linked):
    app, cable, _ = linked("gsi", CONTROL, device="phone")
    stop_solver(app)
    cable.piece = 7
    for name in ("1001", "1002"):
        cable.send(line_to(name).replace("87..10+00001300 ", ""))
    app.page.wait_for_timeout(500)
    reload(app, mended=False)
    app.shows("The instrument's readings are kept", within=".banners")
    app.press("Reconnect")
    app.press("ht 1.300")
    app.enter("2.5")
    cable.send(line_to("1003").replace("87..10+00001300 ", ""))
    app.page.wait_for_timeout(500)
    reload(app, mended=True)
    rows(app, 6)
    reload(app, mended=True)
    app.result()
    stored = [(sight["target"], sight["ht"]) for sight in sights(app)[3:]]
    assert stored == [("1001", "1.300"), ("1002", "1.300"), ("1003", "2.5")]


@NEEDED
def test_the_reply_to_a_measurement_outlasts_the_solver_and_a_reload(linked):
    app, cable, instrument = linked("geocom", CONTROL)
    cable.stalled, instrument.aim = ".", sighting("P17")
    app.hit(app.page.get_by_role("button", name="P17 "))
    measure(app)
    wait_until(app, lambda: cable.held)
    stop_solver(app)
    cable.release()
    app.page.wait_for_timeout(500)
    reload(app, mended=True)
    rows(app, 4)
    last = sights(app)[-1]
    assert (last["target"], float(last["sd"]), last.get("off")) == ("P17", sighting("P17")[2], None)


def test_an_adapters_lines_outlast_a_reload_and_two_tabs_store_them_once(unopened):
    app = unopened.launch(script=SPY)
    app.open_job(bridge_job(CONTROL))
    stop_solver(app)
    type_line(app, "1001")
    type_line(app, "1002")
    app.saved()
    app.page.evaluate("delete localStorage.broken")
    other = app.context.new_page()
    other.goto(app.page.url)
    expect(other.locator('[aria-label="Result"][aria-busy="false"]')).to_contain_text("checked")
    app.page.reload()
    expect(app.field("Target, row 5")).to_have_value("1002")
    expect(other.get_by_label("Target, row 5")).to_have_value("1002")
    assert new_targets(app) == ["1001", "1002"]
    app.all_jobs()
    expect(app.page.locator("a.tile")).to_have_count(1)


@NEEDED
def test_a_reading_whose_job_could_not_be_written_is_stored_after_a_reload(linked):
    app, cable, _ = linked("gsi", CONTROL)
    app.saved()
    app.page.evaluate("window.failure = 'UnknownError'")
    record(cable, "1001")
    app.shows("Not saved!", within="header")
    app.page.on("dialog", lambda question: question.accept())
    app.page.reload()
    rows(app, 4)
    assert new_targets(app) == ["1001"]


def test_a_line_that_could_not_be_written_is_not_called_saved(unopened):
    app = unopened.launch(script=SPY.replace('this.name === "jobs"', 'this.name === "inbox"'))
    app.open_job(bridge_job(CONTROL))
    stop_solver(app)
    app.page.evaluate("window.failure = 'UnknownError'")
    type_line(app, "1001")
    app.shows("Not saved!", within="header")
    app.page.evaluate("window.failure = ''")
    reload(app, mended=True)
    expect(app.field("Target, row 4")).to_have_value("1001")


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.own_browser
def test_a_database_of_an_earlier_format_gains_the_inbox(unopened, version):
    fixtures = ROOT / f"tests/fixtures/format-{version}"
    app = unopened.launch(url=f"{unopened.site.url}third-party-notices.txt", script=SPY)
    app.page.evaluate(RESTORE, json.loads((fixtures / "database.json").read_bytes()))
    app.page.goto(app.site.url)
    stop_solver(app)
    type_line(app, "1008")
    reload(app, mended=True)
    app.page.locator("main tbody").get_by_role("button", name="More for 1008").wait_for()
    before = json.loads((fixtures / "job.json").read_bytes())["stations"]
    after = app.exported_job()["stations"]
    old_rows = [[row for row in each["sights"] if "00001008" not in row.get("raw", "")] for each in after]
    assert old_rows == [each["sights"] for each in before]
    assert sum(len(each["sights"]) for each in after) == sum(map(len, old_rows)) + 1
