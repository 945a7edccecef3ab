// The source, with how often each line ran, and its problems in place.

import { data } from "./data.js";
import { make } from "./dom.js";

/** @import { Line, Problem, Row, Span } from "./data.js" */

/** @typedef {Row & {line: number}} Piece A token, or what lies between two, within one line. */

/** The whole source as tokens and the gaps between them. */
function stretches() {
  /** @type {[Span, string][]} */
  const all = [];
  let end = 0;
  /** @type {Line[]} */
  const words = [...(data.tokens ? [] : data.source.matchAll(/\w+|\S/gu))].map((word) => {
    return ["", [word.index, word.index + word[0].length], "name"];
  });
  for (const [, span, style] of data.tokens ?? words) {
    if (!span || span[0] < end) continue;
    all.push([[end, span[0]], "gap"], [span, style]);
    end = span[1];
  }
  all.push([[end, data.source.length], "gap"]);
  return all;
}

/**
 * @param {number} index
 * @param {number} busiest The highest count of any line.
 */
function newLine(index, busiest) {
  const line = make("div", "line", make("span", "line-number", `${index + 1}`));
  const count = data.compiled?.run.counts[index];
  if (count === undefined) return line;
  const short = count?.toLocaleString("en", { notation: count > 9999 ? "compact" : "standard" });
  const cell = make("span", count === 0 ? "count never" : "count", short ? `${short}×` : "\u00a0");
  if (count) cell.style.setProperty("--heat", `${Math.log(count) / Math.log(busiest + 1)}`);
  line.append(cell);
  return line;
}

/**
 * A message, with what it has in backquotes set as code.
 * @param {string} message
 */
function prose(message) {
  return message.split("`").map((part, index) => (index % 2 ? make("code", "", part) : part));
}

/**
 * Underlines a problem, and puts its message below its line.
 * @param {Problem} problem
 * @param {Piece[]} pieces
 * @param {HTMLElement[]} lines
 */
function placeProblem(problem, pieces, lines) {
  const heading = make("strong", "", `${problem.severity} ${problem.code}: `);
  const remarks = problem.remarks.map((remark) => make("div", "remark", ...prose(remark)));
  const box = make(
    "div",
    `problem ${problem.severity}`,
    heading,
    ...prose(problem.message),
    ...remarks,
  );
  if (!problem.range) return lines[0].before(box);

  // Something that is missing is marked on the token before it.
  const [start, end] = problem.range;
  const from = start === end ? start - 1 : start;
  for (const { element, span } of pieces) {
    if (span[0] < end && from < span[1]) element.classList.add(problem.severity);
  }
  const next = lines[data.source.slice(0, start).split("\n").length];
  if (next) next.before(box);
  else lines[0].parentElement?.append(box);
}

/**
 * Fills the pane, and gives the pieces in order.
 * @param {HTMLElement} pane
 */
export function showSource(pane) {
  const counts = data.compiled?.run.counts ?? [];
  const busiest = counts.reduce(
    (/** @type {number} */ most, count) => Math.max(most, count ?? 0),
    1,
  );
  const lines = [newLine(0, busiest)];
  /** @type {Piece[]} */
  const pieces = [];
  for (const [[start, end], style] of stretches()) {
    let offset = start;
    for (const [index, text] of data.source.slice(start, end).split("\n").entries()) {
      if (index > 0) lines.push(newLine(lines.length, busiest));
      if (text) {
        const element = make("span", style, text);
        lines[lines.length - 1].append(element);
        pieces.push({ element, span: [offset, offset + text.length], line: lines.length - 1 });
      }
      offset += text.length + 1;
    }
  }
  if (data.source.endsWith("\n")) lines.pop();
  for (const line of lines) pane.append(line);
  for (const problem of data.problems) placeProblem(problem, pieces, lines);
  return pieces;
}
