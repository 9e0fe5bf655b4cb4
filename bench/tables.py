"""What a large table in CSV costs the whole command. Usage: tables.py DISTTS [SIDE]."""

import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor

RUNS = 7

# The family, the format of a cost, what it is divided by, and the rows for each column.
TABLES = {
    'integers': ('random', '%d', 1, 1),
    'two decimal places': ('random', '%.2f', 100, 1),
    'floats in full': ('Gaussians, weighted', '%.17g', 7e6, 1),
    'integers, 16 rows to a column': ('random', '%d', 1, 16),
    'supplies of many scales': ('supplies of many scales', '%d', 1, 1),
    'truncated distances': ('truncated further out', '%d', 1, 1),
    'nine routes in ten missing': ('missing routes', '%.0f', 1, 1),
}


def write(path: str, name: str, side: int) -> float:
    """Returns the seconds in which NumPy reads the costs back. It runs in a process of its own,
    since a command's peak counts that of the process that starts it."""
    import numpy as np
    from families import DENSE, NO_ROUTE, weighted

    family, form, divisor, tall = TABLES[name]
    rng = np.random.default_rng(1)
    table = DENSE[family](rng, side)
    if tall > 1:
        table = weighted(rng, table.costs.reshape(side // int(tall ** .5), -1))
    costs = np.where(table.costs == NO_ROUTE, np.inf, table.costs / divisor).T
    columns = len(table.demand)
    with open(path, 'w') as file:
        print('', *(f'D{j}' for j in range(columns)), 'supply', sep=',', file=file)
        for i, supply in enumerate(table.supply):
            print(f'S{i}' + f',{form}' * columns % tuple(costs[i]), supply, sep=',', file=file)
        print('demand', *table.demand, '', sep=',', file=file)
    times = []
    for _ in range(3):
        start = time.perf_counter()
        np.loadtxt(path, np.int64 if form == '%d' else float, delimiter=',', skiprows=1,
                   usecols=range(1, columns + 1))
        times.append(time.perf_counter() - start)
    return min(times)


def solve(path: str) -> tuple[float, float, float]:
    """The seconds in all, those outside the solver and the certificate, and the peak in MiB."""
    with tempfile.TemporaryFile() as plan:
        start = time.perf_counter()
        child = subprocess.Popen([sys.argv[1], 'solve', path, '--json', '--threads', '1'],
                                 stdout=plan, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            sys.exit('distts solve failed')
        plan.seek(0)
        stats = json.load(plan)['stats']
    return (seconds, seconds - stats['seconds'] - stats['certificate_seconds'],
            usage.ru_maxrss / 1024)


def main() -> None:
    side = int(sys.argv[2]) if len(sys.argv) > 2 else 2000
    print('| costs | seconds | of those, reading | loadtxt ÷ reading | peak MiB | ÷ the matrix |')
    print('| --- | --: | --: | --: | --: | --: |')
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
        path = os.path.join(folder, 'table.csv')
        for name in TABLES:
            peer = pool.submit(write, path, name, side).result()
            seconds, reading, peaks = zip(*(solve(path) for _ in range(RUNS)))
            print(f'| {name} | {min(seconds):.2f} | {min(reading):.2f} | {peer / min(reading):.1f} '
                  f'| {max(peaks):.0f} | {max(peaks) * 2**17 / side**2:.2f} |', flush=True)


if __name__ == '__main__':
    main()
