/* The peer of maps.palg. */
#include <stdio.h>
#include <stdlib.h>

#include "table.h"

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long top = atol(argv[1]), last = 0;
    struct table seen = table_for(top);
    for (long n = 0; n < top; n++) {
        struct entry *known = find(&seen, last);
        long gap = known->key_plus_one ? n - known->value : 0;
        *insert(&seen, last) = n;
        last = gap;
    }
    printf("%ld\n", last + seen.count);
    free(seen.entries);
}
