import sys
from dataclasses import dataclass


@dataclass
class Account:
    balance: int
    moves: int


def main(left: int) -> None:
    accounts, seed = [Account(100, 0) for _ in range(1000)], 1
    while left != 0:
        seed = seed * 48271 % 2147483647
        a = seed % 1000
        b = seed // 1000 % 1000
        if accounts[a].balance > 0:
            accounts[a].balance -= 1
            accounts[b].balance += 1
            accounts[a].moves += 1
        left -= 1
    print(sum(account.balance * account.moves for account in accounts))


main(int(sys.argv[1]))
