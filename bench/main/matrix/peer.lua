-- Stresses arrays of arrays: a matrix product, and the table of a longest common subsequence.
local SIZE = 600

local function rows(n)
  local all = {}
  for i = 0, n - 1 do
    all[i] = {}
    for j = 0, n - 1 do all[i][j] = 0 end
  end
  return all
end

local function product(n)
  local a, b, c = rows(n), rows(n), rows(n)
  for i = 0, n - 1 do
    for j = 0, n - 1 do a[i][j], b[i][j] = (i + j) % 7, (i * j) % 5 end
  end
  for i = 0, n - 1 do
    for k = 0, n - 1 do
      for j = 0, n - 1 do c[i][j] = c[i][j] + a[i][k] * b[k][j] end
    end
  end
  return c[n / 2 + 1][n / 3 + 1]
end

local function common(n)
  local t = rows(n + 1)
  for i = 1, n do
    for j = 1, n do
      if i * i % 13 == j * 7 % 11 then t[i][j] = t[i - 1][j - 1] + 1
      elseif t[i - 1][j] > t[i][j - 1] then t[i][j] = t[i - 1][j]
      else t[i][j] = t[i][j - 1] end
    end
  end
  return t[n][n]
end

print(string.format("%f %d", product(SIZE), common(5 * SIZE)))
