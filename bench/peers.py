"""distts beside LEMON, POT and SciPy, on the same problems in the same run.

Usage: peers.py BUILD_FOLDER [PATTERN]    The pattern picks rows, such as 'dense 2000' or 'sparse'.

Times are in ms, and each is the least of up to three runs. A peer is ended once another has beaten
it, or after 12 to 45 s. If all are ended, the ratio is of that time, and so is too low.
"""
import functools
import math
import multiprocessing
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean
from typing import Callable, Iterator, NamedTuple, Optional

import numpy as np
import ot  # type: ignore
from scipy.optimize import linear_sum_assignment  # type: ignore

import families
from families import Table

PEERS = ('NetworkSimplex', 'CostScaling', 'POT', 'SciPy')


class Run(NamedTuple):
    seconds: float
    certificate: float = 0
    unmet: int = 0
    cost: float = 0


def save(table: Table, path: Path) -> None:
    counts = [len(table.supply), len(table.demand), len(table.costs) if table.sparse else 0]
    with path.open('wb') as file:
        for numbers in (np.array(counts), table.supply, table.demand, table.costs):
            numbers.astype(np.int64, copy=False).tofile(file)


def contend(build: Path, path: Path, solver: str, limit: Optional[float] = None) -> Run:
    try:
        out = subprocess.run([build / 'bench/bench_contender', path, solver], check=True,
                             stdout=subprocess.PIPE, timeout=limit).stdout
    except subprocess.TimeoutExpired as late:
        out = late.stdout or b''
    return min((Run(float(a), float(b), int(c), int(d))
                for a, b, c, d in map(bytes.split, out.splitlines())), default=Run(math.inf))


def in_a_child(solve: Callable[[], float], limit: float) -> Run:
    reader, writer = multiprocessing.Pipe(False)

    def run_thrice() -> None:
        for _ in range(3):
            start = time.perf_counter()
            cost = solve()
            writer.send(Run(time.perf_counter() - start, cost=cost))

    child = multiprocessing.get_context('fork').Process(target=run_thrice)
    child.start()
    runs: list[Run] = []
    while len(runs) < 3 and sum(run.seconds for run in runs) < 1 and reader.poll(limit):
        runs.append(reader.recv())
    child.kill()
    child.join()
    return min(runs, default=Run(math.inf))


def python_peers(table: Table) -> dict[str, Callable[[], float]]:
    demand, supply, costs = table.balanced()
    scale = 2.0 ** -math.ceil(math.log2(demand.sum()))
    peers = {'POT': lambda: float(
        ot.emd2(demand * scale, supply * scale, costs, numItermax=2**31 - 1)) / scale}
    if table.is_assignment():
        real = table.costs.astype(float)
        peers['SciPy'] = lambda: float(real[linear_sum_assignment(real)].sum())
    return peers


def race(build: Path, path: Path, table: Optional[Table]) -> tuple[dict[str, Run], float]:
    """Also gives the best peer's time, or the time at which all were ended."""
    runs = {own: contend(build, path, own) for own in ('1', '2', 'pass', 'shared pass')}
    best = min(max(8 * runs['1'].seconds, 12), 45)
    is_square = table and not table.sparse and min(table.costs.shape) * 5 > max(table.costs.shape)
    for peer, solve in python_peers(table).items() if table and is_square else ():
        runs[peer] = in_a_child(solve, best + 0.1)
        best = min(best, runs[peer].seconds)
        if runs[peer].seconds < math.inf and not math.isclose(
                runs[peer].cost, runs['1'].cost, rel_tol=1e-6):
            sys.exit(f'{peer} has another answer: {runs}')
    for peer in PEERS[:2]:
        to_build_its_graph = 0.5 + (table.costs.size * 1e-7 if table else 1)
        runs[peer] = contend(build, path, peer, best + to_build_its_graph)
        best = min(best, runs[peer].seconds)
        if runs[peer].seconds < math.inf and runs[peer][2:] != runs['1'][2:]:
            sys.exit(f'{peer} has another answer: {runs}')
    return runs, best


def of_size(family: families.Family, size: int, rng: families.Random) -> Table:
    return family(rng, size)


def problems(build: Path, folder: Path, pattern: str
             ) -> Iterator[tuple[str, str, Path, Optional[Table]]]:
    makers: list[tuple[str, str, Callable[[families.Random], Table]]] = []
    for kind, group, sizes in (('dense', families.DENSE, (500, 2000, 5000)),
                               ('sparse', families.SPARSE, (10_000, 100_000))):
        makers += [(f'{kind} {n}', name, functools.partial(of_size, family, n))
                   for n in sizes for name, family in group.items()]
    makers += [('centres', name, make) for name, make in families.CENTRES.items()]
    for kind, name, make in makers:
        if re.search(pattern, f'{kind} {name}'):
            table = make(np.random.default_rng(2026))
            save(table, folder / 'table')
            yield kind, name, folder / 'table', table
    for flags in ('--load 0.7', '--load 0.95', '--load 0.95 --clusters 5',
                  '--load 0.85 --replication 0.1'):
        if re.search(pattern, f'CDN {flags}'):
            subprocess.run([build / 'distts', 'generate', folder / flags, '--servers', '100',
                            '--contents', '1000', *flags.split()], check=True, capture_output=True)
            yield 'CDN', f'`{flags}`', folder / flags, None


def main() -> None:
    build = Path(sys.argv[1])
    print('| kind | family | ' + ' | '.join(PEERS) +
          ' | distts | best peer ÷ distts | certificate, in passes | gain of 2 threads |')
    print('| --- | --- |' + ' --: |' * 8)
    ratios: dict[str, list[tuple[float, str]]] = {}
    gains: dict[str, list[tuple[float, float]]] = {}
    with tempfile.TemporaryDirectory() as folder:
        for kind, name, path, table in problems(build, Path(folder), ''.join(sys.argv[2:3])):
            runs, best = race(build, path, table)
            ours = runs['1']
            ratio = best / ours.seconds
            ratios.setdefault(kind, []).append((ratio, name))
            if ours.seconds > 0.2:
                plain_gain = runs['pass'].seconds / runs['shared pass'].seconds
                gains.setdefault(kind, []).append((ours.seconds / runs['2'].seconds, plain_gain))
            times = [f'{1e3 * runs[solver].seconds:.1f}'.replace('inf', 'ended')
                     if solver in runs else '' for solver in (*PEERS, '1')]
            passes = f'{ours.certificate / runs["pass"].seconds:.1f}' if table else ''
            print(f'| {kind} | {name} | {" | ".join(times)} | {ratio:.1f} | {passes} | '
                  f'{ours.seconds / runs["2"].seconds:.2f} |', flush=True)
    print('\n| kind | geometric mean | worst |\n| --- | --: | --- |')
    for kind, found in ratios.items():
        print(f'| {kind} | {geometric_mean(ratio for ratio, _ in found):.1f} | '
              '{:.1f}, on {} |'.format(*min(found)))
    print('\n| over 0.2 s | gain of 2 threads | worst | in a plain pass |')
    print('| --- |' + ' --: |' * 3)
    for kind, pairs in gains.items():
        own, plain = zip(*pairs)
        print(f'| {kind} | {geometric_mean(own):.2f} | {min(own):.2f} | '
              f'{geometric_mean(plain):.2f} |')


if __name__ == '__main__':
    main()
