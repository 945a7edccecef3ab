// Stresses arrays of arrays: a matrix product, and the table of a longest common subsequence.
#include <stdio.h>
#include <stdlib.h>

#define SIZE 600

static void **rows(int n, size_t element) {
    void **all = malloc(n * sizeof *all);
    for (int i = 0; i < n; i++) all[i] = calloc(n, element);
    return all;
}

static double product(int n) {
    double **a = (double **)rows(n, 8), **b = (double **)rows(n, 8), **c = (double **)rows(n, 8);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) a[i][j] = (i + j) % 7, b[i][j] = (i * j) % 5;
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++)
            for (int j = 0; j < n; j++) c[i][j] = c[i][j] + a[i][k] * b[k][j];
    return c[n / 2 + 1][n / 3 + 1];
}

static int common(int n) {
    int **table = (int **)rows(n + 1, sizeof(int));
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n; j++)
            if (i * i % 13 == j * 7 % 11) table[i][j] = table[i - 1][j - 1] + 1;
            else if (table[i - 1][j] > table[i][j - 1]) table[i][j] = table[i - 1][j];
            else table[i][j] = table[i][j - 1];
    return table[n][n];
}

int main(void) { printf("%f %d\n", product(SIZE), common(5 * SIZE)); }
