"""Models, from arrays and from files."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _singles
from ._arrays import NOTHING, Array, Floats, Matrix, MatrixLike, matrix, vector
from ._errors import warn
from ._options import Options, run
from ._precision import Precision, warn_of_noise
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Arrays(NamedTuple):
    """A model as the native half reads it."""

    values: Array
    sizes: Matrix
    floors: Array
    capacities: Array
    lower: Array
    upper: Array
    minimize: bool
    constant: float
    item_names: list[str]
    constraint_names: list[str]
    precision: Precision


class Model:
    """A validated model, which can be solved any number of times and written to a file.

    Args:
        values: What one copy of each item is worth, or with `minimize`, what it costs.
        sizes: Constraints by items: a dense array, lists, or any of SciPy's sparse forms. A flat
            sequence is one constraint. No size is negative.
        capacities: The most load of each constraint. Infinity is no limit, and so is `None`.
        floors: The least load of each constraint.
        lower: The least copies of each item.
        upper: The most copies of each item. Infinity is no limit, and so is `None`.
        minimize: Whether the values are costs.
        constant: What is added to every value and bound.
        item_names: For messages and files. By default they are `x0`, `x1` and so on.
        constraint_names: Likewise, by default `c0`, `c1` and so on.
        digits: Round every number to this many significant digits.
        denoise: Whether to forgive the rounding errors of float arithmetic, so that `0.29 * 100`
            is 29 and eleven of `1 / 11` fit in 1. Rows of clean numbers stay exact.
        tolerance: Each floor and capacity may be passed by this share of itself, or of 1 if that
            is more. For numbers that were written with six digits, 1e-5 is enough.

    A single number serves for all items, or all constraints. A float of any width means the
    decimal that prints for it, so 0.1 and 0.2 fit in 0.3. Without any of the last three arguments,
    a number that looks like float noise gives a `NoiseWarning`. A model can be pickled.

    Raises:
        ValueError: For bad input, naming the item or the constraint.

    >>> import kcs
    >>> model = kcs.Model([4, 5], [0.1, 0.2], 0.3, item_names=["tea", "rice"])
    >>> model
    Model(2 items, 1 constraints, 2 non-zeros)
    >>> [model.item_names[item] for item in model.solve().chosen]
    ['tea', 'rice']
    """

    def __init__(
        self,
        values: ArrayLike,
        sizes: MatrixLike,
        capacities: ArrayLike | None = None,
        *,
        floors: ArrayLike | None = None,
        lower: ArrayLike = 0,
        upper: ArrayLike | None = 1,
        minimize: bool = False,
        constant: float = 0.0,
        item_names: Iterable[object] = (),
        constraint_names: Iterable[object] = (),
        digits: int | None = None,
        denoise: bool = False,
        tolerance: float = 0.0,
    ) -> None:
        self._precision = Precision.of(digits, denoise, tolerance)
        values, sizes = vector(values, "the values"), matrix(sizes, "the sizes")
        items = len(values)
        if sizes.shape == (1, 0) and (items or np.size(capacities) == 0):  # type: ignore[arg-type]
            sizes = Matrix.of_entries((0, items), [], [], [])
        if sizes.shape[1] != items:
            raise ValueError(
                f"the sizes have the shape {sizes.shape}, "
                f"but need a column for each of the {items} values and a row for each constraint"
            )
        rows = sizes.shape[0]
        least = NOTHING if floors is None else _limits(floors, "the floors", rows, 0)
        most = _limits(capacities, "the capacities", rows, np.inf)
        copies = _copies(upper, "the upper bounds", items, default=1, none=np.inf)
        if denoise:
            least = np.zeros(rows) if floors is None else least
            each = copies if len(copies) else np.ones(items)
            sizes, least, most, _ = _singles.denoised(sizes, least, most, NOTHING, each)
        arrays = Arrays(
            values=values,
            sizes=sizes,
            floors=least,
            capacities=most,
            lower=_copies(lower, "the lower bounds", items, default=0, none=0),
            upper=copies,
            minimize=bool(minimize),
            constant=constant,
            item_names=[str(name) for name in item_names],
            constraint_names=[str(name) for name in constraint_names],
            precision=self._precision,
        )
        self._native = _native.Model(arrays)
        if self._precision.is_exact and (noise := self._native.noise()):
            warn_of_noise(noise)

    @classmethod
    def _of(cls, native: _native.Model, precision: Precision | None = None) -> Model:
        model = cls.__new__(cls)
        model._native, model._precision = native, precision or Precision()
        return model

    def __getstate__(self) -> dict[str, Any]:
        # The bytes carry the version of the stored form.
        own = {"_native": self._native.to_bytes(), "_precision": self._precision._asdict()}
        return {**self.__dict__, **own}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._native = _native.Model.from_bytes(state["_native"])
        self._precision = Precision(**state["_precision"])

    def solve(self, **options: Unpack[Options]) -> Result:
        """Finds a good feasible selection and proves a bound. See `Options`."""
        return run(self._native, None, options, self._precision)

    def violations(self, x: ArrayLike) -> list[str]:
        """Says what is wrong with these copies of each item, exactly. Feasible ones give `[]`.

        >>> import kcs
        >>> kcs.Model([1, 1], [1, 1e-9], 1).violations([1, 0])
        []
        """
        return self._native.violations(vector(x, "the copies", self.shape[1], are_counts=True))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the model in the format that the name's extension stands for."""
        for message in self._native.write(path):
            warn(message)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of constraints and of items."""
        return self._native.counts()[:2]

    @property
    def values(self) -> Floats:
        """The value, or the cost, of each item."""
        return self._native.values()

    @property
    def sizes(self) -> Any:
        """Constraints by items, as a `scipy.sparse.csc_array`. This alone needs SciPy."""
        from scipy.sparse import csc_array

        return csc_array(self._native.sizes(), shape=self.shape)

    @property
    def capacities(self) -> Floats:
        """The most load of each constraint."""
        return self._native.capacities()

    @property
    def floors(self) -> Floats:
        """The least load of each constraint."""
        return self._native.floors()

    @property
    def lower(self) -> Floats:
        """The least copies of each item."""
        return self._native.lower()

    @property
    def upper(self) -> Floats:
        """The most copies of each item."""
        return self._native.upper()

    @property
    def minimize(self) -> bool:
        """Whether the values are costs."""
        return self._native.minimizes()

    @property
    def item_names(self) -> list[str]:
        """The name of each item. The list is made anew each time."""
        return self._native.item_names()

    @property
    def constraint_names(self) -> list[str]:
        """The name of each constraint. The list is made anew each time."""
        return self._native.constraint_names()

    def __repr__(self) -> str:
        constraints, items, nonzeros = self._native.counts()
        return f"Model({items:,} items, {constraints:,} constraints, {nonzeros:,} non-zeros)"


def solve(
    values: ArrayLike,
    sizes: MatrixLike,
    capacities: ArrayLike | None,
    *,
    floors: ArrayLike | None = None,
    lower: ArrayLike = 0,
    upper: ArrayLike | None = 1,
    minimize: bool = False,
    digits: int | None = None,
    denoise: bool = False,
    tolerance: float = 0.0,
    **options: Unpack[Options],
) -> Result:
    """Chooses whole copies of items, with `floors <= sizes @ x <= capacities`, for the most value.

    The arguments are those of `Model`, and `time_limit` and the other options are in `Options`.

    The cheapest food that gives enough of two nutrients:

    >>> import kcs
    >>> nutrients = [[2, 1, 0], [0, 1, 3]]
    >>> kcs.solve([3, 2, 4], nutrients, None, floors=[5, 4], upper=None, minimize=True).x
    array([0, 5, 0])
    """
    model = Model(
        values,
        sizes,
        capacities,
        floors=floors,
        lower=lower,
        upper=upper,
        minimize=minimize,
        digits=digits,
        denoise=denoise,
        tolerance=tolerance,
    )
    return model.solve(**options)


def read(
    path: str | os.PathLike[str], *, denoise: bool = False, tolerance: float = 0.0, **options: Any
) -> Model:
    """Reads a model in any format that the `kcs` command reads, packed or not.

    The options are the command's: `format`, `minimize`, `digits`, `encoding`, `sheet`,
    `problem`, `complement`, `unit_values`, `capacity`, `decimal`, `name_column`, `value_column`,
    `ignore_columns`, `uses`, `capacities`, `covers`, `elements`, `objective` and `cap`. What the
    reader had to assume becomes a warning. `denoise` and `tolerance` are as for `Model`.

    Raises:
        OSError: If the file cannot be read.
        ValueError: For a fault in it, naming the line.
        UnsupportedModelError: For a model of a kind that is not solved here.

    >>> import pathlib, tempfile, kcs
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "plan.csv")
    ...     _ = path.write_text("item,value,cpu\\nweb,5,2\\ndb,9,4\\ncapacity,,5\\n")
    ...     kcs.read(path).solve().value
    9.0
    """
    precision = Precision.of(None, denoise, tolerance)
    native = _native.read(path, precision, options)
    for message in native.warnings():
        noise, is_noise, _ = message.partition("; pass --denoise")
        if is_noise:
            warn_of_noise(noise)
        else:
            warn(message)
    return Model._of(native, precision)


def _limits(given: Any, what: str, length: int, none: float) -> Array:
    return vector(_without_none(given, none), what, length)


def _copies(given: Any, what: str, length: int, *, default: int, none: float) -> Array:
    if isinstance(given, int) and given == default:
        return NOTHING
    return vector(_without_none(given, none), what, length, are_counts=True)


def _without_none(given: Any, none: float) -> Any:
    if isinstance(given, list | tuple):
        return [none if entry is None else entry for entry in given]
    return none if given is None else given
