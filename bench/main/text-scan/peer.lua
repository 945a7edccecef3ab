-- Stresses building a long string piece by piece, and reading it a character at a time.
local SIZE, ROUNDS = 500000, 10

local seed, sevens, words = 1, 0, 0
for _ = 1, ROUNDS do
  local pieces = {}
  for i = 1, SIZE do
    seed = seed * 2039 % 1000003
    pieces[i] = seed .. " "
  end
  local text = table.concat(pieces)
  for i = 1, #text do
    local c = text:sub(i, i)
    if c == " " then words = words + 1 elseif c == "7" then sevens = sevens + 1 end
  end
end
print(words .. " " .. sevens)
