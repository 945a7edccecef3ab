// Stresses building a long string piece by piece, and reading it a character at a time.
const SIZE = 500000;
const ROUNDS = 10;

let seed = 1;
let sevens = 0;
let words = 0;
for (let round = 0; round < ROUNDS; round++) {
  let text = "";
  for (let i = 0; i < SIZE; i++) {
    seed = (seed * 2039) % 1000003;
    text = text + seed + " ";
  }
  for (let i = 0; i < text.length; i++) {
    if (text[i] === " ") words++;
    else if (text[i] === "7") sevens++;
  }
}
console.log(`${words} ${sevens}`);
