"""Drawing feasible selections in which each item has a proven chance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, Floats, count, vector
from ._model import Model


@dataclass(frozen=True, eq=False)
class Lottery:
    """What `lottery` drew.

    Attributes:
        scheme: The name of the rounding scheme that proves the chances.
        point: The fractional copies of each item, which the chances follow.
        chances: For each item, the proven least chance that a draw has a copy of it.
        draws: Draws by items: each row is the copies of a feasible selection.
    """

    scheme: str
    point: Floats
    chances: Floats
    draws: Array

    @property
    def observed(self) -> Floats:
        """For each item, the share of the draws that have a copy of it."""
        return np.asarray((self.draws > 0).mean(axis=0))


def lottery(
    model: Model,
    draws: int = 1,
    *,
    fair: bool = False,
    point: ArrayLike | None = None,
    seed: int = 0,
) -> Lottery:
    """Draws feasible selections of a packing program, with a proven least chance for each item.

    Args:
        model: A packing program.
        draws: How many independent ones to make.
        fair: Whether to raise the least chance. By default the chances follow the relaxation, for
            the most value, and many items have none.
        point: Your own fractional copies of each item, for the chances to follow.
        seed: The same one gives the same draws.

    >>> import kcs
    >>> seats = kcs.lottery(kcs.Model([9, 1, 1, 1], [1, 1, 1, 1], 2), 3, fair=True)
    >>> seats.point, seats.draws.sum(axis=1)
    (array([0.5, 0.5, 0.5, 0.5]), array([2, 2, 2]))
    """
    if fair and point is not None:
        raise ValueError("a lottery follows either the fair point or yours, not both")
    if count(draws, "draws") == 0:
        raise ValueError("draws must be at least 1")
    given = None if point is None else vector(point, "the coordinates", model.shape[1])
    scheme, followed, chances, drawn = _native.lottery(
        model._native, given, bool(fair), draws, count(seed, "seed")
    )
    return Lottery(scheme, followed, chances, np.array(drawn))
