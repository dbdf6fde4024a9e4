// What a screen says, and which of its words do not fit. `marked` matches the words that are looked at.
(marked) => {
  const root = [...document.querySelectorAll("dialog[open]")].at(-1) ?? document.body;
  const shown = [...root.querySelectorAll("*")].filter((each) => !each.closest("noscript, svg, code, datalist"));
  const own = (each) => [...each.childNodes].filter((node) => node.nodeType === 3);
  const said = (each) => ["aria-label", "title", "placeholder"].map((name) => each.getAttribute(name) ?? "");
  const texts = shown.flatMap((each) => [...own(each).map((node) => node.data), ...said(each)]);

  const pen = document.createElement("canvas").getContext("2d");
  const ours = (text) => new RegExp(marked).test(text);
  function tooLong(field, text) {
    const { fontWeight, fontSize, fontFamily } = getComputedStyle(field, field.placeholder ? "::placeholder" : null);
    const { paddingLeft, paddingRight } = getComputedStyle(field);
    const arrow = field.matches("select") ? 16 : 0;
    pen.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    return (
      pen.measureText(text).width > field.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight) - arrow + 1
    );
  }
  function spills(node) {
    const range = document.createRange();
    range.selectNodeContents(node);
    const words = range.getBoundingClientRect();
    for (let box = node.parentElement; box && box !== document.body; box = box.parentElement) {
      const { overflowX, overflowY } = getComputedStyle(box);
      const { left, right, top, bottom } = box.getBoundingClientRect();
      if (overflowX === "auto") return false;
      // Offers for which there is no room are left out whole.
      if (box.matches(".offers .control") && (words.top >= bottom || words.left >= right)) return false;
      const bounded = box.matches("button, nav a, td, th") || ["hidden", "clip"].includes(overflowX);
      if (bounded && (words.left < left - 1 || words.right > right + 1)) return true;
      if (overflowY === "auto") return false;
      if (bounded && (words.top < top - 3 || words.bottom > bottom + 3)) return true;
      if (box.matches("dialog")) return false;
    }
    return words.right > innerWidth + 1;
  }
  const cut = shown
    .filter(
      (each) => each.offsetWidth > 1 && !each.closest(".unseen") && each.checkVisibility({ visibilityProperty: true }),
    )
    .flatMap((each) => {
      if (each.matches("select")) return [each.selectedOptions[0]?.text ?? ""].filter((text) => tooLong(each, text));
      if (each.matches("input")) return [each.value ? "" : each.placeholder].filter((text) => tooLong(each, text));
      return own(each)
        .filter(spills)
        .map((node) => node.data);
    })
    .filter(ours);
  const wide = [
    ...document.querySelectorAll("html, main, dialog, .body, .page, .pane, .workspace, .scroller, .actions, .dock"),
  ]
    .filter((each) => each.scrollWidth > each.clientWidth + 1)
    .map((each) => `sideways: ${each.className || each.tagName}`);
  return { text: texts.join("\n"), cut: [...cut, ...wide] };
};
