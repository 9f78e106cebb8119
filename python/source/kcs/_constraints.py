"""Constraints on sums and on groups, gathered one at a time."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import NOTHING, Array, Floats, Matrix
from ._labels import as_mapping, warn_of_strays
from ._model import Model
from ._singles import widened

#: One number of rows for every group, or one for each group that is named.
Quota: TypeAlias = float | Mapping[Any, float]


class Constraints:
    """Gathers constraints on some items."""

    def __init__(self, items: int, denoise: bool) -> None:
        self._items, self._denoise = items, denoise
        self._entries: list[tuple[Array, Array, Floats]] = [(NOTHING, NOTHING, NOTHING)]
        self.names: list[str] = []
        self._floors: list[float] = []
        self._capacities: list[float] = []

    def total(self, name: str, sizes: Array, floor: float | None, capacity: float | None) -> None:
        """Limits the sum of one size for each item."""
        sizes = widened(sizes, "the sizes", self._denoise)
        self._entries.append((np.full(self._items, len(self.names)), np.arange(self._items), sizes))
        self._add(name, floor, capacity)

    def groups(
        self, name: str, labels: Iterable[Hashable], least: Quota | None, most: Quota | None
    ) -> None:
        """Limits how many items have each label. An item labelled `None` is in no group."""
        members: dict[Hashable, list[int]] = {}
        for item, label in enumerate(labels):
            members.setdefault(label, []).append(item)
        members.pop(None, None)
        least, most = as_mapping(least), as_mapping(most)
        for quota in (least, most):
            if isinstance(quota, Mapping):
                warn_of_strays(quota, members, f"a quota on {name!r} names the groups")
        for label in least if isinstance(least, Mapping) else ():
            members.setdefault(label, [])
        rows: list[int] = []
        columns: list[int] = []
        for label, items in members.items():
            floor, capacity = (
                it.get(label) if isinstance(it, Mapping) else it for it in (least, most)
            )
            if floor is not None or capacity is not None:
                rows += [len(self.names)] * len(items)
                columns += items
                self._add(f"{name} = {label!r}", floor, capacity)
        self._entries.append((np.array(rows), np.array(columns), np.ones(len(rows))))

    def _add(self, name: str, floor: float | None, capacity: float | None) -> None:
        self.names.append(name)
        self._floors.append(0 if floor is None else self._limit(floor))
        self._capacities.append(math.inf if capacity is None else self._limit(capacity))

    def _limit(self, given: Any) -> float:
        if isinstance(given, np.float32):
            return float(widened([given], "the limits", self._denoise)[0])
        return float(str(given))

    def model(self, values: ArrayLike, **settings: Any) -> Model:
        """The model of these constraints."""
        entries = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        sizes = Matrix.of_entries((len(self.names), self._items), *entries)
        names = self.names if len(set(self.names)) == len(self.names) else ()
        return Model(
            values,
            sizes,
            self._capacities,
            floors=self._floors,
            constraint_names=names,
            denoise=self._denoise,
            **settings,
        )
