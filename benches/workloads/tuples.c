/* The peer of tuples.palg. */
#include <stdio.h>
#include <stdlib.h>

static const long WAYS[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long x = 0, y = 0, seed = 1;
    for (long left = atol(argv[1]); left > 0; left--) {
        seed = seed * 48271 % 2147483647;
        x += WAYS[seed % 4][0];
        y += WAYS[seed % 4][1];
    }
    printf("(%ld, %ld)\n", x, y);
}
