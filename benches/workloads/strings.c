/* The peer of strings.palg. A word has at most four characters, which make a key. */
#include <stdio.h>
#include <stdlib.h>

#include "table.h"

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long top = atol(argv[1]), length = 0, word = 0, most = 0;
    char *text = malloc(5 * top + 1);
    if (!text) return 2;
    for (long n = 0; n < top; n++) length += sprintf(text + length, "%ld ", n * n % 1009);
    struct table counts = table_for(1009);
    for (long at = 0; at < length; at++) {
        if (text[at] != ' ') {
            word = word << 8 | text[at];
            continue;
        }
        long count = ++*insert(&counts, word);
        if (count > most) most = count;
        word = 0;
    }
    printf("%ld\n", counts.count + most);
    free(counts.entries);
    free(text);
}
