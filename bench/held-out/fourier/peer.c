// Finds the loudest note in each window of a noisy generated melody, with a fast Fourier transform.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define WINDOW 1024
#define WINDOWS 12000

typedef struct { double *re, *im; } Signal;

static unsigned seed = 440;
static double cosines[WINDOW], sines[WINDOW];

static int roll(int limit) {
    seed = (seed * 1664525 + 1013904223) & 2147483647;
    return (int)(seed >> 8) % limit;
}

// A note with its octave and some noise, faded in and out.
static Signal record(int note) {
    Signal signal = {calloc(WINDOW, sizeof(double)), calloc(WINDOW, sizeof(double))};
    for (int i = 0; i < WINDOW; i++) {
        double sample = sines[note * i % WINDOW] + 0.5 * sines[2 * note * i % WINDOW] + (roll(2001) - 1000) / 100.0;
        signal.re[i] = sample * (0.5 - 0.5 * cosines[i]);
    }
    return signal;
}

static void swap(double *values, int i, int j) {
    double held = values[i];
    values[i] = values[j];
    values[j] = held;
}

static void reverse_bits(Signal s) {
    for (int i = 1, j = 0; i < WINDOW; i++) {
        int bit = WINDOW >> 1;
        for (; j & bit; bit >>= 1) j ^= bit;
        j ^= bit;
        if (i < j) {
            swap(s.re, i, j);
            swap(s.im, i, j);
        }
    }
}

static void transform(Signal s) {
    reverse_bits(s);
    for (int half = 1; half < WINDOW; half *= 2) {
        int stride = WINDOW / (2 * half);
        for (int start = 0; start < WINDOW; start += 2 * half) {
            for (int k = 0; k < half; k++) {
                int a = start + k, b = a + half;
                double re = s.re[b] * cosines[k * stride] + s.im[b] * sines[k * stride];
                double im = s.im[b] * cosines[k * stride] - s.re[b] * sines[k * stride];
                s.re[b] = s.re[a] - re;
                s.im[b] = s.im[a] - im;
                s.re[a] += re;
                s.im[a] += im;
            }
        }
    }
}

static double loudness(Signal s, int note) { return sqrt(s.re[note] * s.re[note] + s.im[note] * s.im[note]); }

static int loudest(Signal s) {
    int best = 1;
    for (int note = 2; note < WINDOW / 2; note++)
        if (loudness(s, note) > loudness(s, best)) best = note;
    return best;
}

int main(void) {
    for (int i = 0; i < WINDOW; i++) {
        cosines[i] = cos(2.0 * M_PI * i / WINDOW);
        sines[i] = sin(2.0 * M_PI * i / WINDOW);
    }
    int heard = 0;
    double volume = 0.0;
    for (int window = 0; window < WINDOWS; window++) {
        int note = 20 + roll(200);
        Signal signal = record(note);
        transform(signal);
        int found = loudest(signal);
        if (found == note) heard++;
        volume += loudness(signal, found);
        free(signal.re);
        free(signal.im);
    }
    printf("heard %d\nvolume %f\n", heard, volume / WINDOWS);
    return 0;
}
