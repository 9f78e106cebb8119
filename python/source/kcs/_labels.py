"""The labels that pandas and Polars give to rows, columns and entries."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from ._errors import warn

_MOST_SHOWN = 5


def is_frame(given: Any) -> bool:
    """Whether it is a table of either library."""
    return hasattr(given, "columns") and hasattr(given, "shape")


def index_of(given: Any) -> Any:
    """The labels of the rows of a pandas table or series, or `None`."""
    return given.index if hasattr(given, "iloc") else None


def as_mapping(given: Any) -> Any:
    """A pandas series as a mapping from its labels, and anything else as it is."""
    if index_of(given) is None or is_frame(given):
        return given
    if not given.index.is_unique:
        repeated = given.index[given.index.duplicated()].tolist()[0]
        raise ValueError(f"the label {repeated!r} is in a series twice")
    return dict(zip(given.index.tolist(), given.to_numpy(), strict=True))


def warn_of_strays(keys: Mapping[Any, Any], known: Iterable[Hashable], what: str) -> None:
    """Warns of the keys that are none of the known labels. `what` leads up to them."""
    labels = dict.fromkeys(known)
    if strays := [key for key in keys if key not in labels]:
        warn(f"{what} {_some(strays)}, which match none of {_some(list(labels))}")


def warn_of_order(first: Any, second: Any) -> None:
    """Warns if two pandas indices of the items have the same labels in another order."""
    if first is None or second is None or len(first) != len(second) or first.equals(second):
        return
    if first.isin(second).all():
        warn("the items' labels come in two orders, but items go by position; reindex one side")


def _some(labels: list[Any]) -> str:
    shown = ", ".join(map(repr, labels[:_MOST_SHOWN]))
    return f"[{shown}, ...]" if len(labels) > _MOST_SHOWN else f"[{shown}]"
