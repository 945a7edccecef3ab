// Pointing at either side, with the mouse or the keys, lights up the same thing on the other.

import { contains, data, innermost } from "./data.js";
import { byId } from "./dom.js";
import { showSource } from "./source.js";

/** @import { Row, Span, View } from "./data.js" */
/** @import { Piece } from "./source.js" */

const [sourcePane, stagePane] = [byId("source"), byId("stage")];
const pieces = showSource(sourcePane);
const words = pieces.filter(({ element }) => !element.classList.contains("gap"));

/** @type {View | undefined} */
let view;
/** @type {Element[]} */
let lit = [];
/** @type {Piece | undefined} */
let currentWord;
/** @type {Row | undefined} */
let currentRow;

/**
 * @param {Element | undefined} element
 * @param {HTMLElement} pane
 */
function bringIntoView(element, pane) {
  if (!element) return;
  const [box, frame] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
  const isOutside =
    box.top < frame.top ||
    box.bottom > frame.bottom ||
    box.left > frame.right ||
    box.right < frame.left;
  if (isOutside) element.scrollIntoView({ block: "center", inline: "nearest" });
}

/**
 * @param {Span} span
 * @param {Row[]} rows
 */
function light(span, rows) {
  for (const element of lit) element.classList.remove("lit", "declared");
  const within = (/** @type {Span} */ outer) =>
    pieces.filter((piece) => piece.span[0] < outer[1] && outer[0] < piece.span[1]);
  const source = within(span);
  const declared = rows[0]?.definition ? within(rows[0].definition) : [];
  for (const { element } of [...source, ...rows]) element.classList.add("lit");
  for (const { element } of declared) element.classList.add("declared");
  lit = [...source, ...declared, ...rows].map(({ element }) => element);
  const text = data.source.slice(span[0], Math.min(span[1], span[0] + 60)).split("\n")[0];
  byId("status").textContent = source.length > 0 ? `line ${source[0].line + 1}: ${text}` : "";
  return source;
}

/** @param {Piece} word */
function pointAtWord(word) {
  currentWord = word;
  view?.follow?.(word.span);
  const all = view?.rows ?? [];
  const rows = innermost(all, word.span);
  // A word with no code of its own, such as a variable in SSA form, shows that of its line.
  const line = words.filter((other) => other.line === word.line);
  /** @type {Span} */
  const wholeLine = [line[0].span[0], line[line.length - 1].span[1]];
  const shown = rows.length > 0 ? rows : all.filter(({ span }) => contains(wholeLine, span));
  light(rows[0]?.span ?? (shown.length > 0 ? wholeLine : word.span), shown);
  currentRow = shown[0];
  if (currentRow) view?.focus?.(currentRow);
  bringIntoView(currentRow?.element, stagePane);
}

/** @param {Row} row */
function pointAtRow(row) {
  currentRow = row;
  const twins =
    view?.rows.filter(({ span }) => contains(span, row.span) && contains(row.span, span)) ?? [];
  const source = light(row.span, [row, ...twins]);
  view?.focus?.(row);
  currentWord = source.find((piece) => words.includes(piece)) ?? currentWord;
  bringIntoView(source[0]?.element, sourcePane);
}

/**
 * @template {Row} T
 * @param {HTMLElement} pane
 * @param {() => T[]} rows
 * @param {(row: T) => void} point
 */
function onPointing(pane, rows, point) {
  /** @type {EventTarget | null} */
  let last = null;
  // Not `pointerover`, which also fires when a pane scrolls under a mouse at rest.
  for (const type of ["pointermove", "pointerdown"]) {
    pane.addEventListener(type, ({ target }) => {
      if (target === last && type === "pointermove") return;
      last = target;
      const element = /** @type {Element} */ (target).closest(".row, .instruction") ?? target;
      const row = rows().find((row) => row.element === element);
      if (row) point(row);
    });
  }
}

onPointing(sourcePane, () => words, pointAtWord);
onPointing(stagePane, () => view?.rows ?? [], pointAtRow);

sourcePane.addEventListener("keydown", (event) => {
  if (!event.key.startsWith("Arrow")) return;
  event.preventDefault();
  const [index, line] = currentWord ? [words.indexOf(currentWord), currentWord.line] : [-1, -1];
  const above = words.findLast((word) => word.line < line);
  const next = {
    ArrowLeft: words[index - 1],
    ArrowRight: words[index + 1],
    ArrowUp: words.find((word) => word.line === above?.line),
    ArrowDown: words.find((word) => word.line > line),
  }[event.key];
  if (next) pointAtWord(next);
  bringIntoView(next?.element, sourcePane);
});

stagePane.addEventListener("keydown", (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const rows = view?.rows.filter(({ element }) => !element.hasAttribute("hidden")) ?? [];
  if (!step || rows.length === 0) return;
  event.preventDefault();
  const next = rows[currentRow ? rows.indexOf(currentRow) + step : 0];
  if (next) pointAtRow(next);
  bringIntoView(next?.element, stagePane);
});

/**
 * Offers a key to the view, and says whether it was used.
 * @param {string} key
 */
export function pressInView(key) {
  return view?.press?.(key, currentRow) ?? false;
}

/**
 * Shows a view, and in it what was last pointed at.
 * @param {View} next
 */
export function showView(next) {
  view = next;
  currentRow = undefined;
  byId("tools").replaceChildren(...view.tools);
  stagePane.replaceChildren(view.element);
  stagePane.scrollTo(0, 0);
  if (currentWord) pointAtWord(currentWord);
}
