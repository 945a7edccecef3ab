// What `fourc explore` puts in the page, and the shapes that the modules share.

/** @typedef {[start: number, end: number]} Span Offsets into the source. */
/** @typedef {[text: string, span: Span | null, style: string]} Line */
/** @typedef {{name: string, lines: Line[]}} Code */
/** @typedef {[depth: number, kind: string, label: string | null, type: string | null, span: Span | null, definition: Span | null]} TreeNode */
/** @typedef {{name: string, summary: string, size: number, changes: Code[]}} Step */
/** @typedef {{block: string, when: string | null, is_back: boolean}} Edge */
/** @typedef {{name: string, lines: Line[], successors: Edge[], dominator: string | null, loop_header: string | null, loop_depth: number}} Block */
/** @typedef {{name: string, blocks: Block[]}} Graph */
/** @typedef {{output: string, status: number | null, instructions: number, counts: (number | null)[]}} Run */
/** @typedef {{severity: string, code: string, message: string, remarks: string[], range: Span | null, text: string}} Problem */

/**
 * @typedef {object} Compiled The stages that only a correct program reaches.
 * @property {Code[]} ir
 * @property {Step[]} steps
 * @property {Graph[]} graphs
 * @property {Graph[]} optimizedGraphs
 * @property {Code[]} clif
 * @property {Code[]} assembly
 * @property {Run} run
 */

/**
 * @typedef {object} Data
 * @property {string} name
 * @property {string} source
 * @property {string} level
 * @property {Line[] | null} tokens
 * @property {TreeNode[] | null} tree
 * @property {TreeNode[] | null} typedTree
 * @property {Problem[]} problems
 * @property {Compiled | null} compiled
 */

/**
 * @typedef {object} Row Something on either side that stands for a piece of source.
 * @property {Element} element
 * @property {Span} span
 * @property {Span | null} [definition]
 */

/**
 * @typedef {object} View One stage, as the right-hand side shows it.
 * @property {Element} element
 * @property {(Element | string)[]} tools What stands in the bar above it.
 * @property {Row[]} rows
 * @property {(row: Row) => void} [focus] Called for a row that is pointed at from either side.
 * @property {(span: Span) => void} [follow] Called before source is looked up in `rows`.
 * @property {(key: string, row: Row | undefined) => boolean} [press] Says whether it used the key.
 */

/** @type {Data} */
export const data = JSON.parse(document.getElementById("data")?.textContent ?? "");

/**
 * @param {Span} outer
 * @param {Span} inner
 */
export function contains(outer, inner) {
  return outer[0] <= inner[0] && inner[1] <= outer[1];
}

/**
 * Of the items whose source includes `span`, those with the least source.
 * @template {{span: Span}} T
 * @param {T[]} items
 * @param {Span} span
 */
export function innermost(items, span) {
  const size = (/** @type {T} */ item) => item.span[1] - item.span[0];
  const around = items.filter((item) => contains(item.span, span));
  const least = around.reduce((least, item) => Math.min(least, size(item)), Infinity);
  return around.filter((item) => size(item) === least);
}
