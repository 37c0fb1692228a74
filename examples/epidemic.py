"""An outbreak in a village of 200, case by case: the stochastic SIR model.

It reads runs as CSV on standard input, each with its own seed, and prints how many fell ill, one
line a run. The same inputs can give an outbreak that dies out at once, or one that reaches most.
"""

import csv
import random
import sys

PEOPLE = 200


def cases(run: dict[str, str]) -> int:
    chance = random.Random(int(run["seed"]))
    ill = so_far = int(run["first_cases"])
    susceptible = round(PEOPLE * (1 - float(run["immune"]))) - ill
    contacts, recovery = float(run["contacts"]), 1 / float(run["days_ill"])
    while ill > 0:
        # The next event is an infection or a recovery, in proportion to their rates.
        infection = contacts * susceptible / PEOPLE
        if chance.random() < infection / (infection + recovery):
            susceptible, ill, so_far = susceptible - 1, ill + 1, so_far + 1
        else:
            ill -= 1
    return so_far


def main() -> None:
    for run in csv.DictReader(sys.stdin):
        print(cases(run))


if __name__ == "__main__":
    main()
