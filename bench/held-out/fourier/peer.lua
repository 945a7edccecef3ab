-- Finds the loudest note in each window of a noisy generated melody, with a fast Fourier transform.
local bit = require("bit")
local WINDOW = 1024
local WINDOWS = 12000

local seed = 440

local function roll(limit)
  seed = (seed * 1664525 + 1013904223) % 2147483648
  return bit.rshift(seed, 8) % limit
end

local cosines, sines = {}, {}
for i = 0, WINDOW - 1 do
  cosines[i] = math.cos(2.0 * math.pi * i / WINDOW)
  sines[i] = math.sin(2.0 * math.pi * i / WINDOW)
end

-- A note with its octave and some noise, faded in and out.
local function record(note)
  local signal = { re = {}, im = {} }
  for i = 0, WINDOW - 1 do
    local sample = sines[note * i % WINDOW] + 0.5 * sines[2 * note * i % WINDOW] + (roll(2001) - 1000) / 100.0
    signal.re[i] = sample * (0.5 - 0.5 * cosines[i])
    signal.im[i] = 0.0
  end
  return signal
end

local function reverse_bits(s)
  local j = 0
  for i = 1, WINDOW - 1 do
    local mask = WINDOW / 2
    while bit.band(j, mask) ~= 0 do
      j = bit.bxor(j, mask)
      mask = bit.rshift(mask, 1)
    end
    j = bit.bxor(j, mask)
    if i < j then
      s.re[i], s.re[j] = s.re[j], s.re[i]
      s.im[i], s.im[j] = s.im[j], s.im[i]
    end
  end
end

local function transform(s)
  reverse_bits(s)
  local half = 1
  while half < WINDOW do
    local stride = WINDOW / (2 * half)
    for start = 0, WINDOW - 1, 2 * half do
      for k = 0, half - 1 do
        local a, b = start + k, start + k + half
        local re = s.re[b] * cosines[k * stride] + s.im[b] * sines[k * stride]
        local im = s.im[b] * cosines[k * stride] - s.re[b] * sines[k * stride]
        s.re[b], s.im[b] = s.re[a] - re, s.im[a] - im
        s.re[a], s.im[a] = s.re[a] + re, s.im[a] + im
      end
    end
    half = 2 * half
  end
end

local function loudness(s, note) return math.sqrt(s.re[note] * s.re[note] + s.im[note] * s.im[note]) end

local function loudest(s)
  local best = 1
  for note = 2, WINDOW / 2 - 1 do
    if loudness(s, note) > loudness(s, best) then best = note end
  end
  return best
end

local heard, volume = 0, 0.0
for _ = 1, WINDOWS do
  local note = 20 + roll(200)
  local signal = record(note)
  transform(signal)
  local found = loudest(signal)
  if found == note then heard = heard + 1 end
  volume = volume + loudness(signal, found)
end
print(string.format("heard %d\nvolume %f", heard, volume / WINDOWS))
