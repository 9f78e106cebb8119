"""The options of every solve, and the one call into the solver."""

from collections.abc import Callable
from typing import NamedTuple, TypedDict

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, count, vector
from ._precision import Precision
from ._progress import Bar, Listener, Progress
from ._result import Result


class Options(TypedDict, total=False):
    """The keyword options that every solving function takes.

    With no limit a solve ends by itself, and repeats exactly for one seed and number of threads.
    Ctrl-C ends it early, with its best answer and the status `cancelled`.

    Attributes:
        time_limit: Seconds to run for, unless the answer is proven first.
        work_limit: Counted work to run for, which repeats exactly. A second is about 3e8.
        prove: Whether to run until the answer is proven, which may take for ever. Limits that are
            set, and the gap, still end it.
        gap: Stop once the gap is this small; 0.01 is one per cent.
        threads: How many to use. The default is one for each core.
        seed: The seed of every random choice.
        start: Feasible copies of each item, which the answer will be no worse than.
        progress: Whether to show a progress bar on standard error.
        callback: Called on your thread with each `Progress`. A true result stops the solve.
    """

    time_limit: float | None
    work_limit: float | None
    prove: bool
    gap: float | None
    threads: int | None
    seed: int | None
    start: ArrayLike | None
    progress: bool
    callback: Callable[[Progress], object] | None


class Settings(NamedTuple):
    """The options as the native half reads them."""

    time_limit: float | None
    work_limit: int | None
    prove: bool
    gap: float
    threads: int
    seed: int
    start: Array | None
    listener: Listener | None
    wants_selections: bool


def run(model: _native.Model, objective: object, options: Options, precision: Precision) -> Result:
    """Solves a model, for its own objective if no other is given.

    `precision` is what the model was made with.
    """
    for name in options.keys() - Options.__optional_keys__:
        raise TypeError(f"there is no option {name!r}; see kcs.Options")
    time_limit, work_limit = options.get("time_limit"), options.get("work_limit")
    start, callback = options.get("start"), options.get("callback")
    if start is not None:
        start = vector(start, "the copies of the start", model.counts()[1], are_counts=True)
    bar = Bar(time_limit) if options.get("progress") else None
    settings = Settings(
        time_limit=time_limit,
        work_limit=None if work_limit is None else count(int(min(work_limit, 1e19)), "work_limit"),
        prove=bool(options.get("prove")),
        gap=options.get("gap") or 0.0,
        threads=count(options.get("threads") or 0, "threads"),
        seed=count(options.get("seed") or 0, "seed"),
        start=start,
        listener=Listener(callback, bar) if callback or bar else None,
        wants_selections=callback is not None,
    )
    found = _native.solve(model, objective, settings)
    if found["status"] == "infeasible":
        left = None if time_limit is None else max(time_limit - found["seconds"], 0)
        if needed := _native.near_miss(model, settings._replace(time_limit=left, start=None)):
            found["hint"] = precision.hint(*needed)
    result = Result(**found)
    if bar:
        last = Progress(result.status, result.seconds, result.value, result.bound, None)
        bar.draw(last, is_last=True)
    return result
