-- Runs Conway's Game of Life on a board whose edges wrap around, and draws a corner of the last generation.
local WIDTH, HEIGHT, GENERATIONS = 200, 150, 500

local seed, births = 7, 0
local board, following = {}, {}

local function scatter()
  for i = 1, WIDTH * HEIGHT do
    seed = seed * 2039 % 1000003
    board[i] = seed % 3 == 0
    following[i] = false
  end
end

local function is_alive(x, y)
  return board[y % HEIGHT * WIDTH + x % WIDTH + 1]
end

local function neighbours(x, y)
  local count = 0
  for dy = -1, 1 do
    for dx = -1, 1 do
      if (dx ~= 0 or dy ~= 0) and is_alive(x + dx, y + dy) then count = count + 1 end
    end
  end
  return count
end

local function step()
  for y = 0, HEIGHT - 1 do
    for x = 0, WIDTH - 1 do
      local around, was = neighbours(x, y), is_alive(x, y)
      following[y * WIDTH + x + 1] = around == 3 or (was and around == 2)
      if around == 3 and not was then births = births + 1 end
    end
  end
  board, following = following, board
end

local function population()
  local count = 0
  for _, cell in ipairs(board) do
    if cell then count = count + 1 end
  end
  return count
end

local function draw(columns, rows)
  for y = 0, rows - 1 do
    for x = 0, columns - 1 do io.write(is_alive(x, y) and "#" or ".") end
    io.write("\n")
  end
end

scatter()
local alive, peak = 0, 0
for _ = 1, GENERATIONS do
  step()
  alive = population()
  if alive > peak then peak = alive end
end
draw(60, 4)
print(string.format("alive %d\npeak %d\nbirths %d", alive, peak, births))
