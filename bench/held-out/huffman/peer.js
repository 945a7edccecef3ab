// Compresses generated messages with Huffman codes, packs the bits into words, and decodes them again.
"use strict";
const MESSAGES = 150000;
const WORD = 16;
const LINE = 64;

const ALPHABET = [..." etaoinshrdlucmf"].map((letter) => letter.codePointAt(0));
let seed = 31337;
let checksum = 0;

function roll(limit) {
  seed = seed * 48271 % 2147483647;
  return seed % limit;
}

function write() {
  const message = [];
  for (let i = 0; i < LINE; i++) message.push(roll(1 + roll(ALPHABET.length)));
  return message;
}

function takeLightest(forest) {
  let best = -1;
  for (let i = 0; i < forest.length; i++) {
    if (forest[i] !== null && (best < 0 || forest[i].weight < forest[best].weight)) best = i;
  }
  const lightest = forest[best];
  forest[best] = null;
  return lightest;
}

function buildTree() {
  const counts = ALPHABET.map(() => 1);
  for (let sample = 0; sample < 10; sample++) {
    for (const symbol of write()) counts[symbol]++;
  }
  const forest = counts.map((weight, symbol) => ({ weight, symbol, left: null, right: null }));
  for (let joined = 1; joined < counts.length; joined++) {
    const left = takeLightest(forest);
    const right = takeLightest(forest);
    forest[forest.indexOf(null)] = { weight: left.weight + right.weight, symbol: -1, left, right };
  }
  return takeLightest(forest);
}

function assignCodes(node, code, codes) {
  if (node.symbol >= 0) {
    codes[node.symbol] = code;
    return;
  }
  assignCodes(node.left, { bits: code.bits, length: code.length + 1 }, codes);
  assignCodes(node.right, { bits: code.bits | (1 << code.length), length: code.length + 1 }, codes);
}

function encode(message, codes) {
  const words = [];
  let pending = 0, count = 0;
  for (const symbol of message) {
    const code = codes[symbol];
    pending |= code.bits << count;
    count += code.length;
    if (count >= WORD) {
      words.push(pending & ((1 << WORD) - 1));
      pending >>= WORD;
      count -= WORD;
    }
  }
  const length = words.length * WORD + count;
  words.push(pending);
  return { words, length };
}

function decode(packed, root) {
  let node = root;
  for (let at = 0; at < packed.length; at++) {
    const bit = (packed.words[Math.floor(at / WORD)] >> (at % WORD)) & 1;
    node = bit === 0 ? node.left : node.right;
    if (node.symbol >= 0) {
      checksum = (checksum * 31 + ALPHABET[node.symbol]) % 1000003;
      node = root;
    }
  }
}

let total = 0;
for (let batch = 0; batch < MESSAGES / 100; batch++) {
  const root = buildTree();
  const empty = { bits: 0, length: 0 };
  const codes = ALPHABET.map(() => empty);
  assignCodes(root, empty, codes);
  for (let i = 0; i < 100; i++) {
    const packed = encode(write(), codes);
    total += packed.length;
    decode(packed, root);
  }
}
console.log(`${total}\n${checksum}`);
