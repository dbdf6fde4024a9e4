"""The practice instrument, adapters that type, and the browser's own list of ports."""

from playwright.sync_api import expect

from support.app import DEVICES
from support.bridge import bridge_job
from support.cable import rows
from support.stations import Sokkia, line_to, sighting

# Real streams, behind a list that the user must choose from. A pseudo-terminal can show neither that nor a new plug.
STAND_IN = """
const serial = new EventTarget();
const port = {
  getInfo: () => ({ usbVendorId: 1 }),
  async open(options) {
    if (window.inUse) throw new DOMException("", "NetworkError");
    window.options = options;
    port.listen();
    port.writable = new WritableStream();
  },
  listen: () => (port.readable = new ReadableStream({ start: (controller) => (window.line = controller) })),
  close: async () => {},
};
window.send = (text) => line.enqueue(new TextEncoder().encode(text));
window.fail = (name) => {
  const broken = line;
  name === "NetworkError" ? (port.readable = null) : port.listen();
  broken.error(new DOMException("", name));
};
serial.getPorts = async () => (window.chosen ? [port] : []);
serial.requestPort = async () => {
  if (!window.choosing) throw new DOMException("", "NotFoundError");
  return (window.chosen = port);
};
Object.defineProperty(navigator, "serial", { value: serial });
"""


def test_a_student_learns_the_whole_routine_and_every_result_says_that_it_is_simulated(unopened):
    app = unopened.launch(**DEVICES["phone"])
    app.open_job(bridge_job(""))
    app.press("Connect")
    app.press("Practise with a simulated instrument")
    app.press("Measure 1001")
    app.shows("Tap a point or a place on the plan", within=".banners")
    for count, name in enumerate(("TP-1041", "TP-1042", "GNSS_7a"), 1):
        app.press("Choose a point")
        app.press(name)
        app.press(f"Measure {name}")
        rows(app, count)
    app.result("checked", "simulated")
    app.page.locator(".plan canvas").tap(position={"x": 60, "y": 90})
    app.press("Measure 1001")
    rows(app, 4)
    app.press("Stake out")
    app.stake("Pier 1")
    for words in ("outside 20 mm", "outside 20 mm", "within 20 mm"):
        app.hit(app.page.locator("button.measure"))
        app.shows("Cancel measuring")
        expect(app.page.locator("button.measure")).to_have_text("Measure")
        app.shows(words)
    app.press("Store")
    stored = app.exported_job()["stations"][0]["sights"]
    assert [sight["link"] for sight in stored] == ["practice"] * 5
    expect(app.page.frame_locator("iframe").locator("body")).to_contain_text("Simulated: TP-1041, TP-1042, GNSS_7a")
    app.press("CSV")
    app.shows("from the practice instrument")


def test_where_there_is_no_web_serial_an_adapters_line_is_decoded_and_changes_no_cell(unopened):
    app = unopened.launch(**DEVICES["portrait"], script="delete Navigator.prototype.serial")
    job = bridge_job("TP-1041 TP-1042")
    app.open_job(job)
    app.press("Connect")
    app.shows("cannot reach a serial port", "adapter that acts as a keyboard", within="dialog")
    app.press("Close")
    app.cell("Slope", 1).tap()
    app.page.keyboard.type(line_to("GNSS_7a").replace("\r", "") + line_to("1001").replace("\r", ""))
    rows(app, 4)
    app.press("Close the keypad")
    app.page.get_by_role("button", name="Add sight").focus()
    app.page.keyboard.type(line_to("P17", Sokkia).replace("\r", ""))
    app.press("Degrees")
    app.press("Confirm the units")
    app.press("Rename to P17")
    app.result("checked")
    app.page.keyboard.type(line_to("1002").replace("31..00+000", "31..00+00").replace("\r", ""))
    app.shows("Word 31 is cut off", within=".banners")
    stored = app.exported_job()["stations"][0]["sights"]
    assert stored[:2] == job["stations"][0]["sights"]
    assert [(sight["target"], float(sight["sd"])) for sight in stored[2:]] == [
        (name, sighting(name)[2]) for name in ("GNSS_7a", "1001", "P17")
    ]


def test_a_pasted_line_fills_the_chosen_target_and_the_next_key_goes_to_a_new_row(unopened):
    app = unopened.launch(permissions=["clipboard-read", "clipboard-write"])
    app.open_job(bridge_job("TP-1041 TP-1042 GNSS_7a"))
    app.add_sight("P17")
    app.page.evaluate("text => navigator.clipboard.writeText(text)", line_to("P17").replace("00000P17", "00000007"))
    app.page.keyboard.press("Control+v")
    expect(app.field("Target, row 4")).to_have_value("P17")
    expect(app.field("Target, row 5")).to_be_focused()
    expect(app.field("Slope, row 4")).to_have_value(f"{sighting('P17')[2]:.3f}")
    app.screen("Settings")
    app.field("Job name").fill("")
    app.page.keyboard.type(ordinary := "202612-0045 at 5462311 5101877")
    expect(app.field("Job name")).to_have_value(ordinary)


def test_choosing_a_port_a_parity_error_and_a_plug_that_comes_back(unopened):
    app = unopened.launch(**DEVICES["landscape"], script=STAND_IN)
    app.open_job(bridge_job(""))
    app.press("Connect")
    app.choose("Protocol", "Topcon GTS, South")
    app.press("Connect")
    app.page.evaluate("window.choosing = window.inUse = true")
    app.press("Connect")
    app.shows("The port cannot be opened", within="dialog")
    app.page.evaluate("window.inUse = false")
    app.choose("Protocol", "Leica GSI")
    app.press("Connect")
    app.page.get_by_role("button", name="Instrument: Leica").wait_for()
    line = {"baudRate": 19200, "dataBits": 8, "parity": "none", "stopBits": 1}
    assert app.page.evaluate("options").items() >= line.items()
    record = line_to("TP-1041")
    app.page.evaluate("send", record[:16])
    app.page.wait_for_timeout(100)
    app.page.evaluate("fail('ParityError')")
    app.page.evaluate("send", record[32:])
    app.shows("damaged in transmission", within=".banners")
    app.page.evaluate("fail('NetworkError')")
    app.shows("Reconnect", within="header")
    app.page.evaluate("navigator.serial.dispatchEvent(new Event('connect'))")
    app.page.get_by_role("button", name="Instrument: Leica").wait_for()
    app.page.evaluate("send", record)
    rows(app, 1)
