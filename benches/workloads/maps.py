import sys


def main(top: int) -> None:
    n, last = 0, 0
    seen: dict[int, int] = {}
    while n != top:
        gap = n - seen[last] if last in seen else 0
        seen[last] = n
        last, n = gap, n + 1
    print(last + len(seen))


main(int(sys.argv[1]))
