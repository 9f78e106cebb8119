"""Maximising a monotone submodular objective."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Matrix, MatrixLike, matrix, vector
from ._labels import index_of, is_frame, warn_of_order
from ._model import Model
from ._objectives import Objective
from ._options import Options, run
from ._result import Result
from ._singles import widened

if TYPE_CHECKING:
    from typing_extensions import Unpack


def maximize(
    objective: Objective | Callable[[list[int]], float],
    sizes: MatrixLike = None,
    capacities: ArrayLike | None = None,
    *,
    count: int | None = None,
    items: int | None = None,
    digits: int | None = None,
    denoise: bool = False,
    tolerance: float = 0.0,
    **options: Unpack[Options],
) -> Result:
    """Chooses a set of items that fits and that an objective values highly, and proves a bound.

    Args:
        objective: A built-in one, or any function from a list of indices to a number. The bound
            is true if no item lowers it, and each gains no more in a set than in a subset.
        sizes: Constraints by items, as for `solve`.
        capacities: The most load of each constraint.
        count: The most items to choose. It is a last constraint.
        items: How many there are, where neither the objective nor the sizes tell.
        digits: As for `Model`, for the sizes and the capacities.
        denoise: Likewise.
        tolerance: Likewise.
        options: See `Options`. A Python function runs on one thread unless you ask for more.

    An exception in the function comes out as itself.

    >>> import kcs
    >>> masts = kcs.Coverage([["north", "east"], ["east"], ["south"]])
    >>> kcs.maximize(masts, [3, 1, 2], 5).chosen
    array([0, 2])
    >>> kcs.maximize(lambda chosen: sum(chosen) ** 0.5, count=2, items=6).value
    3.0
    """
    if not callable(objective):
        raise TypeError(
            f"the objective must be built in or a function, not {type(objective).__name__}"
        )
    if (sizes is None) != (capacities is None):
        raise ValueError("sizes and capacities go together")
    if items is None and isinstance(objective, Objective):
        items = len(objective)
    if isinstance(objective, Objective) and index_of(sizes) is not None:
        warn_of_order(objective._index, sizes.columns if is_frame(sizes) else sizes.index)
    if sizes is not None:
        sizes = matrix(sizes, "the sizes")
        items = sizes.shape[1] if items is None else items
    elif items is None:
        raise ValueError("say how many items there are, with items=")
    else:
        sizes = Matrix.of_entries((0, items), [], [], [])
    limits = vector(0 if capacities is None else capacities, "the capacities", sizes.shape[0])
    if np.isposinf(limits).any():
        sizes, limits = _without_open(sizes, limits)
    if count is not None:
        sizes, limits = (
            _with_ones(sizes),
            np.append(widened(limits, "the capacities", denoise), count),
        )
    model = Model(
        np.zeros(items), sizes, limits, digits=digits, denoise=denoise, tolerance=tolerance
    )
    return run_objective(model, objective, options)


def run_objective(model: Model, objective: object, options: Options) -> Result:
    """Maximises an objective within a model's constraints."""
    if isinstance(objective, Objective):
        return run(model._native, objective._native, options, model._precision)
    options = {**options, "threads": options.get("threads") or 1}
    return run(model._native, objective, options, model._precision)


def _without_open(sizes: Matrix, capacities: Array) -> tuple[Matrix, Array]:
    """Empties the constraints that have no capacity, which a packing program cannot hold."""
    is_open, entries = np.isposinf(capacities), sizes.entries()
    stays = ~is_open[entries[0]]
    kept = Matrix.of_entries(sizes.shape, *(part[stays] for part in entries))
    return kept, np.where(is_open, 0, capacities)


def _with_ones(sizes: Matrix) -> Matrix:
    (height, width), (rows, columns, data) = sizes.shape, sizes.entries()
    return Matrix.of_entries(
        (height + 1, width),
        np.append(rows, np.full(width, height)),
        np.append(columns, np.arange(width)),
        np.append(data, np.ones(width, data.dtype)),
    )
