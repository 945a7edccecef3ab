// Stresses powers and the maths library: narcissistic numbers, and the length of a spiral.
/** @param {number} limit */
function narcissists(limit) {
  let total = 0;
  let digits = 1;
  for (let n = 1; n < limit; n++) {
    if (n === 10 ** digits) digits++;
    let sum = 0;
    for (let rest = n; rest > 0; rest = Math.floor(rest / 10)) sum += (rest % 10) ** digits;
    if (sum === n) total += n;
  }
  return total;
}

/** @param {number} length */
function stepsAlongSpiral(length) {
  let steps = 0;
  let angle = 0;
  let x = 0;
  let y = 0;
  let covered = 0;
  while (covered < length) {
    angle += 0.0001;
    const nextX = angle * Math.cos(angle);
    const nextY = angle * Math.sin(angle);
    covered += Math.sqrt((nextX - x) ** 2 + (nextY - y) ** 2);
    x = nextX;
    y = nextY;
    steps++;
  }
  return steps;
}

console.log(narcissists(3000000));
console.log(stepsAlongSpiral(100000));
