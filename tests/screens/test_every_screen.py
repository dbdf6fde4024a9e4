import pytest

from support.app import DEVICES
from support.cases import ROOT
from support.tour import tour

AXE = ROOT / "node_modules/axe-core/axe.min.js"
FAULTS = """async () => {
  const faults = [];
  for (const theme of ["dark", "light"]) {
    document.documentElement.dataset.theme = theme;
    const rules = theme === "dark" ? { runOnly: ["color-contrast"] } : {};
    const { violations } = await axe.run({ iframes: false, resultTypes: ["violations"], ...rules });
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    faults.push(...serious.map(({ id, nodes }) => `${theme}, ${id}: ${nodes[0].html}`));
  }
  const all = (selector) => [...document.querySelectorAll(selector)].filter((each) => each.offsetWidth);
  const note = (fault, elements) => faults.push(...elements.map((each) => `${fault}: ${each.outerHTML.slice(0, 160)}`));
  const wide = (each) => each.scrollWidth > each.clientWidth + 1;
  const tall = (each) => each.scrollHeight > each.clientHeight + 1;
  const controls = all("button, select, summary, nav a, .home, .button, .switch, input[type=text]");
  note("too small", controls.filter((each) => Math.min(each.offsetWidth, each.offsetHeight) < 44));
  const boxes = all("html, main, dialog, .body, .page, .pane, .workspace, .scroller, .actions, .dock");
  note("scrolls sideways", boxes.filter(wide));
  note("the frame scrolls", all("html, main:has(.workspace), dialog").filter(tall));
  note("cut off", all("td, th, td input, .slot input, .readout dl").filter((each) => wide(each) || tall(each)));
  return faults;
}"""


@pytest.mark.parametrize("device", DEVICES)
def test_every_screen_is_accessible_fits_and_can_be_touched_in_light_and_dark(unopened, device):
    app = unopened.launch(**DEVICES[device], script=AXE.read_text(encoding="utf-8"))
    faults = {name: app.page.evaluate(FAULTS) for name in tour(app)}
    assert len(faults) > 30
    assert not (told := "\n".join(f"{name}: {fault}" for name, found in faults.items() for fault in found)), told
