from typing import Any

from numpy.typing import NDArray

version: str

class InputError(ValueError, AssertionError): ...

# Gives the cost, the unmet demand, the routes' suppliers, demands and amounts, the prices and the
# values. Amounts are 64-bit integers if the unmet demand is an int, and else doubles.
def solve(
    names: tuple[str, str, str],
    supply: NDArray[Any],
    demand: NDArray[Any],
    costs: NDArray[Any],
    maximize: bool,
    most_imbalance: float,
    wants_values: bool,
    threads: int,
    prices: NDArray[Any] | None = None,
    least_loads: NDArray[Any] | None = None,
    suppliers: NDArray[Any] | None = None,
    demands: NDArray[Any] | None = None,
    /,
) -> tuple[float, float, bytearray, bytearray, bytearray, bytearray, bytearray]: ...
