"""Choosing rows of a pandas or Polars table."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

import numpy as np

from ._arrays import Array, numbers
from ._constraints import Constraints, Quota
from ._labels import as_mapping
from ._options import Options
from ._result import NoSelectionError, Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

Table = TypeVar("Table")


@overload
def select(
    table: Table,
    value: Hashable,
    capacities: Mapping[Any, float] | None = None,
    *,
    at_most: Mapping[Any, Quota] | None = None,
    floors: Mapping[Any, float] | None = None,
    at_least: Mapping[Any, Quota] | None = None,
    max_rows: int | None = None,
    min_rows: int | None = None,
    minimize: bool = False,
    digits: int | None = None,
    denoise: bool = False,
    tolerance: float = 0.0,
    return_result: Literal[False] = False,
    **options: Unpack[Options],
) -> Table: ...
@overload
def select(
    table: Table,
    value: Hashable,
    capacities: Mapping[Any, float] | None = None,
    *,
    return_result: Literal[True],
    **options: Any,
) -> tuple[Table, Result]: ...
def select(
    table: Any,
    value: Hashable,
    capacities: Mapping[Any, float] | None = None,
    *,
    at_most: Mapping[Any, Quota] | None = None,
    floors: Mapping[Any, float] | None = None,
    at_least: Mapping[Any, Quota] | None = None,
    max_rows: int | None = None,
    min_rows: int | None = None,
    minimize: bool = False,
    digits: int | None = None,
    denoise: bool = False,
    tolerance: float = 0.0,
    return_result: bool = False,
    **options: Any,
) -> Any:
    """Returns the most valuable rows of a pandas or Polars table that keep within some limits.

    Args:
        table: A data frame with a row for each item.
        value: The column of values, or with `minimize`, of costs.
        capacities: For some columns, the most that they may add up to.
        at_most: For some columns, the most rows of each group that shares an entry there: one
            number, or a number for each group that is limited. A missing entry is in no group.
        floors: As `capacities`, but the least.
        at_least: As `at_most`, but the least.
        max_rows: The most rows in all.
        min_rows: The least rows in all.
        minimize: Whether the values are costs.
        digits: As for `Model`.
        denoise: As for `Model`.
        tolerance: As for `Model`.
        return_result: Whether to return the `Result` too, with its bound and status.
        options: See `Options`.

    Raises:
        NoSelectionError: If no rows were found that reach every floor.
        ValueError: For bad input, naming the column and the row.

    >>> import kcs, pandas
    >>> players = pandas.DataFrame({"points": [9, 8, 7, 3], "pay": [5, 4, 4, 1], "club": [*"AABB"]})
    >>> kcs.select(players, "points", {"pay": 9}, at_most={"club": 1})
       points  pay club
    0       9    5    A
    2       7    4    B
    """
    if not hasattr(table, "columns") or not hasattr(table, "__len__"):
        raise TypeError(
            f"the table must be a pandas or Polars DataFrame, not {type(table).__name__}"
        )
    capacities, floors = _by_column(capacities), _by_column(floors)
    at_most, at_least = _by_column(at_most), _by_column(at_least)
    constraints = Constraints(len(table), denoise)
    for column in {**capacities, **floors}:
        sizes = _numbers(table, column, least=0)
        constraints.total(str(column), sizes, floors.get(column), capacities.get(column))
    for column in {**at_most, **at_least}:
        labels = _labels(table, column)
        constraints.groups(str(column), labels, at_least.get(column), at_most.get(column))
    if max_rows is not None or min_rows is not None:
        constraints.total("the number of rows", np.ones(len(table)), min_rows, max_rows)

    values = _numbers(table, value, least=-math.inf)
    model = constraints.model(values, minimize=minimize, digits=digits, tolerance=tolerance)
    result = model.solve(**options)
    if result.x is None:
        raise NoSelectionError(result, [constraints.names[row] for row in result.conflict])
    rows = table.iloc[result.chosen] if _is_pandas(table) else table[result.chosen]
    return (rows, result) if return_result else rows


def _by_column(limits: Any) -> Mapping[Any, Any]:
    return {} if limits is None else as_mapping(limits)


def _is_pandas(table: Any) -> bool:
    return hasattr(table, "iloc")


def _column(table: Any, name: Hashable) -> Any:
    found = list(table.columns).count(name)
    if found != 1:
        raise ValueError(f"{found} columns are named {name!r}, among {list(table.columns)}")
    return table[name]


def _numbers(table: Any, name: Hashable, least: float) -> Array:
    column = _column(table, name)
    is_missing = np.asarray(column.isna() if _is_pandas(table) else column.is_null())
    sizes = (
        None if is_missing.any() else numbers(column.to_numpy(), f"the entries of column {name!r}")
    )
    is_bad = is_missing if sizes is None else ~np.isfinite(sizes) | (sizes < least)
    if sizes is None or is_bad.any():
        row = int(is_bad.argmax())
        label = table.index.tolist()[row] if _is_pandas(table) else row
        wanted = "a finite number" + (" that is not negative" if least == 0 else "")
        raise ValueError(
            f"column {name!r} has {column.to_list()[row]} in row {label!r}, not {wanted}"
        )
    return sizes


def _labels(table: Any, name: Hashable) -> list[Hashable]:
    column = _column(table, name)
    is_missing = column.isna() if _is_pandas(table) else column.is_null()
    pairs = zip(column.to_list(), is_missing.to_list(), strict=True)
    return [None if missing or label != label else label for label, missing in pairs]
