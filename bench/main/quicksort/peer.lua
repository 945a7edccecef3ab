-- Stresses integers in arrays and in recursion: quicksort of a short array, many times.
local ROUNDS = 400000
local items = {}

local function sort(low, high)
  if low >= high then return end
  local pivot, i, j = items[math.floor((low + high) / 2)], low, high
  while i <= j do
    while items[i] < pivot do i = i + 1 end
    while items[j] > pivot do j = j - 1 end
    if i <= j then
      items[i], items[j] = items[j], items[i]
      i, j = i + 1, j - 1
    end
  end
  sort(low, j)
  sort(i, high)
end

local seed, total = 1, 0
for _ = 1, ROUNDS do
  for k = 1, 32 do
    seed = seed * 2039 % 1000003
    items[k] = seed
  end
  sort(1, 32)
  total = (total + items[8]) % 1000003
end
print(total)
