/* The peer of sieve.palg. */
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long top = atol(argv[1]), primes = 0;
    char *struck = calloc(top + 1, 1);
    if (!struck) return 2;
    for (long p = 2; p <= top; p++) {
        if (struck[p]) continue;
        primes++;
        for (long k = p * p; k <= top; k += p) struck[k] = 1;
    }
    printf("%ld\n", primes);
    free(struck);
}
