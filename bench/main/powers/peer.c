// Stresses powers and the maths library: narcissistic numbers, and the length of a spiral.
#include <math.h>
#include <stdio.h>

static long power(long base, int exponent) {
    long result = 1;
    for (; exponent > 0; exponent >>= 1, base *= base)
        if (exponent & 1) result *= base;
    return result;
}

static long narcissists(long limit) {
    long total = 0;
    int digits = 1;
    for (long n = 1; n < limit; n++) {
        if (n == power(10, digits)) digits++;
        long sum = 0;
        for (long rest = n; rest > 0; rest /= 10) sum += power(rest % 10, digits);
        if (sum == n) total += n;
    }
    return total;
}

static long steps_along_spiral(double length) {
    long steps = 0;
    double angle = 0, x = 0, y = 0, covered = 0;
    while (covered < length) {
        angle += 0.0001;
        double next_x = angle * cos(angle), next_y = angle * sin(angle);
        covered += sqrt(pow(next_x - x, 2) + pow(next_y - y, 2));
        x = next_x;
        y = next_y;
        steps++;
    }
    return steps;
}

int main(void) {
    printf("%ld\n%ld\n", narcissists(3000000), steps_along_spiral(100000));
    return 0;
}
