// Runs Conway's Game of Life on a board whose edges wrap around, and draws a corner of the last generation.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define WIDTH 200
#define HEIGHT 150
#define GENERATIONS 500

static int seed = 7, births;
static bool *board, *next;

static void scatter(void) {
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        seed = seed * 2039 % 1000003;
        board[i] = seed % 3 == 0;
    }
}

static bool is_alive(int x, int y) {
    return board[(y + HEIGHT) % HEIGHT * WIDTH + (x + WIDTH) % WIDTH];
}

static int neighbours(int x, int y) {
    int count = 0;
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
            if ((dx != 0 || dy != 0) && is_alive(x + dx, y + dy)) count++;
    return count;
}

static void step(void) {
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            int around = neighbours(x, y);
            bool was = is_alive(x, y);
            next[y * WIDTH + x] = around == 3 || (was && around == 2);
            if (around == 3 && !was) births++;
        }
    }
    bool *held = board;
    board = next;
    next = held;
}

static int population(void) {
    int count = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        if (board[i]) count++;
    return count;
}

static void draw(int columns, int rows) {
    for (int y = 0; y < rows; y++) {
        for (int x = 0; x < columns; x++) putchar(is_alive(x, y) ? '#' : '.');
        putchar('\n');
    }
}

int main(void) {
    board = calloc(WIDTH * HEIGHT, sizeof *board);
    next = calloc(WIDTH * HEIGHT, sizeof *next);
    scatter();
    int alive = 0, peak = 0;
    for (int generation = 0; generation < GENERATIONS; generation++) {
        step();
        alive = population();
        if (alive > peak) peak = alive;
    }
    draw(60, 4);
    printf("alive %d\npeak %d\nbirths %d\n", alive, peak, births);
    return 0;
}
