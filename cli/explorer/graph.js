// Each function's control-flow graph, with its loops and dominators.

import { data, innermost } from "./data.js";
import { button, draw, make, menu } from "./dom.js";
import { layOut } from "./layout.js";

/** @import { Block, Compiled, Edge, Graph, Row, View } from "./data.js" */
/** @import { Slot } from "./layout.js" */

const CHARACTER = 7.9;
const LINE = 17;
const PADDING = 8;
const LONGEST_LINE = 44;

/** @param {string} text */
function shorten(text) {
  const characters = [...text.trim()];
  return characters.length > LONGEST_LINE
    ? `${characters.slice(0, LONGEST_LINE - 1).join("")}…`
    : text.trim();
}

/** @param {Block} block */
function facts({ name, dominator, loop_header }) {
  const loop =
    loop_header === name ? " · loop header" : loop_header ? ` · in loop ${loop_header}` : "";
  return (dominator ? `idom ${dominator}` : "entry") + loop;
}

/** @param {Block} block */
function measure(block) {
  const longest = block.lines.reduce(
    (most, [text]) => Math.max(most, shorten(text).length),
    facts(block).length * 0.85,
  );
  return {
    width: longest * CHARACTER + 2 * PADDING,
    height: (block.lines.length + 1) * LINE + PADDING,
  };
}

/**
 * @param {Block} block
 * @param {Slot} slot
 * @param {Row[]} rows Gets one for each instruction.
 */
function drawBlock(block, slot, rows) {
  const { width, height } = measure(block);
  const text = (/** @type {string} */ words, /** @type {number} */ line, style = "") => {
    return draw("text", { x: PADDING, y: (line + 1) * LINE, class: style }, words);
  };
  const group = draw(
    "g",
    {
      class: block.loop_header === block.name ? "block header" : "block",
      transform: `translate(${slot.x - width / 2} ${slot.y})`,
      style: `--depth: ${Math.min(block.loop_depth, 3)}`,
    },
    draw("rect", { class: "box", width, height, rx: 6 }),
    text(shorten(block.lines[0][0]), 0, "label"),
    text(facts(block), 1, "facts"),
  );
  for (const [index, [words, span]] of block.lines.slice(1).entries()) {
    const band = draw("rect", { x: 2, y: (index + 2) * LINE + 4, width: width - 4, height: LINE });
    const element = draw("g", { class: "instruction" }, band, text(shorten(words), index + 2));
    group.append(element);
    if (span) rows.push({ element, span });
  }
  return group;
}

/**
 * @param {Edge} edge
 * @param {[x: number, y: number]} start
 * @param {Slot} from
 * @param {Slot[]} route
 * @param {Slot} to
 */
function drawEdge(edge, start, from, route, to) {
  let [x, y] = [start[0], from.y + from.height];
  let path = `M${start}V${y}`;
  /** Bends from the current point, which is left and reached vertically. */
  const bend = (
    /** @type {number} */ toX,
    /** @type {number} */ toY,
    /** @type {number} */ via,
  ) => {
    path += `C${x},${via} ${toX},${via} ${toX},${toY}`;
    [x, y] = [toX, toY];
  };
  const goesDown = to.layer > from.layer;
  for (const slot of goesDown ? route : route.toReversed()) {
    const [entry, exit] = goesDown
      ? [slot.y, slot.y + slot.height]
      : [slot.y + slot.height, slot.y];
    bend(slot.x, entry, entry === y ? y + 28 : (y + entry) / 2);
    path += `V${(y = exit)}`;
  }
  const target = goesDown ? to.x : to.x + (Math.sign(x - to.x) * to.width) / 3;
  bend(target, to.y - 7, goesDown ? (y + to.y - 7) / 2 : y - 30);
  const line = draw("path", { class: edge.is_back ? "edge back" : "edge", d: path });
  const arrow = draw("path", { class: "arrow", d: `M${x - 5},${y - 1}h10l-5,8z` });
  return draw(
    "g",
    {},
    line,
    arrow,
    draw("text", { class: "when", x: start[0] + 5, y: start[1] + 12 }, edge.when ?? ""),
  );
}

/** @param {Graph} graph */
function drawGraph({ blocks }) {
  const numbers = new Map(blocks.map(({ name }, number) => [name, number]));
  const edges = blocks.flatMap(({ successors }, from) => {
    return successors.map((edge, position) => ({
      edge,
      from,
      to: numbers.get(edge.block) ?? 0,
      share: (position + 1) / (successors.length + 1),
    }));
  });
  const layout = layOut(
    blocks.map(measure),
    edges.map(({ from, to }) => [from, to]),
  );
  const svg = draw("svg", {
    viewBox: `0 0 ${layout.width} ${layout.height}`,
    role: "img",
    "aria-label": "Control-flow graph",
  });
  for (const [index, { edge, from, to, share }] of edges.entries()) {
    const slot = layout.blocks[from];
    const [x, y] = [slot.x + (share - 0.5) * slot.width, slot.y + measure(blocks[from]).height];
    svg.append(drawEdge(edge, [x, y], slot, layout.routes[index], layout.blocks[to]));
  }
  /** @type {Row[]} */
  const rows = [];
  const groups = blocks.map((block, number) =>
    svg.appendChild(drawBlock(block, layout.blocks[number], rows)),
  );

  /** Outlines the block of an element, and all that dominate it. */
  function markDominators(/** @type {Element} */ element) {
    for (const group of groups) group.classList.remove("dominates");
    let number = groups.findIndex((group) => group.contains(element));
    while (number >= 0) {
      groups[number].classList.add("dominates");
      number = numbers.get(blocks[number].dominator ?? "") ?? -1;
    }
  }
  return { svg, rows, markDominators, width: layout.width };
}

/**
 * @param {Compiled} compiled
 * @returns {View}
 */
export function graphView({ graphs, optimizedGraphs }) {
  let shown = graphs;
  let fits = true;
  const functions = menu("Function", [], show);
  const level = menu("Level", ["as lowered", `after ${data.level}`], (choice) => {
    shown = [graphs, optimizedGraphs][choice];
    list(functions.value);
  });
  const zoom = button("Zoom", () => {
    fits = !fits;
    show(functions.selectedIndex);
  });
  functions.id = "function";

  /** @type {View} */
  const view = {
    element: make("div"),
    tools: [functions, level, zoom, "Loops shaded, dominators outlined."],
    rows: [],
    follow(span) {
      const lines = shown.flatMap(({ blocks }, index) => {
        return blocks.flatMap(({ lines }) =>
          lines.flatMap(([, span]) => (span ? [{ span, index }] : [])),
        );
      });
      const owners = innermost(lines, span).map(({ index }) => index);
      if (owners.length > 0 && !owners.includes(functions.selectedIndex)) show(owners[0]);
    },
  };

  /** @param {number} index */
  function show(index) {
    const { svg, rows, markDominators, width } = drawGraph(shown[index]);
    // In rem, so that the graph grows with the text.
    svg.style.width = fits ? `clamp(${width / 26}rem, 100%, ${width / 15}rem)` : `${width / 13}rem`;
    view.element.replaceChildren(svg);
    view.rows = rows;
    view.focus = (row) => markDominators(row.element);
    functions.selectedIndex = index;
  }

  /** Lists the functions, and shows the one of that name, or else the first with a branch. */
  function list(name = "") {
    functions.replaceChildren();
    for (const graph of shown) functions.append(make("option", "", graph.name));
    const named = shown.findIndex((graph) => graph.name === name);
    show(
      named >= 0
        ? named
        : Math.max(
            0,
            shown.findIndex(({ blocks }) => blocks.length > 1),
          ),
    );
  }

  list();
  return view;
}
