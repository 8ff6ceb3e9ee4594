/* The peer of mandelbrot.palg. */
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long side = atol(argv[1]), inside = 0;
    for (long row = 0; row < side; row++) {
        for (long column = 0; column < side; column++) {
            double a = 3.0 * column / side - 2.0, b = 3.0 * row / side - 1.5;
            double x = 0.0, y = 0.0;
            int rounds = 0;
            for (; rounds < 100 && x * x + y * y <= 4.0; rounds++) {
                double next_x = x * x - y * y + a;
                y = 2.0 * x * y + b;
                x = next_x;
            }
            inside += rounds == 100;
        }
    }
    printf("%ld\n", inside);
}
