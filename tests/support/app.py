"""The built app in a real Chromium, driven as a user would."""

import json
import os
import shutil

from playwright.sync_api import expect

# Milliseconds. Only a failure waits this long.
PATIENCE = int(os.environ.get("FREESTATION_PATIENCE", "60000"))
expect.set_options(timeout=PATIENCE)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Keeps what the app opens within the test's reach, and makes writes fail on demand.
SPY = """
window.workers = []; window.databases = [];
window.Worker = class extends Worker { constructor(...given) { super(...given); workers.push(this); } };
const { transaction } = IDBDatabase.prototype, { put } = IDBObjectStore.prototype;
IDBDatabase.prototype.transaction = function (...given) {
  databases.push(this);
  return transaction.apply(this, given);
};
IDBObjectStore.prototype.put = function (...given) {
  if (window.failure && this.name === "jobs") throw new DOMException("", window.failure);
  return put.apply(this, given);
};
"""


class App:
    """One browser with a profile of its own. `errors` collects uncaught exceptions and breaches of the policy."""

    def __init__(self, playwright, profile, site):
        self.playwright, self.profile, self.site = playwright, profile, site
        self.context, self.errors, self.addresses = None, [], set()

    def launch(self, *flags, script=None, url=None, settle=0, **options):
        self.close()
        self.context = self.playwright.chromium.launch_persistent_context(
            self.profile,
            executable_path=os.environ.get("FREESTATION_BROWSER") or shutil.which("chromium"),
            args=[*QUIET, *flags],
            **{"viewport": {"width": 1280, "height": 900}} | options,
        )
        self.context.set_default_timeout(PATIENCE)
        if script:
            self.context.add_init_script(script)
        self.context.on("request", lambda request: self.addresses.add(request.url))
        self.context.on("weberror", lambda event: self.errors.append(str(event.error)))
        self.context.on(
            "console", lambda line: "Content Security Policy" in line.text and self.errors.append(line.text)
        )
        self.page = self.context.pages[0]
        self.page.wait_for_timeout(settle)
        self.page.goto(url or self.site.url)
        return self

    def close(self):
        if self.context:
            self.context.close()
        self.context = None

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def screen(self, name):
        self.page.get_by_role("navigation").get_by_role("link", name=name).click()

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def choose(self, label, option):
        self.field(label).select_option(label=option)

    def type_rows(self, first_cell, rows):
        """Key by key, with Enter after each cell."""
        self.field(first_cell).click()
        for cell in (cell for row in rows for cell in row):
            self.page.keyboard.type(cell)
            self.page.keyboard.press("Enter")

    def shows(self, *texts, within="main"):
        for text in texts:
            expect(self.page.locator(within)).to_contain_text(text)

    def result(self, *texts):
        """The answer to the latest edit."""
        self.shows(*texts, within='[aria-label="Result"][aria-busy="false"]')

    def saved(self):
        expect(self.page.locator("#saved")).to_have_text("Saved")

    def ready_offline(self):
        expect(self.page.locator("#offline")).to_have_text("Ready offline")

    def example(self):
        self.press("Open example")
        self.result("277.936", "327.071")

    def upload(self, label, name, content):
        content = content.encode() if isinstance(content, str) else content
        self.field(label).set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})

    def open_job(self, job):
        self.upload("Import job", "job.json", json.dumps(job))
        expect(self.page.get_by_role("heading", level=1)).to_have_text(job["name"])

    def import_file(self, name, content):
        self.press("Import")
        self.upload("Choose a file", name, content)

    def download(self, button):
        with self.page.expect_download() as download:
            self.press(button)
        return download.value.path().read_bytes()

    def open_station(self, name):
        self.screen("Survey")
        self.page.get_by_role("list", name="Set-ups").get_by_text(name, exact=True).click()

    def sight_menu(self, row):
        self.page.get_by_role("button", name="More for").nth(row - 1).click()

    def all_jobs(self):
        self.page.get_by_role("link", name="All jobs").click()

    def exported_job(self):
        self.screen("Report")
        return json.loads(self.download("Export job"))
