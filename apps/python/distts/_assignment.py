"""Problems in which every row is one indivisible thing."""
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import SUPPLY_IS_A_BOUND, Array, numbers, rows_should_supply

Indices = NDArray[np.int64]


class Assignment(NamedTuple):
    labels: Indices
    """Each point's centre."""
    prices: NDArray[np.float64]
    """By centre. Each point has a centre of least cost plus price."""


def _ones(count: int) -> Array:
    return np.ones(count, np.int8)


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False
                          ) -> tuple[Indices, Indices]:
    """As in SciPy: the rows, in rising order, and the columns of a best complete matching."""
    costs = numbers(cost_matrix, 'cost_matrix', 2)
    rows_supply = rows_should_supply(costs)
    table = costs if rows_supply else costs.T
    found = _core.solve(('', '', 'cost_matrix'), _ones(table.shape[0]), _ones(table.shape[1]),
                        table, maximize, SUPPLY_IS_A_BOUND, False, 1)
    givers, takers = np.frombuffer(found[2], np.int64), np.frombuffer(found[3], np.int64)
    if len(givers) < min(costs.shape):
        raise _core.InputError('cost_matrix: the cost matrix is infeasible, since no complete '
                               'matching avoids its infinite entries')
    if not rows_supply:
        return takers, givers
    order = givers.argsort()
    return givers[order], takers[order]


def _sizes(given: ArrayLike, name: str, centres: int, points: int) -> Indices:
    sizes = numbers(given, name, None)
    if sizes.shape not in ((), (centres,)):
        raise _core.InputError(f'{name} must be one number, or one for each of {centres} centres')
    if not np.all((sizes >= 0) & (sizes == np.floor(sizes.astype(np.float64)))):
        raise _core.InputError(f'{name} must be whole and not negative')
    return np.broadcast_to(np.minimum(sizes.astype(np.float64), points + 1), centres
                           ).astype(np.int64)


def assign(costs: ArrayLike, size_min: ArrayLike | None = None, size_max: ArrayLike | None = None,
           *, prices: ArrayLike | None = None) -> Assignment:
    """Gives each point, a row of `costs`, one centre, at the least total cost.

    Each bound on a centre's count is one number for all, or one for each. `inf` bars a pair.
    `prices`, from the last step of an iteration, are a warm start.
    """
    table = numbers(costs, 'costs', 2)
    points, centres = table.shape
    least = _sizes(0 if size_min is None else size_min, 'size_min', centres, points)
    most = _sizes(points if size_max is None else size_max, 'size_max', centres, points)
    if least.sum() > points:
        raise _core.InputError(f'size_min asks for more than the {points} points')
    if np.any(least > most):
        raise _core.InputError('size_min is above size_max')
    if most.sum() < points:
        raise _core.InputError(f'size_max leaves room for only {most.sum()} of {points} points')
    found = _core.solve(('size_max', '', 'costs'), most, _ones(points), table.T, False,
                        SUPPLY_IS_A_BOUND, False, 1,
                        None if prices is None else numbers(prices, 'prices', 1),
                        least if least.any() else None)
    if found[1]:
        raise _core.InputError('costs: no assignment within the sizes avoids its infinite entries')
    return Assignment(np.frombuffer(found[2], np.int64), np.frombuffer(found[5]))
