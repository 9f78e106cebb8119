#!/usr/bin/env python3
"""Run kcs and its peers side by side, re-check every answer, and write a table and a plot.

examples:
  benches/compare.py
  benches/compare.py auction:1e5 plan.mps --seconds 1,10 --peer-seconds 60 --peers highs,scip
  benches/compare.py --lp all:1e5
"""

import argparse
import math
import sys
from pathlib import Path

from comparison import cases, commands, lp, race
from comparison.peers import PEERS


def positive(text: str) -> float:
    if not 0 < (number := float(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return number


def count(text: str) -> int:
    return math.ceil(positive(text))


def limits(text: str) -> list[float]:
    return sorted({positive(part) for part in text.split(",")})


def peer_names(text: str) -> list[str]:
    names = [name for name in dict.fromkeys(text.split(",")) if name]
    if unknown := [name for name in names if name not in PEERS]:
        raise argparse.ArgumentTypeError(f"{unknown[0]} is none of {', '.join(PEERS)}")
    return names


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    families = ", ".join(cases.FAMILIES)
    add(
        "cases",
        nargs="*",
        default=["all:1e4"],
        metavar="CASE",
        help=f"a model file, or FAMILY:ITEMS with a family of {families} or all (all:1e4)",
    )
    add("--seconds", type=limits, default="0.1,1,10", help="our limits, a run for each (0.1,1,10)")
    add("--peer-seconds", type=positive, help="the peers' limit (our longest)")
    add("--peers", type=peer_names, default=",".join(PEERS), help="which peers (%(default)s)")
    add("--threads", type=count, default=2, help="for every solver that can use them (2)")
    add("--seed", type=int, default=1, help="of the workloads and of kcs (1)")
    add("--lp", action="store_true", help="time the natural relaxation against HiGHS's hipdlp")
    add("--gap", type=positive, default=1e-4, help="with --lp: our gap and its tolerance (1e-4)")
    add("--repeats", type=count, default=3, help="with --lp: runs to take the median of (3)")
    add("--binaries", type=Path, help="a folder with kcs and relax (built with cargo otherwise)")
    add("--out", type=Path, default=commands.ROOT / "target/compare", help="(target/compare)")
    return parser.parse_args()


def main() -> int:
    args = parse_arguments()
    try:
        wanted = cases.parse(args.cases, args.seed)
        args.out.mkdir(parents=True, exist_ok=True)
        binaries = (args.binaries or commands.build(args.lp)).resolve()
        loaded = cases.load_each(wanted, binaries / "kcs")
        if args.lp:
            timing = lp.Settings(args.gap, args.threads, args.repeats, args.peer_seconds or 600)
            faults = lp.compare(loaded, binaries / "relax", timing, args.out)
        else:
            peer_seconds = args.peer_seconds or args.seconds[-1]
            rules = race.Settings(args.seconds, args.peers, peer_seconds, args.threads, args.seed)
            faults = race.compare(loaded, binaries / "kcs", rules, args.out)
    except (commands.CommandError, OSError) as error:
        faults = [str(error)]
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
