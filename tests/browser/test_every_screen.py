import json

import pytest

from support.cases import ROOT

AXE = ROOT / "node_modules/axe-core/axe.min.js"
FAULTS = """async () => {
  const { violations } = await axe.run({ iframes: false });
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  const controls = [...document.querySelectorAll("button, select, nav a, .button, .switch, input[type=text]")];
  const small = controls.filter((each) => each.offsetWidth && Math.min(each.offsetWidth, each.offsetHeight) < 44);
  const boxes = [document.documentElement, ...document.querySelectorAll("dialog, .card, .side")];
  const wide = boxes.filter((each) => each.scrollWidth > each.clientWidth + 1);
  return [
    ...serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    ...small.map((each) => `too small: ${each.outerHTML}`),
    ...wide.map((each) => `scrolls sideways: ${each.textContent.slice(0, 60)}`),
  ];
}"""


@pytest.mark.parametrize(
    ("width", "height", "scheme"), [(390, 844, "light"), (820, 1180, "dark"), (1440, 900, "light")]
)
def test_every_screen_is_accessible_fits_and_can_be_touched(unopened, width, height, scheme):
    app = unopened.launch(
        viewport={"width": width, "height": height}, color_scheme=scheme, script=AXE.read_text(encoding="utf-8")
    )
    faults = {}

    def inspect(name):
        folded = app.page.locator('.fold > h2 > [aria-expanded="false"]')
        while folded.count() and not app.page.locator("dialog").count():
            folded.first.dispatch_event("click")
        app.page.wait_for_timeout(400)
        app.page.wait_for_function("() => !document.querySelector('[aria-busy=true], .busy')")
        faults[name] = app.page.evaluate(FAULTS)

    inspect("first screen")
    job = json.loads((ROOT / "tests/fixtures/format-1/job.json").read_bytes())
    app.open_job(job)
    app.result("checked")
    inspect("station")
    app.field("Target, row 1").fill("P2")
    app.field("Target, row 2").fill("P1")
    app.result("suspect")
    inspect("suspect station")
    app.press("More for P3")
    inspect("sight menu")
    app.press("Close")
    app.import_file("points.csv", "id,e,n,h,code\nP1,5431000.123,5112000.456,300,stone")
    app.shows("1 point", within="dialog")
    inspect("import")
    app.press("Close")
    app.press("Set-up Free, on 3 control")
    inspect("set-up sheet")
    app.press("Close")
    for screen in ("Survey", "Points", "Report", "Settings"):
        app.screen(screen)
        inspect(screen)
    app.screen("Transform")
    for transformation in job["transformations"]:
        app.choose("Transformation", transformation["name"])
        inspect(transformation["type"])
    app.all_jobs()
    inspect("jobs")
    assert {name: found for name, found in faults.items() if found} == {}


def test_a_station_by_keyboard_alone(app):
    def tab_to(name):
        focused = (
            "() => { const at = document.activeElement; return at.getAttribute('aria-label') ?? "
            "at.labels?.[0]?.textContent ?? at.textContent; }"
        )
        for _ in range(80):
            if app.page.evaluate(focused) == name:
                return
            app.page.keyboard.press("Tab")
        raise AssertionError(f"Tab never reaches {name}")

    tab_to("Open example")
    app.page.keyboard.press("Enter")
    app.result("277.936")
    tab_to("Use P1")
    app.page.keyboard.press("Space")
    app.result("277.939")
    app.page.keyboard.press("Control+z")
    app.result("277.936")
    for name in ("More for P3", "Delete sight"):
        tab_to(name)
        app.page.keyboard.press("Enter")
    app.result("unchecked")
    tab_to("Report")
    app.page.keyboard.press("Enter")
    app.shows("Save report")
