import sys


def main(top: int) -> None:
    n, at = 0, 0
    seen: set[int] = set()
    while n != top:
        seen.add(at)
        n += 1
        if at > n and at - n not in seen:
            at -= n
        else:
            at += n
    print(at + len(seen))


main(int(sys.argv[1]))
