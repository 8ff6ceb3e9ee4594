/* A hash table from natural numbers to integers, with room for a number of keys that is known beforehand. */
#include <stdlib.h>

struct entry {
    long key_plus_one, value;
};

struct table {
    struct entry *entries;
    unsigned long mask;
    long count;
};

static struct table table_for(long keys) {
    unsigned long size = 2;
    while (size < 2 * (unsigned long)keys) size *= 2;
    struct entry *entries = calloc(size, sizeof *entries);
    if (!entries) exit(2);
    return (struct table){entries, size - 1, 0};
}

/* Where the key is, or else where it belongs. */
static struct entry *find(const struct table *table, long key) {
    unsigned long at = (key * 0x9e3779b97f4a7c15UL >> 32) & table->mask;
    while (table->entries[at].key_plus_one && table->entries[at].key_plus_one != key + 1) at = (at + 1) & table->mask;
    return &table->entries[at];
}

/* A new key has the value 0. */
static long *insert(struct table *table, long key) {
    struct entry *entry = find(table, key);
    table->count += !entry->key_plus_one;
    entry->key_plus_one = key + 1;
    return &entry->value;
}
