"""The Python package beside POT and SciPy, timed from Python with all conversion."""
import math
import time
import warnings
from statistics import geometric_mean
from typing import Callable

import numpy as np
import ot  # type: ignore
from scipy.optimize import linear_sum_assignment  # type: ignore

import distts
import families


def take_turns(*calls: Callable[[], object], seconds: float = 0.2) -> list[float]:
    """The least time of each."""
    best = [math.inf] * len(calls)
    end = time.perf_counter() + seconds
    while time.perf_counter() < end:
        for i, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[i] = min(best[i], time.perf_counter() - start)
    return best


def race_pot(family: families.Family, side: int) -> float:
    """As people have them: weights that add up to 1, and costs that are not whole."""
    a, b, costs = family(np.random.default_rng(2026), side).balanced()
    a, b, costs = a / a.sum(), b / b.sum(), costs / costs.max()
    found = {}

    def note(solve: Callable[..., float]) -> None:
        found[solve] = solve(a, b, costs, numItermax=2**31 - 1)

    theirs, ours = take_turns(lambda: note(ot.emd2), lambda: note(distts.emd2))
    if not math.isclose(*found.values(), rel_tol=1e-6, abs_tol=1e-12):
        raise SystemExit(f'the answers differ: {found}')
    return theirs / ours


def main() -> None:
    warnings.simplefilter('error')
    print('| a side | POT ÷ `emd2`, geometric mean | worst |\n| --: | --: | --- |')
    for side in (50, 100, 200, 500, 1000, 2000):
        ratios = [(race_pot(family, side), name) for name, family in families.DENSE.items()]
        print(f'| {side} | {geometric_mean(ratio for ratio, _ in ratios):.1f} | '
              '{:.1f}, on {} |'.format(*min(ratios)), flush=True)

    rng = np.random.default_rng(2026)
    a, b = rng.dirichlet(np.ones(5), 2)
    tiny, square = rng.random((5, 5)), rng.random((1000, 1000))
    print('\n| call | distts | beside it |\n| --- | --: | --- |')
    print('| `emd2`, 5 × 5 | {:.1f} µs | POT: {:.1f} µs |'.format(*(1e6 * t for t in take_turns(
        lambda: distts.emd2(a, b, tiny), lambda: ot.emd2(a, b, tiny)))))
    for costs in (tiny, square):
        print('| `linear_sum_assignment`, {0} × {0} | {1:.3f} ms | SciPy: {2:.3f} ms |'.format(
            len(costs), *(1e3 * t for t in take_turns(lambda: distts.linear_sum_assignment(costs),
                                                      lambda: linear_sum_assignment(costs)))))
    points = families.centres(rng, 10, 10**6, 2).costs / 1e6
    moved = points + 0.01 * rng.random(points.shape)
    for least, most in ((0, 100_000), (90_000, 110_000)):
        prices = distts.assign(moved, least, most).prices
        print('| `assign`, a million points to 10 centres of {:,} to {:,} | {:.2f} s, or {:.2f} s '
              'warm | the nearest centre: {:.2f} s |'.format(least, most, *take_turns(
                  lambda: distts.assign(points, least, most),
                  lambda: distts.assign(points, least, most, prices=prices),
                  lambda: points.argmin(axis=1), seconds=3)))


if __name__ == '__main__':
    main()
