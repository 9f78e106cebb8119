"""The comparison of natural relaxations: ours against HiGHS's first-order solver, hipdlp."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from . import commands, tables
from .cases import Case
from .isolation import NoResultError, isolated
from .peers import UnsuitedError, load_highs

MOST_DISAGREEMENT = 100
"""In gaps. hipdlp's tolerance is on residuals, so its value is proven neither way."""


@dataclass(frozen=True)
class Settings:
    gap: float
    threads: int
    repeats: int
    peer_seconds: float


@dataclass(frozen=True)
class Timing:
    read_seconds: float
    seconds: float
    value: float
    bound: float


@dataclass(frozen=True)
class Row:
    case: str
    alone: Timing
    """Ours on one thread."""
    ours: Timing
    peer: Timing

    def ratios(self) -> tuple[float, float, float]:
        return (
            self.alone.seconds / self.ours.seconds,
            self.peer.seconds / self.ours.seconds,
            self.peer.read_seconds / self.ours.read_seconds,
        )

    def disagreement(self) -> float:
        """How far the peer's value lies outside what we proved, as a share of the bound."""
        outside = max(self.peer.value - self.ours.bound, self.ours.value - self.peer.value, 0)
        return outside / (self.ours.bound or 1)


def compare(cases: Iterable[Case], relax: Path, settings: Settings, out: Path) -> list[str]:
    """Rewrites the table in `out` after each case, and returns what went wrong."""
    rows, faults, text = [], [], ""
    for case in cases:
        print(f"running {case.name}", file=sys.stderr)
        alone, ours = (
            median(partial(run_ours, relax, case, settings.gap, threads), settings.repeats)
            for threads in (1, settings.threads)
        )
        try:
            task = partial(
                isolated, partial(hipdlp, case, settings), 2 * settings.peer_seconds + 60
            )
            rows.append(row := Row(case.name, alone, ours, median(task, settings.repeats)))
        except (NoResultError, UnsuitedError) as error:
            faults.append(f"{case.name}: hipdlp: {error}")
            continue
        if ours.bound - ours.value > settings.gap * ours.bound:
            faults.append(f"{case.name}: kcs did not reach the gap")
        if row.disagreement() > MOST_DISAGREEMENT * settings.gap:
            faults.append(f"{case.name}: hipdlp's value is {row.disagreement():.1e} away")
        (out / "lp.md").write_text(text := table(rows, settings.threads), encoding="utf-8")
    print(text)
    return faults


def median(measure: Callable[[], Timing], repeats: int) -> Timing:
    return sorted((measure() for _ in range(repeats)), key=lambda t: t.seconds)[repeats // 2]


def run_ours(relax: Path, case: Case, gap: float, threads: int) -> Timing:
    return Timing(**json.loads(commands.run(relax, case.mps, gap, threads).output))


def hipdlp(case: Case, settings: Settings) -> Timing:
    import highspy  # Before the clock starts.

    started = time.monotonic()
    solver = load_highs(
        case,
        solve_relaxation=True,
        solver="hipdlp",
        kkt_tolerance=settings.gap,
        threads=settings.threads,
        time_limit=float(settings.peer_seconds),
    )
    loaded = time.monotonic()
    solver.run()
    seconds = time.monotonic() - loaded
    if solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        raise NoResultError(f"no solution in {settings.peer_seconds:g} s")
    value = solver.getInfo().objective_function_value
    return Timing(loaded - started, seconds, value, value)


def table(rows: Sequence[Row], threads: int) -> str:
    header = ["case", "kcs, 1 thread", f"kcs, {threads} threads", "hipdlp", "its value is off by"]
    header += ["gain from threads", "gain over hipdlp", "gain in reading"]
    lines = [
        [
            row.case,
            *(f"{timing.seconds:.3f} s" for timing in (row.alone, row.ours, row.peer)),
            f"{row.disagreement():.0e}" if row.disagreement() else "0",
            *(f"{ratio:.2f}" for ratio in row.ratios()),
        ]
        for row in rows
    ]
    means = (geometric_mean(column) for column in zip(*(row.ratios() for row in rows), strict=True))
    lines.append(["geometric mean", "", "", "", "", *(f"{mean:.2f}" for mean in means)])
    return tables.markdown(header, lines)
