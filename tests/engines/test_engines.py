"""The example in Firefox and in WebKit. The page reports back by itself, so that neither needs more than starting."""

import base64
import hashlib
import json
import os
import shutil
import socket
import subprocess
import time
import urllib.request
from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import unquote

import pytest

from support.app import PATIENCE
from support.cases import ROOT
from support.site import Site

HELPERS = """
const say = (text) => fetch(`said/${encodeURIComponent(text)}`);
const until = async (test) => {
  while (!test()) await new Promise((resolve) => setTimeout(resolve, 100));
  return test();
};
const result = () => document.querySelector('[aria-label="Result"][aria-busy="false"]')?.textContent;
const banner = () => document.querySelector(".banners")?.textContent;
const buttons = () => [...document.querySelectorAll("button")];
const offline = () => document.querySelector("#offline")?.textContent;
const saved = () => until(() => document.querySelector("#saved").textContent === "Saved" || banner());
"""
DRIVER = """
if (!location.hash.includes("station")) {
  (await until(() => buttons().find((each) => each.textContent === "Open example"))).click();
  const first = await until(() => result() || banner());
  document.querySelector("td input[type=checkbox]").click();
  const second = await until(() => (result() !== first && result()) || banner());
  await saved();
  await until(() => /Ready|Needs|only/.test(offline()));
  await say(`${first} | ${second} | ${offline()} | ${banner()}`);
  while (!(await fetch("said/may-reload").catch(() => null))?.ok) await new Promise((done) => setTimeout(done, 200));
  location.reload();
} else {
  const again = await until(() => (performance.getEntriesByName("solver-ready").length && result()) || banner());
  await say(`${again} | ${banner()}`);
}
"""
FILLING = """
(await until(() => buttons().find((each) => each.textContent === "Open example"))).click();
await until(result);
await saved();
const before = banner();
const cell = document.querySelector('[aria-label="Target, row 1"]');
const type = (value) => Object.assign(cell, { value }).dispatchEvent(new InputEvent("input", { bubbles: true }));
type(Array.from({ length: 40_000 }, () => Math.random().toString(36).slice(2)).join(""));
const full = await until(banner);
type("P1");
await until(() => !banner());
await say(`${before} | ${full} | ${document.querySelector("#saved").textContent}`);
"""
# Firefox would otherwise call its maker's services. Its proxy is the test's own server, which refuses them.
PREFERENCES = {
    "network.proxy.type": 1,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.dns.disablePrefetch": True,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "browser.aboutwelcome.enabled": False,
}


@contextmanager
def running(*words, **options):
    with subprocess.Popen(words, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def firefox(stack, site, folder, more=None):
    preferences = (
        PREFERENCES | (more or {}) | {f"network.proxy.{kind}_port": site.server.server_port for kind in ("http", "ssl")}
    )
    (folder / "user.js").write_text(
        "".join(f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items())
    )
    program = shutil.which("firefox-esr") or "firefox"
    stack.enter_context(
        running(
            program,
            "--headless",
            "--no-remote",
            "--profile",
            str(folder),
            site.url,
            env=os.environ | {"HOME": str(folder)},
        )
    )


def webkit(stack, site, folder):
    screen = stack.enter_context(
        running("Xvfb", "-displayfd", "1", "-nolisten", "tcp", stdout=subprocess.PIPE, text=True)
    )
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    environment = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    stack.enter_context(
        running(
            "WebKitWebDriver",
            f"--port={port}",
            env=environment | {"DISPLAY": f":{screen.stdout.readline().strip()}", "HOME": str(folder)},
        )
    )

    def ask(path, body=None, method="POST"):
        request = urllib.request.Request(
            f"http://127.0.0.1:{port}/{path}", body and json.dumps(body).encode(), method=method
        )
        return json.load(urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60))[
            "value"
        ]

    for _ in range(100):
        with suppress(OSError):
            ask("status", method="GET")
            break
        time.sleep(0.1)
    session = ask("session", {"capabilities": {}})["sessionId"]
    stack.callback(ask, f"session/{session}", method="DELETE")
    ask(f"session/{session}/url", {"url": site.url})


def integrity(path):
    return base64.b64encode(hashlib.sha256(path.read_bytes()).digest()).decode()


def driven_site(folder, driver=DRIVER):
    """The offline copy checks each file's hash, so it is told the changed page's."""
    shutil.copytree(ROOT / "dist", folder)
    (folder / "said").mkdir()
    (folder / "driver.js").write_text(HELPERS + driver)
    page, worker = folder / "index.html", folder / "service-worker.js"
    before = integrity(page)
    page.write_text(page.read_text().replace("</head>", '<script type="module" src="driver.js"></script></head>'))
    worker.write_text(worker.read_text().replace(before, integrity(page)))
    return Site(folder)


def heard(site, number):
    deadline = time.monotonic() + 3 * PATIENCE / 1000
    while time.monotonic() < deadline:
        said = [unquote(name[5:]) for name in site.requests if name.startswith("said/") and "%" in name]
        if len(said) > number:
            return [part.strip() for part in said[number].split("|")]
        time.sleep(0.2)
    raise AssertionError(site.requests)


@pytest.mark.parametrize("start", [firefox, webkit])
def test_the_example_is_solved_edited_and_saved_and_starts_again_offline(start, tmp_path):
    site = driven_site(tmp_path / "site")
    with ExitStack() as stack:
        stack.callback(site.stop)
        start(stack, site, tmp_path)
        first, second, *state = heard(site, 0)
        assert state == ["Ready offline", ""]
        assert "checked to 50 mm largest residual 11 mmE277.936N327.071" in first
        assert "E277.939N327.076" in second
        site.only = ("said/", "driver.js")
        (site.folder / "said/may-reload").touch()
        assert heard(site, 1) == [second, ""]


def test_storage_that_is_really_full_is_told_in_firefox(tmp_path):
    """WebKitGTK has no setting for its quota."""
    site = driven_site(tmp_path / "site", FILLING)
    site.missing = "service-worker"
    with ExitStack() as stack:
        stack.callback(site.stop)
        firefox(stack, site, tmp_path, {"dom.quotaManager.temporaryStorage.fixedLimit": 300})
        before, full, after = heard(site, 0)
    assert (before, after) == ("", "Saved")
    assert "storage is full" in full
