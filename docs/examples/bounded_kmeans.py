"""k-means in which every cluster has between `size_min` and `size_max` points."""
import numpy as np
from numpy.typing import NDArray

import distts


def bounded_kmeans(points: NDArray[np.float64], k: int, size_min: int, size_max: int,
                   most_steps: int = 100) -> NDArray[np.int64]:
    """Gives each point's cluster. `size_min` must be at least 1."""
    centres = np.random.default_rng(0).choice(points, k, replace=False)
    labels, prices = np.full(len(points), -1), None
    for _ in range(most_steps):
        # A point's own squared length is the same for every centre, so it is left out.
        costs = (centres ** 2).sum(axis=1) - 2 * points @ centres.T
        step = distts.assign(costs, size_min, size_max, prices=prices)
        if np.array_equal(step.labels, labels):
            break
        labels, prices = step.labels, step.prices
        centres = np.array([points[labels == cluster].mean(axis=0) for cluster in range(k)])
    return labels


if __name__ == '__main__':
    cloud = np.random.default_rng(1).lognormal(size=(23_000, 2))
    print(np.bincount(bounded_kmeans(cloud, 20, 1000, 1300)))
