-- Walks through the calendar a day at a time, counting unlucky Fridays and saving pocket money with interest.
local YEARS = 200000

local weekday, unlucky, long_weekends, bikes, savings = 1, 0, 0, 0, 0.0
for year = 1, YEARS do
  for month = 1, 12 do
    local days = 31
    if month == 4 or month == 6 or month == 9 or month == 11 then days = 30 end
    if month == 2 then days = year % 4 == 0 and (year % 100 ~= 0 or year % 400 == 0) and 29 or 28 end
    for day = 1, days do
      if weekday == 5 and day == 13 then unlucky = unlucky + 1 end
      if day == 1 and (weekday == 1 or weekday == 5) then long_weekends = long_weekends + 1 end
      if weekday == 6 then savings = savings + 2.5 end
      weekday = (weekday + 1) % 7
    end
    savings = savings + savings * 0.03 * days / 365
    if savings >= 199.0 then
      savings = savings - 199.0
      bikes = bikes + 1
    end
  end
end
print(string.format("unlucky %d\nlong weekends %d\nbikes %d", unlucky, long_weekends, bikes))
