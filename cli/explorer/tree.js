// A syntax tree whose branches fold.

import { appendInChunks, button, make } from "./dom.js";

/** @import { Row, TreeNode, View } from "./data.js" */

/** A long sum is very deep, and would otherwise run off the page. */
const DEEPEST_INDENTATION = 40;

/** @param {TreeNode} node */
function treeRow([depth, kind, label, type]) {
  const indentation = "  ".repeat(Math.min(depth, DEEPEST_INDENTATION));
  const row = make("div", "row", indentation, make("span", "fold"), make("span", "kind", kind));
  if (label !== null) row.append(` ${label}`);
  if (type !== null) row.append(make("span", "type", ` : ${type}`));
  return row;
}

/**
 * @param {TreeNode[]} nodes Each comes before its children.
 * @param {string} note
 * @returns {View}
 */
export function treeView(nodes, note) {
  const elements = nodes.map(treeRow);
  const depth = (/** @type {number} */ index) => nodes[index]?.[0] ?? 0;
  const hasChildren = (/** @type {number} */ index) => depth(index + 1) > depth(index);
  /** @type {Set<number>} */
  let folded = new Set();

  function update() {
    let hiddenBelow = Infinity;
    for (const [index, element] of elements.entries()) {
      element.hidden = depth(index) > hiddenBelow;
      if (element.hidden) continue;
      hiddenBelow = folded.has(index) ? depth(index) : Infinity;
      if (hasChildren(index)) element.children[0].textContent = folded.has(index) ? "▸" : "▾";
    }
  }

  /**
   * @param {number} index
   * @param {boolean} folds
   */
  function setFolded(index, folds) {
    if (folds) folded.add(index);
    else folded.delete(index);
    update();
  }

  /** @param {number} level The depth whose nodes are all to be folded. */
  function foldLevel(level) {
    folded = new Set([...nodes.keys()].filter((index) => depth(index) === level));
    update();
  }

  const indexOf = (/** @type {Element} */ element) =>
    elements.findIndex((row) => row.contains(element));
  const element = make("div");
  appendInChunks(element, elements);
  element.addEventListener("click", ({ target }) => {
    const index = indexOf(/** @type {Element} */ (target));
    if (index >= 0) setFolded(index, !folded.has(index));
  });
  update();

  return {
    element,
    tools: [
      button("Fold all", () => foldLevel(1)),
      button("Unfold all", () => foldLevel(-1)),
      note,
    ],
    rows: nodes.flatMap(([, , , , span, definition], index) => {
      return span ? [{ element: elements[index], span, definition }] : [];
    }),
    focus(/** @type {Row} */ row) {
      let node = indexOf(row.element);
      if (!elements[node].hidden) return;
      for (let above = node; above >= 0; above--) {
        if (depth(above) < depth(node)) folded.delete((node = above));
      }
      update();
    },
    press(key, row) {
      if (!row || (key !== "ArrowLeft" && key !== "ArrowRight")) return false;
      setFolded(indexOf(row.element), key === "ArrowLeft");
      return true;
    },
  };
}
