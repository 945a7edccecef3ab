// Keeps players ranked as their scores change: an AVL tree whose nodes know their sizes, ordered by score and name.
"use strict";
const PLAYERS = 5000;
const GAMES = 450000;

let seed = 271828;

function random(limit) {
  seed = seed * 48271 % 2147483647;
  return seed % limit;
}

function beats(a, b) {
  return a.score !== b.score ? a.score > b.score : a.name < b.name;
}

function height(node) { return node === null ? 0 : node.height; }
function size(node) { return node === null ? 0 : node.size; }

function update(node) {
  node.height = 1 + Math.max(height(node.left), height(node.right));
  node.size = 1 + size(node.left) + size(node.right);
  return node;
}

function rotateLeft(node) {
  const top = node.right;
  node.right = top.left;
  top.left = update(node);
  return update(top);
}

function rotateRight(node) {
  const top = node.left;
  node.left = top.right;
  top.right = update(node);
  return update(top);
}

function balance(node) {
  const lean = height(node.left) - height(node.right);
  if (lean > 1) {
    if (height(node.left.left) < height(node.left.right)) node.left = rotateLeft(node.left);
    return rotateRight(node);
  }
  if (lean < -1) {
    if (height(node.right.right) < height(node.right.left)) node.right = rotateRight(node.right);
    return rotateLeft(node);
  }
  return update(node);
}

function insert(node, player) {
  if (node === null) return { player, left: null, right: null, height: 1, size: 1 };
  if (beats(player, node.player)) node.left = insert(node.left, player);
  else node.right = insert(node.right, player);
  return balance(node);
}

function first(node) {
  while (node.left !== null) node = node.left;
  return node.player;
}

function without(node, player) {
  if (node.player === player) {
    if (node.left === null) return node.right;
    if (node.right === null) return node.left;
    node.player = first(node.right);
    node.right = without(node.right, node.player);
  } else if (beats(player, node.player)) {
    node.left = without(node.left, player);
  } else {
    node.right = without(node.right, player);
  }
  return balance(node);
}

function rank(node, player) {
  let ahead = 0;
  while (node.player !== player) {
    if (beats(player, node.player)) {
      node = node.left;
    } else {
      ahead += size(node.left) + 1;
      node = node.right;
    }
  }
  return ahead + size(node.left) + 1;
}

const players = [];
let board = null;
for (let i = 1; i <= PLAYERS; i++) {
  const player = { name: `player${i}`, score: 0 };
  players.push(player);
  board = insert(board, player);
}
let checksum = 0;
for (let game = 0; game < GAMES; game++) {
  const player = players[random(PLAYERS)];
  board = without(board, player);
  player.score += random(100) - 30;
  board = insert(board, player);
  checksum = (checksum * 31 + rank(board, player)) % 1000003;
}
console.log(`leader ${first(board).name} with ${first(board).score}\nchecksum ${checksum}`);
