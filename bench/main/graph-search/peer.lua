-- Stresses a map with integer keys, a growing array and small structs: breadth-first search.
local SIZE, ROUNDS = 200003, 15

local function search(start)
  local seen, queue = { [start] = 0 }, { { node = start, distance = 0 } }
  local total, length = 0, 1
  for _, step in ipairs(queue) do
    total = total + step.distance
    for factor = 2, 4 do
      local next = (step.node * factor + 1) % SIZE * 64
      if not seen[next] then
        seen[next] = step.distance + 1
        length = length + 1
        queue[length] = { node = next, distance = step.distance + 1 }
      end
    end
  end
  return total + length
end

local total = 0
for round = 1, ROUNDS do total = total + search(round) end
print(total)
