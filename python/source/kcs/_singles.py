"""Forgiving the noise of 32-bit floats, which the native half sees only in 64 bits.

SciPy and the modelling libraries widen them bit for bit, so that 0.7 arrives as 0.699999988079071.
Such a number is told by its bits: 32 hold it exactly, and yet it has many digits.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Floats, Matrix, floats, numbers

#: A decimal of up to this many digits comes back from 32 bits as it was written.
_FAITHFUL_DIGITS = 6
#: Nobody writes more digits than this.
_WRITTEN_DIGITS = 12
#: A binary fraction that leaves these last bits empty, such as 2**-20, was meant as it stands.
_LAST_BITS = 0xFFF
#: Up to here, 32 bits hold every whole number.
_MOST_WHOLE = 2**24
#: The share by which any other 32-bit float may be off.
_MARGIN = 2 * float(np.finfo(np.float32).eps)


def denoised(
    matrix: Matrix, lower: Array, upper: Array, constants: Array, copies: Array
) -> tuple[Matrix, Array, Array, Array]:
    """The same rows, without the noise of 32 bits. The constants may be empty.

    Where all such numbers of a row are short decimals, it gets those. Any other row that has some,
    such as a third, has its limits moved outward by two last bits of those numbers, at the most
    `copies` of each item. Its clean numbers add nothing to that, however large they are.
    """
    parts = [matrix.data, lower, upper, constants]
    found = [_singles(part) for part in parts]
    if not any(len(places) for places, _, _ in found):
        return matrix, lower, upper, constants
    entry_rows, columns, parts[0] = matrix.entries()
    found[0] = _singles(parts[0])
    rows = [entry_rows[found[0][0]], *(places for places, _, _ in found[1:])]
    is_long = np.zeros(matrix.shape[0], bool)
    for row, (_, _, is_short) in zip(rows, found, strict=True):
        is_long[row[~is_short]] = True
    for at, (row, (places, decimals, _)) in enumerate(zip(rows, found, strict=True)):
        # An array of 32 bits is read as its decimals anyway.
        if parts[at].dtype == np.float64:
            parts[at] = parts[at].copy()
            parts[at][places[~is_long[row]]] = decimals[~is_long[row]]
    data, lower, upper, constants = parts
    rough = _rough(data)
    terms = np.flatnonzero(rough)
    most_load = np.bincount(
        entry_rows[terms], rough[terms] * np.abs(copies[columns[terms]]), matrix.shape[0]
    )
    beside = constants if len(constants) else np.zeros(matrix.shape[0])
    moved = []
    for given, outward in ((lower, -_MARGIN), (upper, _MARGIN)):
        limits = floats(given, "the limits")
        moves = is_long & np.isfinite(limits)
        load = np.fmin(most_load, np.abs(limits) + np.abs(beside))
        limits[moves] += outward * np.maximum(load, _rough(given) + _rough(beside))[moves]
        moved.append(limits)
    return Matrix.of_entries(matrix.shape, entry_rows, columns, data), moved[0], moved[1], constants


def widened(given: ArrayLike, what: str, denoise: bool) -> Floats:
    """As `floats`. For denoising, a noisy 32-bit float keeps the bits by which it is told."""
    array = numbers(given, what)
    wide = floats(array, what)
    if denoise and array.dtype == np.float32:
        places, _, _ = _singles(array)
        wide[places] = array[places]
    return wide


def _rough(array: Array) -> Floats:
    """The size of each number that may have been rounded to 32 bits, and 0 for the others."""
    size = np.abs(array.astype(np.float64))
    with np.errstate(all="ignore"):
        is_held = size.astype(np.float32) == size
    return np.where(is_held & ((size != np.floor(size)) | (size > _MOST_WHOLE)), size, 0.0)


def _singles(array: Array) -> tuple[Array, Floats, Array]:
    """Where the noisy 32-bit floats are, their short decimals, and whether those give them back."""
    with np.errstate(all="ignore"):
        narrow = array.astype(np.float32)
        places = np.flatnonzero((narrow == array) & (narrow.view(np.uint32) & _LAST_BITS != 0))
        wide = narrow[places].astype(np.float64)
        is_noisy = (wide != np.floor(wide)) & (np.abs(_rounded(wide, _WRITTEN_DIGITS) - wide) > 0)
        places, decimals = places[is_noisy], _rounded(wide[is_noisy], _FAITHFUL_DIGITS)
        return places, decimals, decimals.astype(np.float32) == narrow[places]


def _rounded(array: Floats, digits: int) -> Any:
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.abs(array))))
    return np.round(array * scale) / scale
