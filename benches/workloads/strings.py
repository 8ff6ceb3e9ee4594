import sys


def main(top: int) -> None:
    text = "".join(str(n * n % 1009) + " " for n in range(top))
    at, word = 0, ""
    counts: dict[str, int] = {}
    while at != len(text):
        if text[at] == " ":
            counts[word] = counts[word] + 1 if word in counts else 1
            word = ""
        else:
            word += text[at]
        at += 1
    print(len(counts) + max(counts.values()))


main(int(sys.argv[1]))
