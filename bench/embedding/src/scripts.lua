local function recurse(n)
  if n < 2 then return n end
  return recurse(n - 1) + recurse(n - 2)
end
fib = recurse

function primes(n)
  local composite, count = {}, 0
  for i = 1, n do composite[i] = false end
  for i = 2, n do
    if not composite[i] then
      count = count + 1
      for j = i * i, n, i do composite[j] = true end
    end
  end
  return count
end

function mandelbrot(n)
  local total = 0
  for row = 1, n do
    for column = 1, n do
      local cx, cy = 2.5 * column / n - 2.0, 2.5 * row / n - 1.25
      local x, y, steps = 0.0, 0.0, 0
      while steps < 50 and x * x + y * y <= 4.01 do
        x, y = x * x - y * y + cx, 2.0 * x * y + cy
        steps = steps + 1
      end
      total = total + steps
    end
  end
  return total
end

function successor(n) return n + 1 end

function relay(n)
  local total, increment = 0, increment
  for _ = 1, n do total = increment(total) end
  return total
end

function methods(n)
    local c = counter()
    for _ = 1, n do c:add(1) end
    return c.count
end

function properties(n)
    local c = counter()
    c:add(1)
    local total = 0
    for _ = 1, n do total = total + c.count end
    return total
end

function labels(n)
    local label = label
    local total = 0
    for i = 1, n do
        if label(i) == "north-east" then total = total + 1 end
    end
    return total
end

function adder(n) return function(m) return n + m end end

function ticker()
    local pause = coroutine.yield
    local n = 0
    while true do
        n = n + 1
        pause(n)
    end
end
