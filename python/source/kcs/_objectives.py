"""The built-in monotone submodular objectives. In each matrix, a row is an item."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, Matrix, MatrixLike, count, matrix, vector
from ._errors import warn
from ._labels import as_mapping, index_of, is_frame, warn_of_order, warn_of_strays

#: The value of each element: a sequence, or a mapping or a pandas series by label.
Values: TypeAlias = Mapping[Any, float] | ArrayLike | None

_PICKLE_VERSION = 1


class _Term(NamedTuple):
    """An objective that was made of arrays, which the native half keeps."""

    kind: str
    cap: float
    native: _native.Objective

    @staticmethod
    def of(kind: str, values: Array, by_element: Matrix, cap: float = 0.0) -> _Term:
        return _Term(kind, cap, _native.Objective(kind, values, by_element, cap))

    def stored(self) -> tuple[Any, ...]:
        return self.kind, self.cap, *self.native.arrays()

    @staticmethod
    def restored(kind: str, cap: float, values: Array, *columns: Array) -> _Term:
        elements, starts, amounts = (vector(it, "a pickle's arrays") for it in columns)
        by_element = Matrix((len(values), len(starts) - 1), "csc", elements, starts, amounts)
        return _Term.of(kind, vector(values, "a pickle's values"), by_element, cap)


class Objective:
    """A function of sets of items with diminishing returns, for `maximize`.

    Objectives can be added, multiplied by a weight, and called with the indices of some items.
    They can be pickled.

    >>> import kcs
    >>> both = kcs.Coverage(["ab", "bc"]) + 0.5 * kcs.Linear([1, 4])
    >>> both([0]), both([0, 1])
    (2.5, 5.5)
    """

    def __init__(self, native: _native.Objective) -> None:
        self._native = native
        #: How it was made, in postfix order: terms, weights, and `None` for a sum of the last two.
        self._steps: list[_Term | float | None] = []
        #: The items' labels, if they came from pandas.
        self._index: Any = None

    def _begin(self, term: _Term, given: Any) -> None:
        self._native, self._steps, self._index = term.native, [term], index_of(given)

    def _then(self, native: _native.Objective, steps: list[_Term | float | None]) -> Objective:
        made = Objective(native)
        made._steps, made._index = self._steps + steps, self._index
        return made

    def __getstate__(self) -> dict[str, Any]:
        steps = [step.stored() if isinstance(step, _Term) else step for step in self._steps]
        others = {name: it for name, it in vars(self).items() if name not in ("_native", "_steps")}
        return {"version": _PICKLE_VERSION, "steps": steps, "attributes": others}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != _PICKLE_VERSION:
            raise ValueError(
                f"the stored objective has version {state['version']}; "
                f"only {_PICKLE_VERSION} is known"
            )
        vars(self).update(state["attributes"])
        self._steps = [
            _Term.restored(*step) if isinstance(step, tuple) else step for step in state["steps"]
        ]
        stack: list[_native.Objective] = []
        for step in self._steps:
            if isinstance(step, _Term):
                stack.append(step.native)
            elif step is None:
                stack.append(stack.pop(-2).plus(stack.pop()))
            else:
                stack.append(stack.pop().times(step))
        (self._native,) = stack

    def __len__(self) -> int:
        return self._native.item_count()

    def __call__(self, items: Iterable[int]) -> float:
        return self._native.value([count(item, "an item's index") for item in items])

    def __add__(self, other: Objective) -> Objective:
        if not isinstance(other, Objective):
            return NotImplemented
        warn_of_order(self._index, other._index)
        return self._then(self._native.plus(other._native), [*other._steps, None])

    def __mul__(self, weight: float) -> Objective:
        return self._then(self._native.times(weight), [float(weight)])

    __rmul__ = __mul__

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self):,} items)"


def _made(kind: str, amounts: MatrixLike, what: str, values: Values, cap: float = 0.0) -> _Term:
    by_element = matrix(amounts, what).transposed()
    worth = _by_column(values, amounts, by_element.shape[0])
    return _Term.of(kind, worth, by_element, cap)


def _by_column(values: Values, amounts: MatrixLike, width: int) -> Array:
    """The value of each column, by label where both sides have labels, and else by position."""
    positions = range(width)
    labels = list(amounts.columns) if is_frame(amounts) else positions
    if index_of(values) is not None and (not is_frame(amounts) or _is_positional(values, labels)):
        values = np.asarray(values)
    if not isinstance(values := as_mapping(values), Mapping):
        return vector(1 if values is None else values, "the elements' values", width)
    are_positions = values.keys().isdisjoint(labels) and values.keys() <= set(positions)
    return _by_label(values, positions if are_positions else labels)


def _is_positional(series: Any, labels: Collection[Hashable]) -> bool:
    """Whether a series has a value for each label, and the same labels in order or none."""
    own: list[Hashable] = series.index.tolist()
    if len(own) != len(labels):
        return False
    if not set(own).isdisjoint(labels):
        return own == list(labels)
    if not any(all(isinstance(it, int) for it in side) for side in (own, labels)):
        warn(f"no label of the values, such as {own[0]!r}, is a column's, so they go by position")
    return True


def _by_label(values: Mapping[Any, float], elements: Iterable[Hashable]) -> Array:
    warn_of_strays(values, elements, "the values name the elements")
    return vector([values.get(element, 1) for element in elements], "the elements' values")


class Linear(Objective):
    """The sum of the chosen items' values, none of which is negative."""

    def __init__(self, values: ArrayLike) -> None:
        nothing = Matrix.of_entries((0, 0), [], [], [])
        self._begin(_Term.of("linear", vector(values, "the values"), nothing), values)


class Coverage(Objective):
    """The total value of the elements that some chosen item covers.

    Args:
        covers: For each item, the elements that it covers, which may be anything hashable. A NumPy
            array, a sparse matrix or a data frame is instead items by elements, and covers where
            it is not 0.
        values: A mapping or a pandas series from elements to values, or a sequence if the elements
            are indices. An element that has none is worth 1.

    >>> import kcs
    >>> kcs.Coverage([{"north", "east"}, {"north"}], {"north": 3})([0, 1])
    4.0
    """

    def __init__(self, covers: Any, values: Values = None) -> None:
        if hasattr(covers, "tocoo") or getattr(covers, "ndim", 1) == 2 or is_frame(covers):
            amounts = matrix(covers, "the covers")
            for entry in np.flatnonzero(np.isnan(amounts.data)):
                raise ValueError(f"item {amounts.entries()[0][entry]} has NaN among its covers")
            worth = _by_column(values, covers, amounts.shape[1])
        else:
            listed = covers.values() if isinstance(covers, Mapping) else covers
            elements, amounts = _incidence(listed)
            index = index_of(values)
            are_indices = all(isinstance(element, int | np.integer) for element in elements)
            if index is not None and are_indices and index.dtype.kind not in "iuf":
                # Labels that are no numbers cannot name elements that are indices.
                values = np.asarray(values)
            named = {} if values is None else as_mapping(values)
            if not isinstance(named, Mapping):
                # A sequence has a value for every index, whether or not an item covers it.
                given = dict(enumerate(vector(named, "the elements' values")))
                covered = {index: given[index] for index in given.keys() & set(elements)}
                named = covered or given
            worth = _by_label(named, elements)
        self._begin(_Term.of("coverage", worth, amounts.transposed()), covers)


def _incidence(covers: Iterable[Iterable[Hashable]]) -> tuple[Iterable[Hashable], Matrix]:
    """The elements, and which of them each item covers."""
    indices: dict[Hashable, int] = {}
    rows, columns, items = [], [], 0
    for cover in covers:
        # Sets of text come in another order in each process, and solves should repeat.
        for element in sorted(cover, key=repr) if isinstance(cover, set | frozenset) else cover:
            rows.append(items)
            columns.append(indices.setdefault(element, len(indices)))
        items += 1
    return indices, Matrix.of_entries((items, len(indices)), rows, columns, np.ones(len(rows)))


class ProbabilisticCoverage(Objective):
    """The expected value of the elements covered, if each item covers each independently.

    Args:
        probabilities: Items by elements, dense or sparse.
        values: The value of each element, by default 1. A mapping or a pandas series goes by the
            labels of a data frame's columns.

    >>> import kcs
    >>> kcs.ProbabilisticCoverage([[0.5], [0.5]])([0, 1])
    0.75
    """

    def __init__(self, probabilities: MatrixLike, values: Values = None) -> None:
        self._begin(
            _made("probabilistic", probabilities, "the probabilities", values), probabilities
        )


class FacilityLocation(Objective):
    """The sum, over the elements, of the value times the greatest similarity to a chosen item.

    Args:
        similarities: Items by elements, dense or sparse, and none negative.
        values: The value of each element, by default 1. A mapping or a pandas series goes by the
            labels of a data frame's columns.

    >>> import kcs
    >>> kcs.FacilityLocation([[9, 1], [2, 7]])([0, 1])
    16.0
    """

    def __init__(self, similarities: MatrixLike, values: Values = None) -> None:
        self._begin(
            _made("facility-location", similarities, "the similarities", values), similarities
        )


class Concave(Objective):
    """The sum, over the features, of the value times a curve of the chosen items' total.

    Args:
        features: Items by features, dense or sparse, and none negative.
        curve: `"sqrt"`, `"log"` for ln(1 + total), or a number at which the total is capped.
        values: The value of each feature, by default 1. A mapping or a pandas series goes by the
            labels of a data frame's columns.

    >>> import kcs
    >>> kcs.Concave([[4, 0], [5, 1]])([0, 1])
    4.0
    """

    def __init__(
        self,
        features: MatrixLike,
        curve: Literal["sqrt", "log"] | float = "sqrt",
        values: Values = None,
    ) -> None:
        if isinstance(curve, str) and curve not in ("sqrt", "log"):
            raise ValueError(f"the curve must be 'sqrt', 'log' or a cap, not {curve!r}")
        kind, cap = (curve, 0.0) if isinstance(curve, str) else ("cap", curve)
        self._begin(_made(kind, features, "the features", values, cap), features)
