// Finds the loudest note in each window of a noisy generated melody, with a fast Fourier transform.
"use strict";
const WINDOW = 1024;
const WINDOWS = 12000;

let seed = 440;

function roll(limit) {
  seed = (Math.imul(seed, 1664525) + 1013904223) & 2147483647;
  return (seed >> 8) % limit;
}

const cosines = new Float64Array(WINDOW).map((_, i) => Math.cos(2.0 * Math.PI * i / WINDOW));
const sines = new Float64Array(WINDOW).map((_, i) => Math.sin(2.0 * Math.PI * i / WINDOW));

// A note with its octave and some noise, faded in and out.
function record(note) {
  const signal = { re: new Float64Array(WINDOW), im: new Float64Array(WINDOW) };
  for (let i = 0; i < WINDOW; i++) {
    const sample = sines[note * i % WINDOW] + 0.5 * sines[2 * note * i % WINDOW] + (roll(2001) - 1000) / 100.0;
    signal.re[i] = sample * (0.5 - 0.5 * cosines[i]);
  }
  return signal;
}

function swap(values, i, j) {
  const held = values[i];
  values[i] = values[j];
  values[j] = held;
}

function reverseBits(s) {
  for (let i = 1, j = 0; i < WINDOW; i++) {
    let bit = WINDOW >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) {
      swap(s.re, i, j);
      swap(s.im, i, j);
    }
  }
}

function transform(s) {
  reverseBits(s);
  for (let half = 1; half < WINDOW; half *= 2) {
    const stride = WINDOW / (2 * half);
    for (let start = 0; start < WINDOW; start += 2 * half) {
      for (let k = 0; k < half; k++) {
        const a = start + k, b = a + half;
        const re = s.re[b] * cosines[k * stride] + s.im[b] * sines[k * stride];
        const im = s.im[b] * cosines[k * stride] - s.re[b] * sines[k * stride];
        s.re[b] = s.re[a] - re;
        s.im[b] = s.im[a] - im;
        s.re[a] += re;
        s.im[a] += im;
      }
    }
  }
}

function loudness(s, note) { return Math.sqrt(s.re[note] * s.re[note] + s.im[note] * s.im[note]); }

function loudest(s) {
  let best = 1;
  for (let note = 2; note < WINDOW / 2; note++) {
    if (loudness(s, note) > loudness(s, best)) best = note;
  }
  return best;
}

let heard = 0;
let volume = 0.0;
for (let window = 0; window < WINDOWS; window++) {
  const note = 20 + roll(200);
  const signal = record(note);
  transform(signal);
  const found = loudest(signal);
  if (found === note) heard++;
  volume += loudness(signal, found);
}
console.log(`heard ${heard}\nvolume ${(volume / WINDOWS).toFixed(6)}`);
