"""Markdown tables."""

import re
from collections.abc import Iterable, Iterator, Sequence

from .results import Heat, Run, is_below


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The first column is text and the others are numbers."""
    cells = [[escape(cell) for cell in row] for row in (header, *rows)]
    first, *others = (max(3, *map(len, column)) for column in zip(*cells, strict=True))
    cells.insert(1, ["-" * first, *("-" * (width - 1) + ":" for width in others)])
    padded = ([row[0].ljust(first), *map(str.rjust, row[1:], others)] for row in cells)
    return "".join(f"| {' | '.join(row)} |\n" for row in padded)


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def escape(text: str) -> str:
    return re.sub(r"([\\|`*_<>\[\]&])", r"\\\1", printable(text))


def race(heats: Sequence[Heat]) -> str:
    """The values, how ours stand against the best peer's, the gaps, and our time and memory."""
    runs = [{label(run): run for run in heat.ours + heat.peers} for heat in heats]
    ours = [label(run) for run in heats[0].ours]
    solvers = list(dict.fromkeys(name for by_label in runs for name in by_label))
    values, gaps, costs = [], [], []
    for heat, by_label in zip(heats, runs, strict=True):
        found = [by_label.get(name) for name in solvers]
        values.append([heat.case, *(f"{run.value:.10g}" if run else "" for run in found)])
        gaps.append([heat.case, *(gap(run) if run else "" for run in found)])
        costs.append([heat.case, *map(cost, heat.ours)])
    sections = {
        "Value": markdown(["case", *solvers], values) + "".join(remarks(heats)),
        "Our value over the best peer's": standings(heats, ours),
        "Gap to each solver's own bound": markdown(["case", *solvers], gaps),
        "Our wall time and peak memory": markdown(["case", *ours], costs),
    }
    return "\n".join(f"### {title}\n\n{body}" for title, body in sections.items() if body)


def standings(heats: Sequence[Heat], ours: Sequence[str]) -> str:
    contests = [(heat, peer) for heat in heats if (peer := heat.best_peer())]
    rows = [
        [heat.case, peer.solver if peer.value else "none", *(ratio(r, peer) for r in heat.ours)]
        for heat, peer in contests
    ]
    totals = ["ahead / level / behind", ""]
    for index in range(len(ours)):
        pairs = [(heat.ours[index].value, peer.value) for heat, peer in contests]
        ahead = sum(is_below(theirs, value) for value, theirs in pairs)
        behind = sum(is_below(value, theirs) for value, theirs in pairs)
        totals.append(f"{ahead} / {len(pairs) - ahead - behind} / {behind}")
    return markdown(["case", "best peer", *ours], [*rows, totals]) if rows else ""


def remarks(heats: Sequence[Heat]) -> Iterator[str]:
    for heat in heats:
        for run in heat.ours + heat.peers:
            if run.remark:
                yield f"\n{escape(heat.case)}, {label(run)}: {escape(run.remark)}.\n"


def label(run: Run) -> str:
    return f"{run.solver} {run.limit:g} s"


def ratio(run: Run, peer: Run) -> str:
    return f"{run.value / peer.value:.4f}" if peer.value else ""


def gap(run: Run) -> str:
    return "no bound" if run.gap() is None else f"{run.gap():.2%}"


def cost(run: Run) -> str:
    return f"{run.seconds:.2f} s" + (f", {run.megabytes:.0f} MB" if run.megabytes else "")
