-- Assembles a small program with labels and runs it on a stack machine. The program counts primes by trial division.
local LIMIT = 120000

local PUSH, LOAD, STORE, ADD, MULTIPLY, REMAINDER, LESS, JUMP, JUMP_IF_ZERO, HALT = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10
local NUMBER, DIVISOR, PRIMES = 1, 2, 3

local function count_primes(limit)
  local code, labels = {}, {}
  local function emit(op, operand) code[#code + 1] = { op = op, operand = operand or 0 } end
  local function jump(op, label) code[#code + 1] = { op = op, operand = 0, label = label } end
  local function mark(label) labels[label] = #code + 1 end
  local function increment(variable)
    emit(LOAD, variable); emit(PUSH, 1); emit(ADD); emit(STORE, variable)
  end
  emit(PUSH, 2); emit(STORE, NUMBER)
  mark("number")
  emit(LOAD, NUMBER); emit(PUSH, limit); emit(LESS); jump(JUMP_IF_ZERO, "done")
  emit(PUSH, 2); emit(STORE, DIVISOR)
  mark("divisor")
  emit(LOAD, NUMBER); emit(LOAD, DIVISOR); emit(LOAD, DIVISOR); emit(MULTIPLY)
  emit(LESS); jump(JUMP_IF_ZERO, "try")
  increment(PRIMES); jump(JUMP, "next")
  mark("try")
  emit(LOAD, NUMBER); emit(LOAD, DIVISOR); emit(REMAINDER); jump(JUMP_IF_ZERO, "next")
  increment(DIVISOR); jump(JUMP, "divisor")
  mark("next")
  increment(NUMBER); jump(JUMP, "number")
  mark("done")
  emit(HALT)
  for _, instruction in ipairs(code) do
    if instruction.label then instruction.operand = labels[instruction.label] end
  end
  return code
end

local function apply(op, left, right)
  if op == ADD then return left + right end
  if op == MULTIPLY then return left * right end
  if op == REMAINDER then return left % right end
  return left < right and 1 or 0
end

local function run(machine, code)
  local stack, variables, top, at = {}, machine.variables, 0, 1
  while true do
    local instruction = code[at]
    local op = instruction.op
    at = at + 1
    machine.steps = machine.steps + 1
    if op == PUSH then
      top = top + 1
      stack[top] = instruction.operand
    elseif op == LOAD then
      top = top + 1
      stack[top] = variables[instruction.operand]
    elseif op == STORE then
      variables[instruction.operand] = stack[top]
      top = top - 1
    elseif op == JUMP then
      at = instruction.operand
    elseif op == JUMP_IF_ZERO then
      if stack[top] == 0 then at = instruction.operand end
      top = top - 1
    elseif op == HALT then
      return
    else
      top = top - 1
      stack[top] = apply(op, stack[top], stack[top + 1])
    end
  end
end

local machine = { variables = { 0, 0, 0 }, steps = 0 }
run(machine, count_primes(LIMIT))
print(string.format("primes %d\nsteps %d", machine.variables[PRIMES], machine.steps))
