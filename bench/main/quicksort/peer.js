// Stresses integers in arrays and in recursion: quicksort of a short array, many times.
const ROUNDS = 400000;
const items = new Array(32).fill(0);

/** @param {number} low @param {number} high */
function sort(low, high) {
  if (low >= high) return;
  const pivot = items[(low + high) >> 1];
  let i = low;
  let j = high;
  while (i <= j) {
    while (items[i] < pivot) i++;
    while (items[j] > pivot) j--;
    if (i <= j) {
      const held = items[i];
      items[i++] = items[j];
      items[j--] = held;
    }
  }
  sort(low, j);
  sort(i, high);
}

let seed = 1;
let total = 0;
for (let round = 0; round < ROUNDS; round++) {
  for (let k = 0; k < items.length; k++) items[k] = seed = (seed * 2039) % 1000003;
  sort(0, items.length - 1);
  total = (total + items[7]) % 1000003;
}
console.log(total);
