// Assembles a small program with labels and runs it on a stack machine. The program counts primes by trial division.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LIMIT 120000

typedef enum { PUSH, LOAD, STORE, ADD, MULTIPLY, REMAINDER, LESS, JUMP, JUMP_IF_ZERO, HALT } Op;
typedef struct { Op op; int operand; const char *label; } Instruction;
typedef struct { const char *name; int at; } Label;
enum { NUMBER, DIVISOR, PRIMES };

static Instruction code[64];
static Label labels[16];
static int code_count, label_count;

static void emit(Op op, int operand) { code[code_count++] = (Instruction){op, operand, NULL}; }
static void jump(Op op, const char *label) { code[code_count++] = (Instruction){op, 0, label}; }
static void mark(const char *name) { labels[label_count++] = (Label){name, code_count}; }

static void increment(int variable) {
    emit(LOAD, variable);
    emit(PUSH, 1);
    emit(ADD, 0);
    emit(STORE, variable);
}

static void finish(void) {
    for (int i = 0; i < code_count; i++)
        for (int j = 0; code[i].label && j < label_count; j++)
            if (strcmp(code[i].label, labels[j].name) == 0) code[i].operand = labels[j].at;
}

static void count_primes(int limit) {
    emit(PUSH, 2); emit(STORE, NUMBER);
    mark("number");
    emit(LOAD, NUMBER); emit(PUSH, limit); emit(LESS, 0); jump(JUMP_IF_ZERO, "done");
    emit(PUSH, 2); emit(STORE, DIVISOR);
    mark("divisor");
    emit(LOAD, NUMBER); emit(LOAD, DIVISOR); emit(LOAD, DIVISOR); emit(MULTIPLY, 0);
    emit(LESS, 0); jump(JUMP_IF_ZERO, "try");
    increment(PRIMES); jump(JUMP, "next");
    mark("try");
    emit(LOAD, NUMBER); emit(LOAD, DIVISOR); emit(REMAINDER, 0); jump(JUMP_IF_ZERO, "next");
    increment(DIVISOR); jump(JUMP, "divisor");
    mark("next");
    increment(NUMBER); jump(JUMP, "number");
    mark("done");
    emit(HALT, 0);
    finish();
}

typedef struct { int *stack; int count, capacity; int variables[3]; int steps; } Machine;

static void push(Machine *m, int value) {
    if (m->count == m->capacity) {
        m->capacity = m->capacity ? 2 * m->capacity : 4;
        m->stack = realloc(m->stack, m->capacity * sizeof *m->stack);
    }
    m->stack[m->count++] = value;
}

static int pop(Machine *m) { return m->stack[--m->count]; }

static int apply(Op op, int left, int right) {
    switch (op) {
    case ADD: return left + right;
    case MULTIPLY: return left * right;
    case REMAINDER: return left % right;
    default: return left < right;
    }
}

static void run(Machine *m) {
    for (int at = 0;;) {
        const Instruction *instruction = &code[at++];
        m->steps++;
        switch (instruction->op) {
        case PUSH: push(m, instruction->operand); break;
        case LOAD: push(m, m->variables[instruction->operand]); break;
        case STORE: m->variables[instruction->operand] = pop(m); break;
        case JUMP: at = instruction->operand; break;
        case JUMP_IF_ZERO:
            if (pop(m) == 0) at = instruction->operand;
            break;
        case HALT: return;
        default: {
            int right = pop(m);
            int left = pop(m);
            push(m, apply(instruction->op, left, right));
        }
        }
    }
}

int main(void) {
    Machine machine = {0};
    count_primes(LIMIT);
    run(&machine);
    printf("primes %d\nsteps %d\n", machine.variables[PRIMES], machine.steps);
    return 0;
}
