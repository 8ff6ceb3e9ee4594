/* The peer of enums.palg. */
#include <stdio.h>
#include <stdlib.h>

struct order {
    enum { PUSH, ADD, TIMES, MODULO, JUMP } kind;
    long number;
};

static const struct order PROGRAM[] = {{PUSH, 31}, {TIMES, 0}, {PUSH, 7}, {ADD, 0}, {MODULO, 1000003}, {JUMP, 0}};

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long stack[2] = {1}, top = 0, at = 0;
    for (long left = atol(argv[1]); left > 0; left--) {
        struct order order = PROGRAM[at++];
        switch (order.kind) {
        case PUSH: stack[++top] = order.number; break;
        case ADD: top--; stack[top] += stack[top + 1]; break;
        case TIMES: top--; stack[top] *= stack[top + 1]; break;
        case MODULO: stack[top] %= order.number; break;
        case JUMP: at = order.number; break;
        }
    }
    printf("%ld\n", stack[0]);
}
