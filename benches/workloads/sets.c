/* The peer of sets.palg. */
#include <stdio.h>
#include <stdlib.h>

#include "table.h"

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long top = atol(argv[1]), at = 0;
    struct table seen = table_for(top);
    for (long n = 1; n <= top; n++) {
        insert(&seen, at);
        at += at > n && !find(&seen, at - n)->key_plus_one ? -n : n;
    }
    printf("%ld\n", at + seen.count);
    free(seen.entries);
}
