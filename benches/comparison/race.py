"""The comparison of whole solves."""

import json
import sys
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

from . import commands, plot, tables
from .cases import Case
from .isolation import NoResultError, isolated
from .model import InfeasibleError
from .peers import PEERS, UnsuitedError
from .results import Heat, Run, is_below


@dataclass(frozen=True)
class Settings:
    seconds: list[float]
    peers: list[str]
    peer_seconds: float
    threads: int
    seed: int


def compare(cases: Iterable[Case], kcs: Path, settings: Settings, out: Path) -> list[str]:
    """Rewrites the files in `out` after each case, and returns what kcs got wrong."""
    heats, table = [], ""
    for case in cases:
        print(f"running {case.name}", file=sys.stderr)
        ours = [run_kcs(kcs, case, limit, settings) for limit in settings.seconds]
        peers = [run for name in settings.peers if (run := run_peer(name, case, settings))]
        heats.append(Heat(case.name, ours, peers))
        table = tables.race(heats)
        record = {"settings": asdict(settings), "heats": [asdict(heat) for heat in heats]}
        (out / "results.json").write_text(json.dumps(record))
        (out / "results.md").write_text(table, encoding="utf-8")
        (out / "results.svg").write_text(plot.draw(heats), encoding="utf-8")
    print(table)
    return [f"{heat.case}: {fault}" for heat in heats for fault in faults(heat)]


def run_kcs(kcs: Path, case: Case, limit: float, settings: Settings) -> Run:
    """Our clock covers the whole process, reading the file included."""
    flags = ("--time-limit", limit, "--threads", settings.threads, "--seed", settings.seed)
    done = commands.run(kcs, "solve", case.mps, "--json", "--quiet", *flags)
    claim = json.loads(done.output)
    try:
        value = case.model.check({int(name[1:]): n for name, n in claim["selection"].items()})
        is_honest = not is_below(value, claim["value"]) and not is_below(claim["value"], value)
        remark = "" if is_honest else f"claims {claim['value']} for an answer worth {value}"
    except InfeasibleError as error:
        value, remark = 0.0, f"infeasible: {error}"
    return Run("kcs", limit, done.seconds, value, claim["bound"], done.megabytes, remark=remark)


def run_peer(name: str, case: Case, settings: Settings) -> Run | None:
    """None if the peer does not take such a case."""
    limit = settings.peer_seconds
    loading = 20 + case.mps.stat().st_size / 1e6
    try:
        log = isolated(partial(PEERS[name], case, limit, settings.threads), 2 * limit + loading)
        value = case.model.check(log.selection)
    except UnsuitedError:
        return None
    except NoResultError as error:
        return Run(name, limit, limit, remark=str(error))
    except InfeasibleError as error:
        return Run(name, limit, log.seconds, remark=f"infeasible: {error}")
    return Run(name, limit, log.seconds, value, log.bound, trace=log.trace)


def faults(heat: Heat) -> Iterator[str]:
    for run in heat.ours:
        if run.remark:
            yield f"kcs at {run.limit:g} s: {run.remark}"
        if run.bound is not None and is_below(run.bound, heat.best_value()):
            yield f"kcs at {run.limit:g} s: its bound {run.bound} is below {heat.best_value()}"
