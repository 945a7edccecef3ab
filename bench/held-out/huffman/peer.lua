-- Compresses generated messages with Huffman codes, packs the bits into words, and decodes them again.
local bit = require("bit")
local band, bor, lshift, rshift = bit.band, bit.bor, bit.lshift, bit.rshift
local MESSAGES = 150000
local WORD, LINE = 16, 64

local ALPHABET = { string.byte(" etaoinshrdlucmf", 1, -1) }
local seed, checksum = 31337, 0

local function roll(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function write()
  local message = {}
  for i = 1, LINE do message[i] = 1 + roll(1 + roll(#ALPHABET)) end
  return message
end

local function take_lightest(forest)
  local best
  for i = 1, #forest do
    if forest[i] and (not best or forest[i].weight < forest[best].weight) then best = i end
  end
  local lightest = forest[best]
  forest[best] = false
  return lightest
end

local function build_tree()
  local forest = {}
  for symbol = 1, #ALPHABET do forest[symbol] = { weight = 1, symbol = symbol } end
  for _ = 1, 10 do
    for _, symbol in ipairs(write()) do forest[symbol].weight = forest[symbol].weight + 1 end
  end
  for _ = 2, #ALPHABET do
    local a = take_lightest(forest)
    local b = take_lightest(forest)
    local free = 1
    while forest[free] do free = free + 1 end
    forest[free] = { weight = a.weight + b.weight, left = a, right = b }
  end
  return take_lightest(forest)
end

local function assign_codes(node, code, codes)
  if node.symbol then
    codes[node.symbol] = code
    return
  end
  assign_codes(node.left, { bits = code.bits, length = code.length + 1 }, codes)
  assign_codes(node.right, { bits = bor(code.bits, lshift(1, code.length)), length = code.length + 1 }, codes)
end

local function encode(message, codes)
  local words, filled, pending, count = {}, 0, 0, 0
  for _, symbol in ipairs(message) do
    local code = codes[symbol]
    pending = bor(pending, lshift(code.bits, count))
    count = count + code.length
    if count >= WORD then
      filled = filled + 1
      words[filled] = band(pending, lshift(1, WORD) - 1)
      pending = rshift(pending, WORD)
      count = count - WORD
    end
  end
  words[filled + 1] = pending
  return { words = words, length = filled * WORD + count }
end

local function decode(packed, root)
  local node = root
  for at = 0, packed.length - 1 do
    local digit = band(rshift(packed.words[math.floor(at / WORD) + 1], at % WORD), 1)
    node = digit == 0 and node.left or node.right
    if node.symbol then
      checksum = (checksum * 31 + ALPHABET[node.symbol]) % 1000003
      node = root
    end
  end
end

local total = 0
for _ = 1, MESSAGES / 100 do
  local root, codes = build_tree(), {}
  assign_codes(root, { bits = 0, length = 0 }, codes)
  for _ = 1, 100 do
    local packed = encode(write(), codes)
    total = total + packed.length
    decode(packed, root)
  end
end
print(string.format("%d\n%d", total, checksum))
