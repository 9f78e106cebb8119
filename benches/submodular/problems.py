"""The submodular cases: built from published files, or from a seed."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Entries = list[tuple[int, float]]


@dataclass
class Case:
    """An objective of some kind, and packing constraints. Sizes and amounts are by item."""

    kind: str
    capacities: list[float]
    sizes: list[Entries]
    values: list[float]
    amounts: list[Entries]

    def write(self, path: Path) -> None:
        """Writes the file that driver.rs reads."""
        with path.open("w") as file:
            print(self.kind, len(self.capacities), *self.capacities, file=file)
            print(len(self.values), *self.values, len(self.sizes), file=file)
            for item in zip(self.sizes, self.amounts, strict=True):
                for entries in item:
                    print(len(entries), " ".join(f"{i} {x}" for i, x in entries), file=file)

    def matrix(self) -> Floats:
        """The amounts, with a row for each item."""
        dense = np.zeros((len(self.amounts), len(self.values)))
        for row, entries in zip(dense, self.amounts, strict=True):
            row[[element for element, _ in entries]] = [amount for _, amount in entries]
        return dense

    def value(self, items: list[int]) -> float:
        """Recomputes a selection's value, and refuses one that does not fit."""
        loads, levels = np.zeros(len(self.capacities)), np.zeros(len(self.values))
        for item in set(items):
            for constraint, size in self.sizes[item]:
                loads[constraint] += size
            for element, amount in self.amounts[item]:
                level = levels[element]
                if self.kind == "sqrt":
                    levels[element] = level + amount
                elif self.kind == "probabilistic":
                    levels[element] = level + (1 - level) * amount
                else:
                    levels[element] = max(level, amount)
        if (loads > self.capacities).any():
            raise ValueError("the selection does not fit")
        return float(np.dot(self.values, np.sqrt(levels) if self.kind == "sqrt" else levels))


def ones(covers: list[list[int]]) -> list[Entries]:
    return [[(element, 1) for element in cover] for cover in covers]


def nonzeros(matrix: Floats) -> list[Entries]:
    return [[(e, amount) for e, amount in enumerate(row) if amount] for row in matrix.tolist()]


def bmcp(path: Path) -> Case:
    """A budgeted maximum coverage file: a header, then three blocks under captions."""
    header, *lines = (line for line in path.read_text().splitlines() if line.strip())
    items, elements, budget = (int(word.split("=")[1]) for word in header.split() if "=" in word)
    numbers = [float(w) for line in lines if line.strip()[0].isdigit() for w in line.split()]
    matrix = np.reshape(numbers[items + elements :], (items, elements))
    sizes = [[(0, size)] for size in numbers[:items]]
    return Case("coverage", [budget], sizes, numbers[items : items + elements], nonzeros(matrix))


def neighbourhoods(path: Path) -> list[list[int]]:
    """Each vertex of a SNAP edge list covers itself and its neighbours."""
    ends = np.loadtxt(path, dtype=np.int64)
    names, edges = np.unique(ends, return_inverse=True)
    covers = [{vertex} for vertex in range(len(names))]
    for a, b in edges.reshape(-1, 2).tolist():
        covers[a].add(b)
        covers[b].add(a)
    return [sorted(cover) for cover in covers]


def set_cover(path: Path) -> tuple[list[list[int]], list[int]]:
    """The columns of an OR-Library set cover file, and their costs."""
    words = map(int, path.read_text().split())
    rows, columns = next(words), next(words)
    costs = [next(words) for _ in range(columns)]
    covers: list[list[int]] = [[] for _ in costs]
    for row in range(rows):
        for _ in range(next(words)):
            covers[next(words) - 1].append(row)
    return covers, costs


def with_quotas(covers: list[list[int]], costs: list[int], budget: int, quota: int) -> Case:
    """Coverage of elements worth 1 to 10, under a budget and a quota on ten random groups."""
    rng = np.random.default_rng(1)
    groups = rng.integers(1, 11, len(covers)).tolist()
    sizes: list[Entries] = [[(0, c), (group, 1)] for c, group in zip(costs, groups, strict=True)]
    values = rng.integers(1, 11, 1 + max(max(cover, default=0) for cover in covers)).tolist()
    capacities: list[float] = [budget, *[quota] * 10]
    return Case("coverage", capacities, sizes, values, ones(covers))


def influencers(path: Path, budget: int, quota: int) -> Case:
    """A vertex costs more the more it reaches."""
    covers = neighbourhoods(path)
    noise = np.random.default_rng(2).uniform(5, 15, len(covers))
    costs = [int(n * len(cover) ** 0.75) for n, cover in zip(noise, covers, strict=True)]
    return with_quotas(covers, costs, budget, quota)


def with_quota_cases(data: Path) -> dict[str, Callable[[], Case]]:
    grqc, facebook = data / "snap/CA-GrQc.txt", data / "snap/facebook_combined.txt"
    scp41, scpnrg1 = data / "coverage-scp/scp41.txt", data / "coverage-scp/scpnrg1.txt"
    return {
        "grqc-small": lambda: influencers(grqc, 3000, 7),
        "grqc-large": lambda: influencers(grqc, 15000, 40),
        "facebook": lambda: influencers(facebook, 3000, 3),
        "scp41": lambda: with_quotas(*set_cover(scp41), 200, 4),
        "scpnrg1-small": lambda: with_quotas(*set_cover(scpnrg1), 60, 5),
        "scpnrg1-large": lambda: with_quotas(*set_cover(scpnrg1), 400, 6),
    }


def single(kind: str, amounts: list[Entries], count: int, budgeted: bool) -> Case:
    """At most `count` items, or a budget for about as many at costs of 1 to 9."""
    costs = np.random.default_rng(3).integers(1, 10 if budgeted else 2, len(amounts)).tolist()
    elements = 1 + max(element for entries in amounts for element, _ in entries)
    sizes = [[(0, cost)] for cost in costs]
    return Case(kind, [count * (2 if budgeted else 1)], sizes, [1] * elements, amounts)


def similarities(points: int) -> list[Entries]:
    """A Gaussian kernel on clustered points in eight dimensions."""
    rng = np.random.default_rng(4)
    cloud = rng.normal(size=(30, 8))[rng.integers(0, 30, points)] + rng.normal(0, 0.5, (points, 8))
    distances = ((cloud[:, None] - cloud) ** 2).sum(axis=2)
    return nonzeros(np.exp(-distances / 8).round(4))


def features(items: int) -> list[Entries]:
    """200 features, of which an item has a tenth."""
    rng = np.random.default_rng(5)
    return nonzeros(
        (rng.exponential(size=(items, 200)) * (rng.random((items, 200)) < 0.1)).round(3)
    )


def single_constraint_cases(data: Path) -> dict[str, Callable[[], Case]]:
    grqc = data / "snap/CA-GrQc.txt"
    return {
        "coverage-count": lambda: single("coverage", ones(neighbourhoods(grqc)), 200, False),
        "coverage-budget": lambda: single("coverage", ones(neighbourhoods(grqc)), 200, True),
        "facility-count": lambda: single("facility", similarities(1500), 100, False),
        "facility-budget": lambda: single("facility", similarities(1500), 100, True),
        "features-count": lambda: single("sqrt", features(10_000), 200, False),
        "features-budget": lambda: single("sqrt", features(10_000), 200, True),
    }


def large(items: int = 100_000) -> Case:
    """Items of 20 random elements each, under a budget, a quota and a small shared capacity."""
    rng = np.random.default_rng(6)
    groups, sites = items // 1000, items // 10
    covers = [sorted(set(row)) for row in rng.integers(0, 2 * items, (items, 20)).tolist()]
    draws = rng.integers([10, 0, 0, 1], [100, groups, sites, 10], (items, 4)).tolist()
    sizes: list[Entries] = [
        [(0, cost), (1 + group, 1), (1 + groups + site, load)] for cost, group, site, load in draws
    ]
    capacities: list[float] = [2 * items, *[80] * groups, *[10] * sites]
    return Case(
        "coverage", capacities, sizes, rng.integers(1, 11, 2 * items).tolist(), ones(covers)
    )
