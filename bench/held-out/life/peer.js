// Runs Conway's Game of Life on a board whose edges wrap around, and draws a corner of the last generation.
"use strict";
const WIDTH = 200;
const HEIGHT = 150;
const GENERATIONS = 500;

let seed = 7;
let births = 0;
let board = new Array(WIDTH * HEIGHT).fill(false);
let next = new Array(WIDTH * HEIGHT).fill(false);

function scatter() {
  for (let i = 0; i < board.length; i++) {
    seed = seed * 2039 % 1000003;
    board[i] = seed % 3 === 0;
  }
}

function isAlive(x, y) {
  return board[(y + HEIGHT) % HEIGHT * WIDTH + (x + WIDTH) % WIDTH];
}

function neighbours(x, y) {
  let count = 0;
  for (let dy = -1; dy <= 1; dy++) {
    for (let dx = -1; dx <= 1; dx++) {
      if ((dx !== 0 || dy !== 0) && isAlive(x + dx, y + dy)) count++;
    }
  }
  return count;
}

function step() {
  for (let y = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x++) {
      const around = neighbours(x, y);
      const was = isAlive(x, y);
      next[y * WIDTH + x] = around === 3 || (was && around === 2);
      if (around === 3 && !was) births++;
    }
  }
  [board, next] = [next, board];
}

function population() {
  let count = 0;
  for (const cell of board) if (cell) count++;
  return count;
}

function draw(columns, rows) {
  for (let y = 0; y < rows; y++) {
    let line = "";
    for (let x = 0; x < columns; x++) line += isAlive(x, y) ? "#" : ".";
    console.log(line);
  }
}

scatter();
let alive = 0;
let peak = 0;
for (let generation = 0; generation < GENERATIONS; generation++) {
  step();
  alive = population();
  if (alive > peak) peak = alive;
}
draw(60, 4);
console.log(`alive ${alive}\npeak ${peak}\nbirths ${births}`);
