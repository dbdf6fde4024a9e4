"""Ends the browser as a flat battery does, with no chance to write anything."""

import os
import signal
from contextlib import suppress

from playwright.sync_api import Error


def processes_of(app):
    """The ids of the browser's processes, its main one first. Asking takes a moment, so it is done ahead."""
    processes = app.context.browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    return [process["id"] for process in sorted(processes, key=lambda process: process["type"] != "browser")]


def kill(app, processes):
    for process in processes:
        with suppress(OSError):
            os.kill(process, getattr(signal, "SIGKILL", signal.SIGTERM))
    with suppress(Error):
        app.close()
    app.context = None
