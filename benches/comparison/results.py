"""Checked results."""

from dataclasses import dataclass, field

TOLERANCE = 1e-9
"""Values that differ by less than this share are the same."""


@dataclass(frozen=True)
class Run:
    """One solver on one case. The value is that of its re-checked answer, or else 0."""

    solver: str
    limit: float
    seconds: float
    value: float = 0.0
    bound: float | None = None
    megabytes: float | None = None
    trace: list[tuple[float, float]] = field(default_factory=list)
    remark: str = ""

    def gap(self) -> float | None:
        if self.bound is None:
            return None
        return max(self.bound - self.value, 0) / self.bound if self.bound > 0 else 0.0


@dataclass(frozen=True)
class Heat:
    """Every run on one case."""

    case: str
    ours: list[Run]
    peers: list[Run]

    def best_value(self) -> float:
        return max(run.value for run in self.ours + self.peers)

    def best_peer(self) -> Run | None:
        return max(self.peers, key=lambda run: run.value, default=None)


def is_below(first: float, second: float) -> bool:
    return first < second - TOLERANCE * abs(second)
