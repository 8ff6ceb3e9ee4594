import sys

PRIME = 2**521 - 1


def main(left: int) -> None:
    x = 3
    while left != 0:
        x = (x * x + left) % PRIME
        left -= 1
    print(x)


main(int(sys.argv[1]))
