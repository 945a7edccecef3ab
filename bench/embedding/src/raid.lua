-- The script of examples/game.
local strikeGate = ...
local sqrt, sleep = math.sqrt, coroutine.yield
local SPEED = 1.5
local score = 0

local function walk(raider, x, y)
    while raider.health > 0 do
        local dx = x - raider.x
        local dy = y - raider.y
        local distance = sqrt(dx * dx + dy * dy)
        if distance <= SPEED then return end
        raider:step(dx / distance * SPEED, dy / distance * SPEED)
        sleep(1)
    end
end

local function onSpawn(raider)
    local homeX, homeY = raider.x, raider.y
    while raider.health > 0 do
        walk(raider, 0.0, 0.0)
        if raider.health > 0 then strikeGate(1) end
        sleep(3)
        walk(raider, homeX, homeY)
    end
end

local function onHit(raider, damage)
    raider.health = raider.health - damage
    if raider.health <= 0 then score = score + 10 end
end

return onSpawn, onHit
