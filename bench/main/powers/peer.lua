-- Stresses powers and the maths library: narcissistic numbers, and the length of a spiral.
local function narcissists(limit)
  local total, digits = 0, 1
  for n = 1, limit - 1 do
    if n == 10 ^ digits then digits = digits + 1 end
    local rest, sum = n, 0
    while rest > 0 do
      sum = sum + (rest % 10) ^ digits
      rest = math.floor(rest / 10)
    end
    if sum == n then total = total + n end
  end
  return total
end

local function steps_along_spiral(length)
  local steps, angle, x, y, covered = 0, 0, 0, 0, 0
  while covered < length do
    angle = angle + 0.0001
    local next_x, next_y = angle * math.cos(angle), angle * math.sin(angle)
    covered = covered + math.sqrt((next_x - x) ^ 2 + (next_y - y) ^ 2)
    x, y, steps = next_x, next_y, steps + 1
  end
  return steps
end

print(narcissists(3000000))
print(steps_along_spiral(100000))
