import sys

PUSH, ADD, TIMES, MODULO, JUMP = range(5)
PROGRAM = [(PUSH, 31), (TIMES, 0), (PUSH, 7), (ADD, 0), (MODULO, 1000003), (JUMP, 0)]


def main(left: int) -> None:
    at, stack = 0, [1]
    while left != 0:
        kind, n = PROGRAM[at]
        at += 1
        if kind == PUSH:
            stack.append(n)
        elif kind == ADD:
            top = stack.pop()
            stack[-1] += top
        elif kind == TIMES:
            top = stack.pop()
            stack[-1] *= top
        elif kind == MODULO:
            stack[-1] %= n
        else:
            at = n
        left -= 1
    print(stack[0])


main(int(sys.argv[1]))
