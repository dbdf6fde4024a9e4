"""Accuracies are chosen in plain words, and the job stores only their numbers."""

from playwright.sync_api import expect

from support.bridge import bridge_job


def test_plain_choices_fill_the_numbers_which_are_one_tap_away(app):
    app.open_job(job := bridge_job())
    app.screen("Settings")
    app.choose("Instrument class", "Construction (5″)")
    app.choose("The prisms are on", "A hand-held pole")
    app.choose("The control comes from", "GNSS")
    expect(app.field("Centring [mm]")).to_have_count(0)
    app.press("The numbers")
    expect(app.field("Centring [mm]")).to_have_value("5")
    app.field("Centring [mm]").fill("4")
    expect(app.field("The prisms are on").locator(":checked")).to_have_text("My own numbers")
    numbers = {"sigma_hz": "5", "sigma_distance": "3", "sigma_ppm": "2", "sigma_centring": "4"}
    assert app.exported_job()["settings"] == job["settings"] | numbers | {
        "sigma_control": "15",
        "sigma_control_height": "25",
    }


def test_a_number_in_error_is_not_folded_away(app):
    job = bridge_job()
    job["settings"]["sigma_centring"] = "5000"
    app.open_job(job)
    app.screen("Settings")
    app.shows("The centring accuracy is out of range")
