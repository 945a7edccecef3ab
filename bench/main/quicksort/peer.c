// Stresses integers in arrays and in recursion: quicksort of a short array, many times.
#include <stdio.h>

#define ROUNDS 400000
static long items[32];

static void sort(long low, long high) {
    if (low >= high) return;
    long pivot = items[(low + high) / 2], i = low, j = high;
    while (i <= j) {
        while (items[i] < pivot) i++;
        while (items[j] > pivot) j--;
        if (i <= j) {
            long held = items[i];
            items[i++] = items[j];
            items[j--] = held;
        }
    }
    sort(low, j);
    sort(i, high);
}

int main(void) {
    long seed = 1, total = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (int k = 0; k < 32; k++) items[k] = seed = seed * 2039 % 1000003;
        sort(0, 31);
        total = (total + items[7]) % 1000003;
    }
    printf("%ld\n", total);
}
