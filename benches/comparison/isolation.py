"""Running a peer in a process of its own.

HiGHS and OR-Tools cannot be loaded side by side, and a peer may crash or ignore its limit.
"""

import multiprocessing
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import TypeVar

from .commands import CommandError

Result = TypeVar("Result")


class NoResultError(Exception):
    """A peer crashed or overran."""


def isolated(task: Callable[[], Result], patience: float) -> Result:
    """Returns what `task` returns, and raises what it raises."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_serve, args=(task, sender))
    child.start()
    sender.close()
    try:
        if not receiver.poll(patience):
            raise NoResultError(f"stopped after {patience:.0f} s")
        outcome: Result | Exception = receiver.recv()
    except EOFError:
        raise NoResultError("crashed") from None
    finally:
        child.kill()
        child.join()
    if isinstance(outcome, ImportError):
        raise CommandError(f"{outcome}; run: pip install -r benches/requirements.txt")
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _serve(task: Callable[[], object], sender: Connection) -> None:
    try:
        sender.send(task())
    except Exception as error:
        sender.send(error)
