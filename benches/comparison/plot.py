"""Value against time as SVG, with a panel for each case."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

from .results import Heat, Run
from .tables import printable

COLOURS = {
    "kcs": "#111111",
    "highs": "#0072b2",
    "cpsat": "#d55e00",
    "scip": "#009e73",
    "chils": "#cc79a7",
}
"""The peers' are from Okabe and Ito's palette, which colour-blind readers can tell apart."""

PANELS_ACROSS = 3
WIDTH, HEIGHT = 250, 160
"""Of a panel's plotting area."""
LEFT, RIGHT, TOP, BOTTOM = 58, 16, 32, 28
HEADER = 52
DEPTHS = (0.002, 0.004, 0.01, 0.02, 0.04, 0.1, 0.2, 0.4, 1.0)
"""How far below the best value a panel may reach."""


@dataclass(frozen=True)
class Axes:
    first: float
    last: float
    """The times at the two ends."""
    best: float
    depth: float

    def x(self, seconds: float) -> float:
        seconds = min(max(seconds, self.first), self.last)
        return round(WIDTH * math.log(seconds / self.first) / math.log(self.last / self.first), 1)

    def y(self, value: float) -> float:
        """What lies below the panel is drawn on its lower edge."""
        return round(HEIGHT * min(max((1 - value / self.best) / self.depth, 0), 1), 1)


def draw(heats: Sequence[Heat]) -> str:
    runs = [run for heat in heats for run in heat.ours + heat.peers]
    first = 10 ** math.floor(math.log10(min(run.limit for run in runs) / 2))
    last = 1.2 * max(max(run.limit, run.seconds) for run in runs)
    across, down = LEFT + WIDTH + RIGHT, TOP + HEIGHT + BOTTOM
    width = across * max(2, min(len(heats), PANELS_ACROSS))
    height = HEADER + down * math.ceil(len(heats) / PANELS_ACROSS)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11" fill="#444">',
        '<rect width="100%" height="100%" fill="white"/>',
        *header(list(dict.fromkeys(run.solver for run in runs))),
    ]
    for index, heat in enumerate(heats):
        row, column = divmod(index, PANELS_ACROSS)
        axes = Axes(first, last, heat.best_value() or 1, depth(heat))
        parts.append(
            f'<g transform="translate({column * across + LEFT} {row * down + HEADER + TOP})">'
        )
        parts += [*grid(heat.case, axes), *(peer(run, axes) for run in heat.peers)]
        parts += [ours(heat.ours, axes), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def depth(heat: Heat) -> float:
    """Deep enough for the best peer and for every other end that is within a fifth of the best."""
    ends = [1 - run.value / heat.best_value() for run in heat.ours + heat.peers if run.value > 0]
    shown = [end for end in ends if end < 0.2]
    if (rival := heat.best_peer()) and rival.value > 0:
        shown.append(1 - rival.value / heat.best_value())
    return next((depth for depth in DEPTHS if depth > 1.1 * max(shown, default=0)), 1.0)


def header(solvers: Sequence[str]) -> Iterator[str]:
    yield '<text x="12" y="20" font-size="13">Value as a share of the best found, against time.'
    yield "Lower values lie on the bottom edge.</text>"
    for index, solver in enumerate(solvers):
        x = 12 + 80 * index
        yield f'<path d="M{x} 39h20" stroke="{COLOURS[solver]}" stroke-width="3"/>'
        yield f'<text x="{x + 26}" y="43" font-size="12">{solver}</text>'


def grid(title: str, axes: Axes) -> Iterator[str]:
    yield f'<text y="-11" font-size="12" font-weight="bold">{escape(printable(title))}</text>'
    for quarter in range(5):
        y, share = HEIGHT * quarter / 4, 100 - 25 * quarter * axes.depth
        yield f'<path d="M0 {y}h{WIDTH}" stroke="#e4e4e4"/>'
        yield f'<text x="-7" y="{y + 4}" text-anchor="end">{share:g}%</text>'
    for power in range(round(math.log10(axes.first)), math.floor(math.log10(axes.last)) + 1):
        x = axes.x(10**power)
        yield f'<path d="M{x} 0v{HEIGHT}" stroke="#e4e4e4"/>'
        yield f'<text x="{x}" y="{HEIGHT + 17}" text-anchor="middle">{10**power:g} s</text>'


def peer(run: Run, axes: Axes) -> str:
    """A staircase through the values that it reported, to the one that was checked."""
    points = [(axes.x(t), axes.y(value)) for t, value in [*run.trace, (run.seconds, run.value)]]
    steps = "".join(f"H{x}V{y}" for x, y in points[1:])
    return line(f"M{points[0][0]} {points[0][1]}{steps}", points[-1:], COLOURS[run.solver])


def ours(runs: Sequence[Run], axes: Axes) -> str:
    """A dot for each run."""
    points = [(axes.x(run.seconds), axes.y(run.value)) for run in runs]
    return line("M" + "L".join(f"{x} {y}" for x, y in points), points, COLOURS["kcs"])


def line(path: str, dots: Sequence[tuple[float, float]], colour: str) -> str:
    circles = "".join(f'<circle cx="{x}" cy="{y}" r="3" fill="{colour}"/>' for x, y in dots)
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.6"/>{circles}'
