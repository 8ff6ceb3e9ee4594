import sys

WAYS = [(1, 0), (0, 1), (-1, 0), (0, -1)]


def main(left: int) -> None:
    at, seed = (0, 0), 1
    while left != 0:
        seed = seed * 48271 % 2147483647
        x, y = at
        dx, dy = WAYS[seed % 4]
        at = (x + dx, y + dy)
        left -= 1
    print(at)


main(int(sys.argv[1]))
