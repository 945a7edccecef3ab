// Stresses a map with integer keys, a growing array and small structs: breadth-first search.
const SIZE = 200003;
const ROUNDS = 15;

/** @param {number} start */
function search(start) {
  const seen = new Map([[start, 0]]);
  const queue = [{ node: start, distance: 0 }];
  let total = 0;
  for (const step of queue) {
    total += step.distance;
    for (let factor = 2; factor <= 4; factor++) {
      const next = ((step.node * factor + 1) % SIZE) * 64;
      if (!seen.has(next)) {
        seen.set(next, step.distance + 1);
        queue.push({ node: next, distance: step.distance + 1 });
      }
    }
  }
  return total + seen.size;
}

let total = 0;
for (let round = 1; round <= ROUNDS; round++) total += search(round);
console.log(total);
