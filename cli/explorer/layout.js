// Lays out a control-flow graph in layers, after Sugiyama: control flows downwards, and an edge
// that crosses a layer gets a slot in it, so that it never runs through a block.

/**
 * @typedef {object} Slot A block, or the place where edges cross a layer.
 * @property {number} width
 * @property {number} height
 * @property {number} layer
 * @property {number} x Its middle.
 * @property {number} y Its top.
 * @property {Slot[]} above
 * @property {Slot[]} below
 */

const GAP_ACROSS = 22;
const GAP_DOWN = 44;

/**
 * @param {{width: number, height: number}} size
 * @param {number} layer
 * @returns {Slot}
 */
function newSlot(size, layer) {
  return { ...size, layer, x: 0, y: 0, above: [], below: [] };
}

/**
 * Moves each slot of a layer as near to the middle of its neighbours as the others allow.
 * @param {Slot[]} layer
 * @param {(slot: Slot) => Slot[]} neighbours
 */
function align(layer, neighbours) {
  const wishes = layer.map((slot) => {
    const others = neighbours(slot);
    return {
      slot,
      x: others.length ? others.reduce((sum, other) => sum + other.x, 0) / others.length : slot.x,
    };
  });
  wishes.sort((a, b) => a.x - b.x);
  let edge = -Infinity;
  let pushed = 0;
  for (const { slot, x } of wishes) {
    slot.x = Math.max(x, edge + slot.width / 2);
    edge = slot.x + slot.width / 2 + GAP_ACROSS;
    pushed += slot.x - x;
  }
  for (const slot of layer) slot.x -= pushed / layer.length;
}

/**
 * @param {{width: number, height: number}[]} sizes Those of the blocks, in reverse postorder.
 * @param {[from: number, to: number][]} edges Sorted by where they start.
 * @returns The slot of each block, the slots that each edge passes from the top down, and the size.
 */
export function layOut(sizes, edges) {
  const blocks = sizes.map((size) => newSlot(size, 0));
  for (const [from, to] of edges) {
    if (from < to) blocks[to].layer = Math.max(blocks[to].layer, blocks[from].layer + 1);
  }

  /** @type {Slot[][]} */
  const layers = [];
  const add = (/** @type {Slot} */ slot) => (layers[slot.layer] ??= []).push(slot);
  blocks.forEach(add);

  // Edges to one block share their slots, or a long chain of `else if` would need very many.
  /** @type {Map<string, Slot>} */
  const crossings = new Map();
  const routes = edges.map(([from, to]) => {
    const goesDown = from < to;
    const [first, last] = goesDown
      ? [blocks[from].layer + 1, blocks[to].layer - 1]
      : [blocks[to].layer, blocks[from].layer];
    /** @type {Slot[]} */
    const route = [];
    for (let layer = first; layer <= last; layer++) {
      const key = `${to} ${goesDown} ${layer}`;
      const slot = crossings.get(key) ?? newSlot({ width: 0, height: 0 }, layer);
      if (!crossings.has(key)) add(slot);
      crossings.set(key, slot);
      route.push(slot);
    }
    const chain = goesDown ? [blocks[from], ...route, blocks[to]] : route;
    for (const [index, slot] of chain.slice(1).entries()) {
      if (slot.above.includes(chain[index])) continue;
      slot.above.push(chain[index]);
      chain[index].below.push(slot);
    }
    return route;
  });

  for (let round = 0; round < 4; round++) {
    for (const layer of layers) align(layer, (slot) => slot.above);
    for (const layer of layers.toReversed()) align(layer, (slot) => [...slot.above, ...slot.below]);
  }

  const all = layers.flat();
  const left =
    all.reduce((least, slot) => Math.min(least, slot.x - slot.width / 2), Infinity) - GAP_ACROSS;
  let [width, height] = [0, GAP_DOWN / 2];
  for (const layer of layers) {
    const tallest = layer.reduce((most, slot) => Math.max(most, slot.height), 0);
    for (const slot of layer) {
      [slot.x, slot.y, slot.height] = [slot.x - left, height, tallest];
      width = Math.max(width, slot.x + slot.width / 2 + GAP_ACROSS);
    }
    height += tallest + GAP_DOWN;
  }
  return { blocks, routes, width, height };
}
