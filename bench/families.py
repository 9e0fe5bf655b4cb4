"""Seeded families of transportation problems, for the benchmarks beside other solvers."""
from dataclasses import dataclass
from typing import Callable, Optional

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix  # type: ignore
from scipy.sparse.csgraph import dijkstra  # type: ignore
from scipy.spatial import cKDTree  # type: ignore
from scipy.spatial.distance import cdist  # type: ignore

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Random = np.random.Generator
NO_ROUTE = 1 << 62


@dataclass
class Table:
    """`costs` has a row for each demand, or else a row of demand, supply and cost for each arc."""
    supply: Ints
    demand: Ints
    costs: Ints
    sparse: bool = False

    def is_assignment(self) -> bool:
        return not self.sparse and bool((self.supply == 1).all() and (self.demand == 1).all())

    def balanced(self) -> tuple[Floats, Floats, Floats]:
        """As POT needs it: a dummy row or column evens the amounts, and no route is missing."""
        missing = self.costs == NO_ROUTE
        costs = np.where(missing, 1e3 * self.costs[~missing].max(), self.costs)
        spare = int(self.supply.sum() - self.demand.sum())
        demand, supply = (np.append(amounts, [extra] * (extra > 0)).astype(float)
                          for amounts, extra in ((self.demand, spare), (self.supply, -spare)))
        return demand, supply, np.pad(costs, ((0, int(spare > 0)), (0, int(spare < 0))))


def ones(count: int) -> Ints:
    return np.ones(count, np.int64)


def shares(weights: Floats, total: int) -> Ints:
    """Positive integers in about these proportions, which add up to the total."""
    steps = np.floor(np.cumsum(weights) / weights.sum() * (total - len(weights))).astype(np.int64)
    steps[-1] = total - len(weights)
    return np.diff(steps, prepend=0) + 1


def whole(costs: Floats, scale: float = 1e6) -> Ints:
    return np.asarray(np.rint(costs * scale), np.int64)


def matched(costs: Ints) -> Table:
    return Table(ones(costs.shape[1]), ones(costs.shape[0]), costs)


def weighted(rng: Random, costs: Ints, supply: float = 1) -> Table:
    total = 500 * max(costs.shape)
    return Table(shares(rng.random(costs.shape[1]), int(supply * total)),
                 shares(rng.random(costs.shape[0]), total), costs)


def clouds(rng: Random, n: int, dimensions: int = 2, shift: float = 0,
           metric: str = 'sqeuclidean', m: Optional[int] = None) -> Ints:
    return whole(cdist(rng.normal(size=(n, dimensions)),
                       rng.normal(size=(m or n, dimensions)) + shift, metric))


def line(rng: Random, n: int, shuffle: bool) -> Table:
    x, y = (rng.permutation(n) if shuffle else np.arange(n) for _ in range(2))
    humps = [np.exp(-((z / n - mean) / width) ** 2)
             for z, mean, width in ((y, .6, .2), (x, .3, .1))]
    return Table(shares(humps[0], 10**9), shares(humps[1], 10**9), np.subtract.outer(x, y) ** 2)


def images(rng: Random, n: int, metric: str) -> Table:
    pixels = np.argwhere(np.ones((int(n ** .5),) * 2))
    near = cdist(pixels, pixels, 'sqeuclidean')
    first, second = (np.exp(-30 * near[rng.integers(len(pixels), size=6)] / n)
                     .sum(axis=0) + .05 * rng.random(len(pixels)) for _ in range(2))
    return Table(shares(first, 10**8), shares(second, 10**8),
                 whole(cdist(pixels, pixels, metric), 1))


def mixture(rng: Random, n: int, centres: Floats, spread: float) -> Floats:
    chosen = rng.choice(centres, n, p=rng.dirichlet(np.full(len(centres), 3)))
    return np.asarray(chosen + spread * rng.normal(size=chosen.shape))


def tight_clusters(rng: Random, n: int) -> Table:
    places = rng.normal(size=(100, 2))
    return weighted(rng, whole(cdist(*(mixture(rng, n, places, .001) for _ in range(2)),
                                     'sqeuclidean'), 1e9))


def mixtures(rng: Random, n: int, count: int, spread: float) -> Ints:
    return whole(cdist(*(mixture(rng, n, rng.random((count, 2)), spread) for _ in range(2)),
                       'sqeuclidean'))


def barred(rng: Random, costs: Ints, share: float, instead: int) -> Ints:
    return np.where(rng.random(costs.shape) < share, instead, costs)


def circle_to_square(rng: Random, n: int) -> Table:
    turn = np.sort(rng.random(n)) * 2 * np.pi
    return matched(whole(cdist(np.stack([np.cos(turn), np.sin(turn)], 1), rng.random((n, 2)))))


def heavy_tails(rng: Random, n: int) -> Table:
    return Table(shares(rng.lognormal(0, 2, n), 10**9), shares(rng.lognormal(0, 2, n), 10**9),
                 clouds(rng, n, 3, .5))


def lateness(rng: Random, n: int) -> Table:
    late = np.maximum(0, np.arange(n) - rng.integers(n // 2, size=(n, 1)))
    return matched(late * rng.integers(1, 100, (n, 1)))


def scaled(rng: Random, n: int, shape: tuple[int, int]) -> Ints:
    return whole(rng.random((n, n)) * 10 ** rng.uniform(0, 10, shape), 1e3)


def words(rng: Random, n: int) -> Table:
    first, second = (rng.random((n, 24)) < share for share in (.3, .5))
    return weighted(rng, whole(cdist(first, second, 'hamming'), 24))


def sphere(rng: Random, n: int) -> Table:
    near = cdist(*(mixture(rng, n, rng.normal(size=(20, 3)), .2) for _ in range(2)), 'cosine')
    return weighted(rng, whole(np.arccos(np.clip(1 - near, -1, 1)), 6371), 1.02)


def colours(rng: Random, n: int) -> Table:
    first, second = (np.rint(32 * mixture(rng, n, rng.random((6, 3)), .1)) for _ in range(2))
    return matched(whole(cdist(first, second, 'sqeuclidean'), 1))


def roads(rng: Random, n: int) -> Table:
    """The shortest ways in a network that joins each town to the nearest five."""
    towns = rng.random((2 * n, 2))
    lengths, ends = cKDTree(towns).query(towns, 6)
    network = csr_matrix((1 + whole(lengths, 1e4).ravel(), (np.arange(12 * n) // 6, ends.ravel())))
    return weighted(rng, whole(np.minimum(dijkstra(network, False, range(n))[:, n:], 1e6), 1))


def with_dummy(table: Table) -> Table:
    """As in a textbook, one more customer takes the spare supply at no cost."""
    return Table(table.supply, np.append(table.demand, table.supply.sum() - table.demand.sum()),
                 np.pad(table.costs, ((0, 1), (0, 0))))


def arcs(rng: Random, heads: Ints, costs: Ints, supply: Optional[float]) -> Table:
    """Each demand has a row of heads. The first column is a permutation, and can carry it all."""
    n, degree = heads.shape
    triples = np.stack([np.repeat(np.arange(n), degree), heads.ravel(), costs.ravel()], 1)
    if supply is None:
        return Table(ones(n), ones(n), triples, True)
    flows = rng.integers(1, 1000 // degree + 2, heads.shape)
    loads = np.bincount(heads.ravel(), flows.ravel(), n)
    return Table(np.ceil(supply * loads).astype(np.int64), flows.sum(axis=1), triples, True)


def scattered(rng: Random, n: int, supply: Optional[float], most: int = 10**6,
              skew: float = 1, degree: int = 10) -> Table:
    heads = (n * rng.random((n, degree)) ** skew).astype(np.int64)
    heads[:, 0] = rng.permutation(n)
    return arcs(rng, heads, rng.integers(1, most + 1, heads.shape), supply)


def neighbours(rng: Random, n: int, supply: Optional[float], dimensions: int = 2,
               count: int = 11) -> Table:
    x = rng.random((n, dimensions))
    order = rng.permutation(n)
    y = np.empty_like(x)
    y[order] = x + rng.normal(size=x.shape) / n ** (1 / dimensions)
    heads = np.column_stack([order, cKDTree(y).query(x, count)[1]])
    return arcs(rng, heads, whole(((x[:, None] - y[heads]) ** 2).sum(axis=2), 1e4 * n), supply)


def banded(rng: Random, n: int, supply: Optional[float] = 1, width: int = 12) -> Table:
    heads = (np.arange(n)[:, None] + np.arange(width)) % n
    return arcs(rng, heads, rng.integers(1, 10**4, heads.shape), supply)


def periods(rng: Random, n: int) -> Table:
    """What is made in one period keeps for eight, at a cost for each."""
    heads = np.maximum(0, np.arange(n)[:, None] - np.arange(8))
    return arcs(rng, heads, rng.integers(100, 200, n)[heads] + 7 * np.arange(8), 1.02)


def grid(rng: Random, n: int, width: int) -> Table:
    steps = np.add.outer([0, -width, width], [0, -1, 1]).ravel()
    heads = (np.arange(n)[:, None] + steps) % n
    return arcs(rng, rng.permutation(n)[heads], rng.integers(1, 10**3, heads.shape), 1)


def blocks(rng: Random, n: int) -> Table:
    heads = np.arange(n)[:, None] // 100 * 100 + rng.integers(100, size=(n, 10))
    return arcs(rng, heads, rng.integers(1, 10**4, heads.shape), 1)


def with_fallback(table: Table) -> Table:
    """One more supplier can serve everything, at ten times the dearest cost."""
    more = np.tile([0, len(table.supply), 10 * table.costs[:, 2].max()], (len(table.demand), 1))
    more[:, 0] = np.arange(len(table.demand))
    return Table(np.append(table.supply, table.demand.sum()), table.demand,
                 np.vstack([table.costs, more]), True)


def centres(rng: Random, k: int, n: int, dimensions: int, slack: float = 1,
            clustered: bool = False, metric: str = 'sqeuclidean') -> Table:
    x = (mixture(rng, n, rng.normal(size=(k // 2, dimensions)), .3) if clustered
         else rng.normal(size=(n, dimensions)))
    return Table(ones(k) * int(np.ceil(slack * n / k)), ones(n),
                 whole(cdist(x, rng.choice(x, k, replace=False), metric)))


def choices(rng: Random, k: int, n: int) -> Table:
    """Each person ranks five places, some of them popular, and minds the rest equally."""
    ranks = (rng.gumbel(size=(n, k)) + rng.normal(size=k)).argsort().argsort()
    return Table(ones(k) * int(1.05 * n / k), ones(n), np.minimum(ranks, 5))


def on_its_side(table: Table) -> Table:
    return Table(table.demand, table.supply, np.ascontiguousarray(table.costs.T))


Family = Callable[[Random, int], Table]

# A name with a star was kept aside while the solver was tuned.
DENSE: dict[str, Family] = {
    'random': lambda r, n: weighted(r, r.integers(1, 10**4, (n, n))),
    'random assignment': lambda r, n: matched(r.integers(1, 10**6, (n, n))),
    'ten distinct costs': lambda r, n: matched(r.integers(10, size=(n, n))),
    'Gaussians': lambda r, n: matched(clouds(r, n)),
    'Gaussians, shifted': lambda r, n: matched(clouds(r, n, shift=3)),
    'Gaussians, weighted': lambda r, n: weighted(r, clouds(r, n, shift=1)),
    'Gaussians in 64 dimensions': lambda r, n: matched(clouds(r, n, 64)),
    'distances in space': lambda r, n: weighted(r, clouds(r, n, 3, .5, 'euclidean')),
    'histograms on a line': lambda r, n: line(r, n, False),
    'histograms, shuffled': lambda r, n: line(r, n, True),
    'i × j': lambda r, n: matched(np.outer(np.arange(n), np.arange(n))),
    'images': lambda r, n: images(r, n, 'sqeuclidean'),
    'images, city blocks': lambda r, n: images(r, n, 'cityblock'),
    'clusters': lambda r, n: matched(mixtures(r, n, 8, .02)),
    'tight clusters': tight_clusters,
    'repeated points': lambda r, n: matched(mixtures(r, n, 50, 0)),
    'huge stand-ins': lambda r, n: weighted(r, barred(r, clouds(r, n), .7, 10**12)),
    'spare supply': lambda r, n: weighted(r, clouds(r, n, shift=1), 1.3),
    'short supply': lambda r, n: weighted(r, clouds(r, n, shift=1), .8),
    'four to one': lambda r, n: weighted(r, clouds(r, n, shift=.5, m=n // 4)),
    'concave distances': lambda r, n: matched(
        whole(np.sqrt(clouds(r, n, shift=.3, metric='euclidean')), 1e3)),
    'Chebyshev in 5 dimensions': lambda r, n: weighted(r, clouds(r, n, 5, .2, 'chebyshev')),
    'cosines in 256 dimensions': lambda r, n: weighted(r, clouds(r, n, 256, .1, 'cosine')),
    'circle to square': circle_to_square,
    'heavy-tailed weights': heavy_tails,
    'weighted lateness': lateness,
    'products with noise': lambda r, n: weighted(r, whole(
        np.outer(r.random(n), r.random(n)) + .01 * r.random((n, n)))),
    'missing routes': lambda r, n: weighted(r, barred(r, clouds(r, n, 4), .9, NO_ROUTE), 1.05),
    'demands of many scales': lambda r, n: matched(scaled(r, n, (n, 1))),
    'supplies of many scales': lambda r, n: weighted(r, scaled(r, n, (1, n))),
    'one to three': lambda r, n: matched(clouds(r, n // 3, 2, 1, 'cityblock', n)),
    'Hamming distances *': words,
    'great circles *': sphere,
    'rounded colours *': colours,
    'truncated distances': lambda r, n: weighted(
        r, np.minimum(clouds(r, n, 2, 1, 'euclidean'), 500_000)),
    'truncated further out': lambda r, n: weighted(
        r, np.minimum(clouds(r, n, 2, 1, 'euclidean'), 2_000_000)),
    'farthest pairs *': lambda r, n: matched(10**8 - clouds(r, n, 3, metric='euclidean')),
    'lognormal costs *': lambda r, n: weighted(r, whole(r.lognormal(0, 3, (n, n)), 1e4), .97),
    'rank five *': lambda r, n: matched(whole(r.random((n, 5)) @ r.random((5, n)))),
    'distances on a line': lambda r, n: weighted(r, clouds(r, n, 1, 0, 'cityblock')),
    'city blocks, weighted': lambda r, n: weighted(r, clouds(r, n, 2, .5, 'cityblock')),
    'a dummy customer': lambda r, n: with_dummy(weighted(r, clouds(r, n, shift=1), 1.3)),
    'roads *': roads,
    'steps of a tariff *': lambda r, n: weighted(r, clouds(r, n, 2, .5, 'euclidean') // 300_000),
    'far outliers *': lambda r, n: weighted(r, whole(cdist(*r.standard_cauchy((2, n, 2))), 1e3)),
}
SPARSE: dict[str, Family] = {
    'random assignment': lambda r, n: scattered(r, n, None),
    'random': lambda r, n: scattered(r, n, 1),
    'neighbours, assignment': lambda r, n: neighbours(r, n, None),
    'neighbours': lambda r, n: neighbours(r, n, 1),
    'neighbours, spare supply': lambda r, n: neighbours(r, n, 1.1),
    'random, short supply': lambda r, n: scattered(r, n, .9),
    'hubs': lambda r, n: scattered(r, n, 1, skew=4),
    'five distinct costs': lambda r, n: scattered(r, n, 1.02, most=5, degree=5),
    'neighbours in space': lambda r, n: neighbours(r, n, 1.01, 3),
    'a band': banded,
    'a band, assignment': lambda r, n: banded(r, n, None, 6),
    'periods': periods,
    'separate blocks': blocks,
    'neighbours, with a fallback': lambda r, n: with_fallback(neighbours(r, n, .98)),
    'sixty neighbours': lambda r, n: neighbours(r, n, 1, count=60),
    'a square mesh *': lambda r, n: grid(r, n, int(n ** .5)),
    'a strip': lambda r, n: grid(r, n, 10),
    'neighbours in 6 dimensions *': lambda r, n: neighbours(r, n, 1, 6),
    'a narrow band, short supply *': lambda r, n: banded(r, n, .98, 4),
    'hubs, assignment *': lambda r, n: scattered(r, n, None, 100, 2, 6),
}
CENTRES: dict[str, Callable[[Random], Table]] = {
    '10 × 100,000': lambda r: centres(r, 10, 100_000, 2),
    '100 × 30,000': lambda r: centres(r, 100, 30_000, 8),
    '1,000 × 10,000': lambda r: centres(r, 1000, 10_000, 2),
    '30 × 50,000, clustered': lambda r: centres(r, 30, 50_000, 16, 1.1, True),
    '300 × 20,000, clustered': lambda r: centres(r, 300, 20_000, 3, 1.05, True),
    '50,000 × 50': lambda r: on_its_side(centres(r, 50, 50_000, 4)),
    '500 × 15,000 *': lambda r: centres(r, 500, 15_000, 10),
    '800 × 12,000, clustered *': lambda r: centres(r, 800, 12_000, 2, 1.2, True),
    '200 × 25,000, clustered *': lambda r: centres(r, 200, 25_000, 2, 1, True),
    '100 × 30,000, city blocks *': lambda r: centres(r, 100, 30_000, 2, metric='cityblock'),
    '500 × 10,000, cosines *': lambda r: centres(r, 500, 10_000, 64, metric='cosine'),
    '1,000 × 10,000, on a line *': lambda r: centres(r, 1000, 10_000, 1, metric='cityblock'),
    '100 × 20,000, ranked choices': lambda r: choices(r, 100, 20_000),
}
