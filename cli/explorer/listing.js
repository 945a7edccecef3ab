// The stages that are lines of text, and the stepper that shows what each pass does to them.

import { appendInChunks, button, make, menu } from "./dom.js";

/** @import { Code, Compiled, Row, View } from "./data.js" */

/**
 * @param {Code[]} functions One with no name gets no heading.
 * @param {string} note
 * @returns {View}
 */
export function listingView(functions, note) {
  const element = make("div");
  /** @type {Row[]} */
  const rows = [];
  for (const { name, lines } of functions) {
    if (name) element.append(make("h2", "", name));
    const made = lines.map(([text, span, style]) => {
      const isLabel = name && !text.startsWith(" ");
      const row = make("div", `row ${style} ${isLabel ? "label" : ""}`, text || " ");
      if (span) rows.push({ element: row, span });
      return row;
    });
    appendInChunks(element, made);
  }
  return { element, tools: [note], rows };
}

/**
 * @param {Compiled} compiled
 * @returns {View}
 */
export function passesView({ steps }) {
  if (steps.length === 0) return listingView([], "No pass runs at this level.");
  const names = steps.map(({ name, changes }, index) => {
    return `${index + 1}. ${name}${changes.length > 0 ? "" : " (no change)"}`;
  });
  const chooser = menu("Pass", names, show);
  // The buttons skip the passes that change nothing; the menu has them all.
  const busy = [...steps.keys()].filter((index) => steps[index].changes.length > 0);
  const before = () => busy.findLast((index) => index < chooser.selectedIndex);
  const after = () => busy.find((index) => index > chooser.selectedIndex);
  const back = button("◀ Back", () => show(before()));
  const next = button("Next ▶", () => show(after()));
  const tally = make("span");
  back.id = "previous-pass";
  next.id = "next-pass";

  /** @type {View} */
  const view = {
    element: make("div"),
    tools: [back, next, chooser, tally],
    rows: [],
    press(key) {
      const step = { "[": back, "]": next }[key];
      step?.click();
      return step !== undefined;
    },
  };

  function show(index = 0) {
    const { summary, size, changes } = steps[index];
    const count = (/** @type {string} */ mark) => {
      return changes.flatMap(({ lines }) => lines).filter((line) => line[2] === mark).length;
    };
    const listing = listingView(changes, "");
    const outcome =
      changes.length > 0 ? listing.element : make("p", "", "It finds nothing to change here.");
    view.element.replaceChildren(
      make("p", "", make("strong", "", `${steps[index].name}: `), summary),
      outcome,
    );
    view.element.parentElement?.scrollTo(0, 0);
    view.rows = listing.rows;
    tally.textContent = `+${count("added")} −${count("removed")}, leaving ${size} instructions`;
    chooser.selectedIndex = index;
    back.disabled = before() === undefined;
    next.disabled = after() === undefined;
  }

  show(busy[0]);
  return view;
}
