// Stresses building a long string piece by piece, and reading it a character at a time.
#include <stdio.h>
#include <stdlib.h>

#define SIZE 500000
#define ROUNDS 10

int main(void) {
    int seed = 1, sevens = 0, words = 0;
    for (int round = 0; round < ROUNDS; round++) {
        int length = 0, capacity = 64;
        char *text = malloc(capacity);
        for (int i = 0; i < SIZE; i++) {
            seed = seed * 2039 % 1000003;
            if (length + 16 > capacity) text = realloc(text, capacity *= 2);
            length += sprintf(text + length, "%d ", seed);
        }
        for (int i = 0; i < length; i++) {
            if (text[i] == ' ') words++;
            else if (text[i] == '7') sevens++;
        }
        free(text);
    }
    printf("%d %d\n", words, sevens);
}
