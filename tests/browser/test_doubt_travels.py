"""The way from a doubtful station back to its cause, and the buttons that put that right."""

from playwright.sync_api import expect

from support.cases import example_job
from support.chains import converted_job, delete, record, row


def test_a_station_leads_to_its_outdated_control_and_each_remedy_there_mends_it(app):
    job = converted_job()
    record(job, "gnss")["rows"].remove(row(job, "gnss", "A"))
    job["settings"]["crs"] = ""
    job["name"] = ""
    app.open_job(job)
    app.page.get_by_role("link", name="Open Points").click()
    app.page.get_by_role("link", name="Open Convert (result)").click()
    app.press("Use that system")
    app.shows("holds A, which Convert no longer gives")
    app.press("Save it again")
    app.shows("6 control points")
    app.page.get_by_role("link", name="Measured").click()
    app.result("checked")
    app.screen("Transform")
    app.press("Input")
    app.press("Delete transformation")
    app.screen("Station")
    app.result("unchecked")
    app.screen("Points")
    app.open_record("Convert (result)")
    app.press("Keep it as my own")
    app.screen("Station")
    app.result("checked")
    app.screen("Report")
    with app.page.expect_download() as download:
        app.press("Save report")
    assert download.value.suggested_filename == "FreeStation.html"
    app.screen("Points")
    app.open_record("Convert (result)")
    app.options()
    app.press("Design")
    app.press("Done")
    app.shows("6 design points")


def test_a_vector_that_does_not_fit_is_marked_and_left_out_with_one_tap(app):
    job = example_job("datum")
    vector = job["transformations"][0]["vectors"][4]
    vector["dx"] = f"{float(vector['dx']) + 0.4:.4f}"
    delete(job, job["transformations"][1]["id"])
    app.open_job(job)
    app.screen("Transform")
    app.result("suspect")
    app.press("Vectors")
    expect(app.page.get_by_role("img", name="blunder?")).to_have_count(1)
    expect(app.row(5).get_by_role("img", name="blunder?")).to_be_visible()
    app.press(f"Leave out {vector['from']} → {vector['to']}")
    app.result("checked", "17 vectors")


def test_the_choices_of_a_fit_are_compared_beside_them_and_a_country_is_found_in_german(app):
    app.press("Plane transformation")
    app.press("Input")
    app.press("Compare the choices")
    app.shows("Affine", "F test", within="dialog")
    app.press("Close")
    app.screen("Settings")
    app.choose("Language", "Deutsch")
    expect(app.page.locator("html")).to_have_attribute("lang", "de")
    app.page.locator("button.picker").click()
    app.page.locator("dialog input[type=text]").fill("Kroatien")
    app.shows("EPSG:3765", within="dialog")
