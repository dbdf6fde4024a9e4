import json

import pytest
from playwright.sync_api import expect

from freestation.language import translations
from freestation.language.text import CONTEXT_MARK
from support.bridge import bridge_job
from support.speaking import speak


def words(code, message, context=None):
    return translations.catalogue_of(code).template(CONTEXT_MARK.join(filter(None, [context, message])), None)


def test_the_example_runs_offline_in_each_language_and_the_job_stays_the_same(app):
    app.ready_offline()
    app.site.stop()
    app.page.reload()
    jobs, label = [], "Language"
    for code in [*translations.languages()[1:], "en"]:
        app.field(label).select_option(code)
        expect(app.page.locator("html")).to_have_attribute("lang", code)

        def said(message, context=None, code=code):
            return words(code, message, context) or message

        app.shows(said("The translations are model-made, and have not been reviewed by a native speaker."))
        app.press(said("Open example"))
        app.shows("277.936", said("checked", "verdict"), within='.readout[aria-busy="false"]')
        app.screen(said("Report", "tab"))
        jobs.append(json.loads(app.download(said("Export job"))))
        app.page.get_by_role("link", name=said("All jobs")).click()
        label = said("Language")
    assert len({job.pop("name") for job in jobs}) > 1
    assert all(job == jobs[0] for job in jobs)


@pytest.mark.own_browser
def test_the_first_screen_follows_the_browser_before_python_starts_until_the_user_chooses(unopened):
    unopened.site.missing = "assets/solver"
    seen = "window.seen = ''; new MutationObserver(() => seen += document.body?.textContent)"
    app = unopened.launch(locale="sl-SI", script=seen + ".observe(document, { childList: true, subtree: true })")
    app.shows(words("sl", "Find your station, and check it"))
    assert "Find your station" not in app.page.evaluate("seen")
    app.field(words("sl", "Language")).select_option("pl")
    app.shows(words("pl", "New job"))
    app.launch(locale="de-AT")
    app.shows(words("pl", "New job"))
    app.field(words("pl", "Language")).select_option("")
    app.shows(words("de", "New job"))


def test_a_fix_is_stored_in_english_and_the_report_has_a_language_of_its_own(app):
    app.open_job(bridge_job(slip=0.9))
    app.shows("Measure it again")
    speak(app, "sl")
    app.shows(words("sl", "Measure it again"))
    assert not app.page.get_by_text("largest residual").count()
    app.press(words("sl", "Measure it again"))
    app.screen(words("sl", "Report", "tab"))
    (change,) = json.loads(app.download(words("sl", "Export job")))["stations"][0]["changes"]
    assert change["text"].endswith("was switched off, to be measured again.")
    app.field(words("sl", "Language of the report")).select_option("de")
    report = app.page.frame_locator("iframe").locator("html")
    expect(report).to_have_attribute("lang", "de")
    expect(report).to_contain_text(words("de", "Signature"))
    expect(report).not_to_contain_text("switched off")
    expect(report).to_contain_text(words("de", change["message"]).format(name="TP-1042"))
    expect(app.page.locator("html")).to_have_attribute("lang", "sl")


def test_doubts_and_history_are_translated_but_a_stations_name_never_is(app):
    job, message = bridge_job(), "The set-up {name} was joined to this one."
    line = {"text": message.format(name="Station 4"), "message": message, "values": {"name": "Station 4"}}
    doubt = {"code": "unread-geometry", "severity": "warning", "message": line}
    job["stations"][0] |= {"doubts": [doubt], "changes": ["Station 4"]}
    app.open_job(job)
    speak(app, "sl")
    translated = words("sl", message).format(name="Station 4")
    app.press(words("sl", "Open the set-up"))
    app.shows(translated, within="dialog")
    app.press(words("sl", "Mark as having no effect"))
    app.press(words("sl", "Close"))
    app.press(words("sl", "Details"))
    dismissed = words("sl", "Checked, and found to have no effect: {doubt}").format(doubt=translated)
    app.shows(f"Station 4{dismissed}", within="dialog")
