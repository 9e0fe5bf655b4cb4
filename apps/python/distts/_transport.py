from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import SUPPLY_IS_A_BOUND, Array, numbers


@dataclass(frozen=True)
class Plan:
    """A plan that is proved best. Its numbers are integers where all that was given is."""
    status: Literal['optimal', 'short']
    cost: float
    unmet: float
    flows: Any
    """A `scipy.sparse.coo_array`, shaped like the costs."""
    prices: NDArray[np.float64]
    """What one more unit at each supplier would gain, or `inf` if it would serve more demand."""


def _routes(costs: Any) -> tuple[Array, Array, Array]:
    """Entries that are stored twice add up, as everywhere in SciPy."""
    if getattr(costs, 'has_canonical_format', False):
        listed = costs.tocoo(copy=False)
    else:
        listed = costs.tocoo(copy=True)
        listed.sum_duplicates()
    return numbers(listed.data, 'costs', 1), listed.row, listed.col


def transport(supply: ArrayLike, demand: ArrayLike, costs: Any, *, maximize: bool = False,
              prices: ArrayLike | None = None) -> Plan:
    """Serves the most demand, at the least cost. Supplies are upper bounds.

    `costs` has a row for each supply. It is an array with `inf` for no route, or a SciPy sparse
    matrix, whose stored zeros are routes. With `maximize` it holds profits, and `-inf` is no route.
    `prices`, from the plan of a like problem, are a warm start.
    """
    import scipy.sparse  # type: ignore

    supplies, demands = numbers(supply, 'supply', 1), numbers(demand, 'demand', 1)
    is_sparse = scipy.sparse.issparse(costs)
    table = costs if is_sparse else numbers(costs, 'costs', 2)
    shape = (len(supplies), len(demands))
    if table.shape != shape:
        raise _core.InputError(f'costs has the shape {table.shape}, '
                               f'but supply and demand need {shape}')
    cells, rows, columns = _routes(table) if is_sparse else (table, None, None)
    cost, unmet, givers, takers, amounts, found, _ = _core.solve(
        ('supply', 'demand', 'costs'), supplies, demands, cells, maximize, SUPPLY_IS_A_BOUND, False,
        1, None if prices is None else numbers(prices, 'prices', 1), None, rows, columns)
    flows = scipy.sparse.coo_array(
        (np.frombuffer(amounts, np.int64 if isinstance(unmet, int) else np.float64),
         (np.frombuffer(givers, np.int64), np.frombuffer(takers, np.int64))), shape)
    return Plan('short' if unmet else 'optimal', cost, unmet, flows, np.frombuffer(found))
