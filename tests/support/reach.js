// What a finger cannot reach on the screen or in its topmost sheet. It scrolls only what a user can scroll.
async () => {
  const root = [...document.querySelectorAll("dialog[open]")].at(-1) ?? document.body;
  const drawn = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const isShown = (each) => each.checkVisibility({ visibilityProperty: true }) && !each.closest("[inert], .toast");
  const all = (selector) => [...root.querySelectorAll(selector)].filter(isShown);
  const scrolls = (each) => each.scrollHeight > each.clientHeight && getComputedStyle(each).overflowY === "auto";
  const middle = (each) => each.getBoundingClientRect().top + each.getBoundingClientRect().height / 2;
  const nameOf = (each) => each.getAttribute("aria-label") || each.textContent || each.outerHTML.slice(0, 80);
  const faults = [];

  /** All of a fingertip must fall on it. A toast passes, so it is looked through. */
  function isHit(control) {
    const { left, width, height } = control.getBoundingClientRect();
    const [across, down] = [Math.min(width / 2 - 4, 1000), Math.min(height / 2 - 4, 18)];
    const offsets = [
      [0, -down],
      [0, down],
      [-across, 0],
      [across, 0],
    ];
    return offsets.every(([right, below]) => {
      const stack = document.elementsFromPoint(left + width / 2 + right, middle(control) + below);
      return control.contains(stack.find((each) => !each.closest(".toast")) ?? null);
    });
  }

  /** Something may stay at the head or the foot of what scrolls, so it tries several heights. */
  function isReached(control) {
    return [null, 0.5, 0.25, 0.75].some((share) => {
      for (let box = control.parentElement; box && share; box = box.parentElement) {
        if (scrolls(box)) box.scrollTop += middle(control) - box.getBoundingClientRect().top - share * box.clientHeight;
        if (box === root) break;
      }
      return isHit(control);
    });
  }

  for (let frame = 0; frame < 3; frame++) await drawn();
  const scrolled = [root, ...root.querySelectorAll("*")].filter(scrolls).map((each) => [each, each.scrollTop]);

  const typing = all(".keypad").length ? all(".keypad button, input:focus") : [];
  faults.push(...typing.filter((each) => !isHit(each)).map((each) => `out of sight while typing: ${nameOf(each)}`));

  const controls = all("button, select, summary, a, .button, .switch, input[type=text], textarea");
  // Offers for which there is no room are left out whole, and the search beside them finds their points.
  const isLeftOut = (each) => each.matches(".control > *") && each.offsetTop > each.parentElement.firstChild.offsetTop;
  const outsideRows = controls.filter((each) => !each.closest("tbody") && !isLeftOut(each));
  faults.push(...outsideRows.filter((each) => !isReached(each)).map((each) => `out of reach: ${nameOf(each)}`));

  // A table holds only the rows that are in view.
  for (const table of all("table:has(tbody tr)")) {
    table.parentElement.scrollTop = table.offsetHeight - table.parentElement.clientHeight;
    for (let frame = 0; frame < 2; frame++) await drawn();
    const last = table.querySelector(`tr[aria-rowindex="${table.getAttribute("aria-rowcount")}"]`);
    if (!last || !isReached(last)) faults.push(`last row out of reach: ${nameOf(table.closest("section"))}`);
  }

  const wide = all("main, .body, .foot, .pane, .scroller, .actions, .dock, .side, nav, header, .banners");
  const sideways = wide.filter((each) => each.scrollWidth > each.clientWidth + 1);
  faults.push(...sideways.map((each) => `too wide: ${each.className || each.tagName}`));

  for (const [each, top] of scrolled) each.scrollTop = top;
  return faults;
};
