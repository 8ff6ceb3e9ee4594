/* The peer of records.palg. */
#include <stdio.h>
#include <stdlib.h>

static struct {
    long balance, moves;
} accounts[1000];

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long seed = 1, total = 0;
    for (int i = 0; i < 1000; i++) accounts[i].balance = 100;
    for (long left = atol(argv[1]); left > 0; left--) {
        seed = seed * 48271 % 2147483647;
        long a = seed % 1000, b = seed / 1000 % 1000;
        if (accounts[a].balance > 0) {
            accounts[a].balance--;
            accounts[b].balance++;
            accounts[a].moves++;
        }
    }
    for (int i = 0; i < 1000; i++) total += accounts[i].balance * accounts[i].moves;
    printf("%ld\n", total);
}
