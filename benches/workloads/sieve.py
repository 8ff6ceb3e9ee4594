import sys


def main(top: int) -> None:
    struck, p, primes = [False] * (top + 1), 2, 0
    while p < len(struck):
        if not struck[p]:
            primes += 1
            k = p * p
            while k < len(struck):
                struck[k] = True
                k += p
        p += 1
    print(primes)


main(int(sys.argv[1]))
