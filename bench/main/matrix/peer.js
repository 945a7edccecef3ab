// Stresses arrays of arrays: a matrix product, and the table of a longest common subsequence.
const SIZE = 600;

/** @param {number} n */
function product(n) {
  const [a, b, c] = [0, 1, 2].map(() => Array.from({ length: n }, () => new Float64Array(n)));
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      a[i][j] = (i + j) % 7;
      b[i][j] = (i * j) % 5;
    }
  }
  for (let i = 0; i < n; i++)
    for (let k = 0; k < n; k++) for (let j = 0; j < n; j++) c[i][j] = c[i][j] + a[i][k] * b[k][j];
  return c[n / 2 + 1][n / 3 + 1];
}

/** @param {number} n */
function common(n) {
  const table = Array.from({ length: n + 1 }, () => new Int32Array(n + 1));
  for (let i = 1; i <= n; i++) {
    for (let j = 1; j <= n; j++) {
      if ((i * i) % 13 === (j * 7) % 11) table[i][j] = table[i - 1][j - 1] + 1;
      else if (table[i - 1][j] > table[i][j - 1]) table[i][j] = table[i - 1][j];
      else table[i][j] = table[i][j - 1];
    }
  }
  return table[n][n];
}

console.log(`${product(SIZE).toFixed(6)} ${common(5 * SIZE)}`);
