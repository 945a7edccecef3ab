// Assembles a small program with labels and runs it on a stack machine. The program counts primes by trial division.
"use strict";
const LIMIT = 120000;

const PUSH = 0, LOAD = 1, STORE = 2, ADD = 3, MULTIPLY = 4, REMAINDER = 5, LESS = 6, JUMP = 7, JUMP_IF_ZERO = 8, HALT = 9;
const NUMBER = 0, DIVISOR = 1, PRIMES = 2;

class Assembler {
  code = [];
  labels = new Map();

  emit(op, operand = 0) { this.code.push({ op, operand, label: "" }); }
  jump(op, label) { this.code.push({ op, operand: 0, label }); }
  mark(label) { this.labels.set(label, this.code.length); }

  increment(variable) {
    this.emit(LOAD, variable);
    this.emit(PUSH, 1);
    this.emit(ADD);
    this.emit(STORE, variable);
  }

  finish() {
    for (const instruction of this.code) {
      if (instruction.label !== "") instruction.operand = this.labels.get(instruction.label);
    }
    return this.code;
  }
}

function countPrimes(limit) {
  const a = new Assembler();
  a.emit(PUSH, 2); a.emit(STORE, NUMBER);
  a.mark("number");
  a.emit(LOAD, NUMBER); a.emit(PUSH, limit); a.emit(LESS); a.jump(JUMP_IF_ZERO, "done");
  a.emit(PUSH, 2); a.emit(STORE, DIVISOR);
  a.mark("divisor");
  a.emit(LOAD, NUMBER); a.emit(LOAD, DIVISOR); a.emit(LOAD, DIVISOR); a.emit(MULTIPLY);
  a.emit(LESS); a.jump(JUMP_IF_ZERO, "try");
  a.increment(PRIMES); a.jump(JUMP, "next");
  a.mark("try");
  a.emit(LOAD, NUMBER); a.emit(LOAD, DIVISOR); a.emit(REMAINDER); a.jump(JUMP_IF_ZERO, "next");
  a.increment(DIVISOR); a.jump(JUMP, "divisor");
  a.mark("next");
  a.increment(NUMBER); a.jump(JUMP, "number");
  a.mark("done");
  a.emit(HALT);
  return a.finish();
}

function apply(op, left, right) {
  switch (op) {
    case ADD: return left + right;
    case MULTIPLY: return left * right;
    case REMAINDER: return left % right;
    default: return left < right ? 1 : 0;
  }
}

class Machine {
  stack = [];
  variables = [0, 0, 0];
  steps = 0;

  run(code) {
    for (let at = 0; ;) {
      const instruction = code[at++];
      this.steps++;
      switch (instruction.op) {
        case PUSH: this.stack.push(instruction.operand); break;
        case LOAD: this.stack.push(this.variables[instruction.operand]); break;
        case STORE: this.variables[instruction.operand] = this.stack.pop(); break;
        case JUMP: at = instruction.operand; break;
        case JUMP_IF_ZERO:
          if (this.stack.pop() === 0) at = instruction.operand;
          break;
        case HALT: return;
        default: {
          const right = this.stack.pop();
          const left = this.stack.pop();
          this.stack.push(apply(instruction.op, left, right));
        }
      }
    }
  }
}

const machine = new Machine();
machine.run(countPrimes(LIMIT));
console.log(`primes ${machine.variables[PRIMES]}\nsteps ${machine.steps}`);
