-- Keeps players ranked as their scores change: an AVL tree whose nodes know their sizes, ordered by score and name.
local PLAYERS = 5000
local GAMES = 450000

local seed = 271828

local function random(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function beats(a, b)
  if a.score ~= b.score then return a.score > b.score end
  return a.name < b.name
end

local function height(node) return node and node.height or 0 end
local function size(node) return node and node.size or 0 end

local function update(node)
  node.height = 1 + math.max(height(node.left), height(node.right))
  node.size = 1 + size(node.left) + size(node.right)
  return node
end

local function rotate_left(node)
  local top = node.right
  node.right = top.left
  top.left = update(node)
  return update(top)
end

local function rotate_right(node)
  local top = node.left
  node.left = top.right
  top.right = update(node)
  return update(top)
end

local function balance(node)
  local lean = height(node.left) - height(node.right)
  if lean > 1 then
    if height(node.left.left) < height(node.left.right) then node.left = rotate_left(node.left) end
    return rotate_right(node)
  elseif lean < -1 then
    if height(node.right.right) < height(node.right.left) then node.right = rotate_right(node.right) end
    return rotate_left(node)
  end
  return update(node)
end

local function insert(node, player)
  if not node then return { player = player, left = false, right = false, height = 1, size = 1 } end
  if beats(player, node.player) then
    node.left = insert(node.left, player)
  else
    node.right = insert(node.right, player)
  end
  return balance(node)
end

local function first(node)
  while node.left do node = node.left end
  return node.player
end

local function without(node, player)
  if node.player == player then
    if not node.left or not node.right then return node.left or node.right end
    node.player = first(node.right)
    node.right = without(node.right, node.player)
  elseif beats(player, node.player) then
    node.left = without(node.left, player)
  else
    node.right = without(node.right, player)
  end
  return balance(node)
end

local function rank(node, player)
  local ahead = 0
  while node.player ~= player do
    if beats(player, node.player) then
      node = node.left
    else
      ahead = ahead + size(node.left) + 1
      node = node.right
    end
  end
  return ahead + size(node.left) + 1
end

local players, board = {}, false
for i = 1, PLAYERS do
  players[i] = { name = "player" .. i, score = 0 }
  board = insert(board, players[i])
end
local checksum = 0
for _ = 1, GAMES do
  local player = players[1 + random(PLAYERS)]
  board = without(board, player)
  player.score = player.score + random(100) - 30
  board = insert(board, player)
  checksum = (checksum * 31 + rank(board, player)) % 1000003
end
print(string.format("leader %s with %d\nchecksum %d", first(board).name, first(board).score, checksum))
