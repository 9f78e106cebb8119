"""Whatever holds numbers, as the few kinds of array that the native half reads."""

import operator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import warn

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
#: A dense array, nested lists, or any of SciPy's sparse forms.
MatrixLike: TypeAlias = Any

NOTHING: Floats = np.empty(0)
_NATIVE = tuple(np.dtype(kind) for kind in (np.float64, np.int64, np.int32, np.float32))
_MOST_EXACT = 2**53


class Matrix(NamedTuple):
    """A matrix in one of SciPy's layouts. `csr` has starts for rows, and `csc` for columns."""

    shape: tuple[int, int]
    layout: str
    rows: Array
    columns: Array
    data: Array

    @staticmethod
    def of_entries(
        shape: tuple[int, int], rows: ArrayLike, columns: ArrayLike, data: ArrayLike
    ) -> "Matrix":
        """The matrix with these entries, of which those at one place add up."""
        return Matrix(shape, "coo", _indices(rows), _indices(columns), numbers(data, "the entries"))

    def transposed(self) -> "Matrix":
        """The same entries with rows and columns exchanged, and nothing copied."""
        layout = {"csr": "csc", "csc": "csr"}.get(self.layout, "coo")
        return Matrix((self.shape[1], self.shape[0]), layout, self.columns, self.rows, self.data)

    def entries(self) -> tuple[Array, Array, Array]:
        """The row, the column and the number of each entry."""
        if self.layout == "coo":
            return self.rows, self.columns, self.data
        if self.layout == "csc":
            columns, rows, data = self.transposed().entries()
            return rows, columns, data
        rows = np.repeat(np.arange(len(self.rows) - 1), np.diff(self.rows))
        return rows, self.columns[: len(rows)], self.data[: len(rows)]


def numbers(given: ArrayLike, what: str, *, are_counts: bool = False) -> Array:
    """An array of a native type, which is `given` itself where possible."""
    try:
        if isinstance(given, np.ma.MaskedArray):
            given = np.ma.filled(given.astype(np.float64), np.nan)
        array = np.asarray(given)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"they are of type {array.dtype}")
        if not are_counts:
            _warn_of_long_integers(array, what)
        return np.require(_as_native(array), requirements=("C", "A", "E"))
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{what} must be real numbers in a regular shape: {error}") from None


def _as_native(array: Array) -> Array:
    kind, size = array.dtype.kind, array.dtype.itemsize
    if array.dtype in _NATIVE:
        return array
    if kind == "f" and size <= 4:
        # Through the text, so that each keeps the decimal that prints for it.
        distinct, places = np.unique(array, return_inverse=True)
        return np.array([float(str(number)) for number in distinct])[places].reshape(array.shape)
    if kind in "biu" and (size < 8 or array.max(initial=0) < 2**63):
        return array.astype(np.int64 if size >= 4 else np.int32)
    return array.astype(np.float64)


def _warn_of_long_integers(array: Array, what: str) -> None:
    if array.dtype.kind not in "iuO" or array.dtype.itemsize < 8 or array.size == 0:
        return
    if array.dtype.kind == "O" or array.max() > _MOST_EXACT or array.min() < -_MOST_EXACT:
        for number in array.ravel().tolist():
            if isinstance(number, int) and not _is_held(number):
                message = f"{what} hold {number}, which has more digits than a float and is rounded"
                warn(message)
                return


def _is_held(number: int) -> bool:
    if abs(number) <= _MOST_EXACT:
        return True
    mantissa, _, exponent = np.format_float_scientific(float(number)).partition("e")
    whole, _, fraction = mantissa.partition(".")
    return bool(int(whole + fraction) * 10 ** (int(exponent) - len(fraction)) == number)


def floats(given: ArrayLike, what: str) -> Floats:
    """As `numbers`, in 64 bits, so that arrays can be joined."""
    array = numbers(given, what)
    return (
        array.astype(str).astype(np.float64) if array.dtype == np.float32 else array.astype(float)
    )


def vector(
    given: ArrayLike, what: str, length: int | None = None, *, are_counts: bool = False
) -> Array:
    """A flat array. Where a length is wanted, a single number stands for that many."""
    array = numbers(given, what, are_counts=are_counts)
    if array.ndim == 0 and length is not None:
        return np.full(length, array)
    if array.ndim == 0 or array.size != max(array.shape):
        raise ValueError(f"{what} must be a flat sequence, but have the shape {array.shape}")
    if length is not None and array.size != length:
        raise ValueError(f"{what} number {array.size}, but {length} are needed")
    return array.ravel()


def matrix(given: MatrixLike, what: str) -> Matrix:
    """A matrix of anything. A flat sequence is one row."""
    if isinstance(given, Matrix):
        return given
    if hasattr(given, "tocoo"):
        return _sparse(given if len(given.shape) == 2 else given.reshape(1, -1), what)
    dense = np.atleast_2d(numbers(given, what))
    if dense.ndim > 2:
        raise ValueError(f"{what} must be a matrix, but have the shape {dense.shape}")
    height, width = dense.shape
    if dense.all():
        starts, each = np.arange(height + 1) * width, np.arange(width, dtype=np.int32)
        return Matrix((height, width), "csr", starts, np.tile(each, height), dense.ravel())
    rows, columns = np.nonzero(dense)
    return Matrix.of_entries((height, width), rows, columns, dense[rows, columns])


def _sparse(given: Any, what: str) -> Matrix:
    if given.format == "csr":
        layout, rows, columns = "csr", given.indptr, given.indices
    elif given.format == "csc":
        layout, rows, columns = "csc", given.indices, given.indptr
    else:
        given = given.tocoo()
        layout, rows, columns = "coo", given.row, given.col
    return Matrix(given.shape, layout, _indices(rows), _indices(columns), numbers(given.data, what))


def _indices(given: ArrayLike) -> Array:
    array = np.asarray(given)
    return np.require(array, np.int32 if array.dtype == np.int32 else np.int64, ("C", "A", "E"))


def count(number: int, name: str) -> int:
    """A whole number that 64 bits hold."""
    if not 0 <= operator.index(number) < 2**64:
        raise ValueError(f"{name} must be from 0 to 2**64 - 1, not {number}")
    return operator.index(number)
