"""The algorithms and examples of *On k-Column Sparse Packing Programs*, one by one.

The paper is by Bansal, Korula, Nagarajan and Srinivasan. Here k is the most constraints that one
item uses, and B is the least ratio of a capacity to a size in it.

>>> from kcs import paper
>>> fano = paper.gap_instance("plane", 2)
>>> relaxed = paper.relax(fano.model)
>>> round(relaxed.value, 6), fano.optimum
(2.333333, 1.0)
>>> fano.model.violations(paper.round_point(fano.model, relaxed.point, seed=1))
[]
"""

from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, Floats, count, vector
from ._model import Model

__all__ = [
    "GapInstance",
    "Guarantee",
    "Relaxation",
    "gap_instance",
    "guarantee",
    "relax",
    "round_point",
    "workload",
]


class Relaxation(NamedTuple):
    """A feasible fractional point, and the prices that prove the bound."""

    point: Floats
    value: float
    bound: float
    prices: Floats
    reduced_costs: Floats


class Guarantee(NamedTuple):
    """What a rounding scheme proves.

    An item is sampled with `scale` times its coordinate, and then kept with at least the chance
    `survival`. So a trial is expected to have the point's value over `ratio`.
    """

    scheme: str
    alpha: float
    scale: float
    survival: float
    ratio: float | None


class GapInstance(NamedTuple):
    """A hard instance, a fractional point of it, its optimum, and its relaxations' values."""

    model: Model
    point: Floats
    optimum: float
    natural_value: float
    strengthened_value: float


def relax(model: Model, *, strengthened: bool = True, gap: float = 1e-7) -> Relaxation:
    """Solves the linear relaxation of a packing program to a gap.

    The strengthened one lets the items that fill over half of a constraint sum to at most 1.
    """
    return Relaxation(*_native.relax(model._native, strengthened, gap))


def round_point(
    model: Model, point: ArrayLike, scheme: str | None = None, *, seed: int | None = None
) -> Array:
    """Rounds a fractional point to feasible copies of each item.

    Args:
        model: A packing program.
        point: A point of the relaxation that the scheme needs.
        scheme: As the command's `--rounding` names it, such as `simple`, `sorted` or
            `large-capacity`. By default it is the one of the paper that proves the most.
        seed: The seed of one random trial. Without it, the derandomised rounding always reaches
            the ratio.
    """
    seed = None if seed is None else count(seed, "seed")
    return _native.round(
        model._native, vector(point, "the coordinates", model.shape[1]), scheme, seed
    )


def guarantee(k: int, slack: int = 1, scheme: str | None = None) -> Guarantee:
    """What a scheme, by default the paper's best, proves for this k and this whole part of B.

    >>> from kcs import paper
    >>> paper.guarantee(5, scheme="simple").ratio
    40.0
    """
    return Guarantee(*_native.guarantee(count(k, "k"), count(slack, "slack"), scheme))


def gap_instance(
    family: Literal["cyclic", "plane", "l1-norm", "subsets", "strawman"],
    size: int,
    *,
    slack: float = 1.0,
) -> GapInstance:
    """One of the paper's hard instances.

    `size` is k for `cyclic`, the order for `plane`, and the number of items for the others. Only
    `subsets` takes a `slack`, which is B.
    """
    native, *facts = _native.construct(family, count(size, "size"), slack)
    return GapInstance(Model._of(native), *facts)  # type: ignore[arg-type]


def workload(name: str, items: int, seed: int = 0) -> Model:
    """A seeded model: `mixed`, `auction`, `demand`, `ads`, `rides` or `routes`.

    >>> from kcs import paper
    >>> paper.workload("auction", 1000).shape[1]
    1000
    """
    return Model._of(_native.generate(name, count(items, "items"), count(seed, "seed")))
