"""A pseudo-terminal with an instrument at its far end, which real Chromium lists and opens through Web Serial."""

import json
import os
import select
import shutil
import sys
import threading
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from support.stations import sighting

PRELOAD = "libumockdev-preload.so.0"
# Only the browser's own process lists ports. Its children crash on the mock, so they are started without it. And it
# must not fork while another thread holds the mock's lock, so the network stays within it.
FLAGS = ("--zygote-cmd-prefix=env -u LD_PRELOAD", "--enable-features=NetworkServiceInProcess2")
MISSING = None if sys.platform == "linux" and shutil.which("umockdev-run") else "umockdev is not installed"
NEEDED = pytest.mark.skipif(
    bool(MISSING) and os.environ.get("FREESTATION_SERIAL") != "required",
    reason=f"The serial port is untested: {MISSING}",
)


class Cable:
    """From the first reply that holds the text `stalled`, all are `held` back. With `piece`, they come in pieces."""

    def __init__(self, instrument, link):
        self.instrument, self.link, self.stalled, self.held, self.piece = instrument, link, False, "", None
        self.speaking = threading.Lock()
        self.plug()

    def plug(self):
        import tty

        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        self.link.unlink(missing_ok=True)
        self.link.symlink_to(os.ttyname(self.slave))
        self.plugged = True
        self.thread = threading.Thread(target=self.serve, daemon=True)
        self.thread.start()

    def pull(self):
        if self.plugged:
            self.plugged = False
            self.thread.join()
            os.close(self.master)
            os.close(self.slave)
            self.link.unlink()

    def serve(self):
        while self.plugged:
            if select.select([self.master], [], [], 0.02)[0]:
                reply = self.instrument.hear(os.read(self.master, 4096).decode("latin-1"))
                if self.held or (self.stalled and self.stalled in reply):
                    self.held += reply
                else:
                    self.send(reply)

    def release(self):
        self.stalled, held, self.held = False, self.held, ""
        self.send(held)

    def send(self, text):
        with self.speaking:
            for start in range(0, len(text), self.piece or len(text) or 1):
                os.write(self.master, text[start : start + (self.piece or len(text))].encode("latin-1"))
                time.sleep(0.004 if self.piece else 0)

    def baud(self):
        import termios

        speed = termios.tcgetattr(self.slave)[4]
        return next(rate for rate in (1200, 2400, 4800, 9600, 19200, 38400) if getattr(termios, f"B{rate}") == speed)


def launch_with_cable(app, folder, instrument, **options):
    """Chromium lists only devices that udev knows as serial ports, so umockdev shows it one."""
    device = folder / "sys/devices/sim/tty/ttySIM0"
    for each in (device, *(folder / name for name in ("sys/bus", "sys/class/tty", "proc/tty"))):
        each.mkdir(parents=True)
    (device / "subsystem").symlink_to("../../../../class/tty")
    (folder / "sys/class/tty/ttySIM0").symlink_to("../../devices/sim/tty/ttySIM0")
    # A new pseudo-terminal may get another number, so the device is a link to it. udev wants that under /dev.
    plug = Path(f"/dev/shm/freestation-{os.getpid()}")
    (device / "uevent").write_text(f"MAJOR=188\nMINOR=0\nDEVNAME={plug}\nID_VENDOR_ID=1209\nID_MODEL_ID=0001\n")
    (folder / "proc/self").symlink_to("/proc/self")
    (folder / "proc/tty/drivers").write_text("usbserial /dev/ttyUSB 188 0-511 serial\n")
    Path(app.profile).mkdir(exist_ok=True)
    allowed = {"managed": {"serial_allow_all_ports_for_urls": [f"http://localhost:{app.site.server.server_port}"]}}
    (Path(app.profile) / "Local State").write_text(json.dumps(allowed))
    cable = Cable(instrument, plug)
    app.launch(*FLAGS, env=os.environ | {"LD_PRELOAD": PRELOAD, "UMOCKDEV_DIR": str(folder)}, **options)
    return cable


def connect(app, protocol):
    app.press("Connect")
    app.field("Protocol").select_option(protocol)
    app.press("Connect")
    app.page.get_by_role("button", name="Instrument: ").wait_for()
    app.page.locator("dialog").wait_for(state="detached")


def wait_until(app, test):
    for _ in range(600):
        if test():
            return
        app.page.wait_for_timeout(50)
    raise AssertionError("It never happened")


def measure(app):
    app.hit(app.page.locator("button.measure", has_text="Measure").filter(has_not_text="Cancel"))


def record(cable, name, point=None, more=""):
    """Presses the record key, aimed at the point of that name or at another."""
    cable.instrument.aim = sighting(point or name)
    cable.send(cable.instrument.record(name).replace("\r\n", f"{more}\r\n"))


def rows(app, count):
    expect(app.page.locator("main tbody tr")).to_have_count(count)


def sights(app, station=0):
    found = app.exported_job()["stations"][station]["sights"]
    app.screen("Station")
    return found
