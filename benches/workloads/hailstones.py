import sys


def main(start: int) -> None:
    total = 0
    while start != 0:
        n = start
        while n != 1:
            n = n // 2 if n % 2 == 0 else 3 * n + 1
            total += 1
        start -= 1
    print(total)


main(int(sys.argv[1]))
