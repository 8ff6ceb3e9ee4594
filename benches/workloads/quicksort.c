/* The peer of quicksort.palg. */
#include <stdio.h>
#include <stdlib.h>

static void swap(long *a, long *b) {
    long kept = *a;
    *a = *b;
    *b = kept;
}

static void sort(long *xs, long low, long high) {
    if (low >= high) return;
    long i = low;
    for (long j = low; j < high; j++) {
        if (xs[j] < xs[high]) swap(&xs[i++], &xs[j]);
    }
    swap(&xs[i], &xs[high]);
    sort(xs, low, i - 1);
    sort(xs, i + 1, high);
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    long *xs = calloc(n, sizeof *xs);
    if (!xs) return 2;
    for (long i = 0; i < n; i++) xs[i] = (i * i * 7919 + i) % 1000003;
    sort(xs, 0, n - 1);
    printf("%ld\n", xs[n / 2]);
    free(xs);
}
