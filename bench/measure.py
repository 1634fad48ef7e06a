#!/usr/bin/env python3
"""Times whole runs of the program, and prints each figure beside what it is compared with."""
import argparse
import subprocess
from collections.abc import Callable

from harness import BUILD, WORK, corpus, crosscheck, peer, race, require_equal


def against_peer(size: int, rounds: int) -> None:
    ours, theirs = WORK / "ours.jsonl", WORK / "peer.jsonl"
    costs = race({"Crosscheck": crosscheck(corpus(size), ours),
                  "DuckDB": peer(corpus(size), theirs)}, rounds)

    print(f"{size:,} requirements, {require_equal(ours, theirs):,} equal findings")
    for name, cost in costs.items():
        print(f"  {name:<12}{cost.seconds:7.2f} s {cost.mebibytes:6.0f} MiB")
    us, them = costs.values()
    print(f"  {them.seconds / us.seconds:.2f} times DuckDB's speed, "
          f"in {us.mebibytes / them.mebibytes:.2f} of its memory")


def phases(size: int, _rounds: int) -> None:
    subprocess.run([BUILD / "crosscheck_bench", corpus(size // 10)], check=True)


MEASURES: dict[str, Callable[[int, int], None]] = {"peer": against_peer, "phases": phases}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("measures", nargs="*", metavar="MEASURE", default=["peer"],
                        help=f"any of {', '.join(MEASURES)}, or all (default: peer)")
    parser.add_argument("--size", type=int, default=1_000_000, help="requirements")
    parser.add_argument("--rounds", type=int, default=5, help="runs to take the median of")
    arguments = parser.parse_args()

    names = list(MEASURES) if arguments.measures == ["all"] else arguments.measures
    if unknown := [name for name in names if name not in MEASURES]:
        parser.error(f"unknown measure {unknown[0]}")
    WORK.mkdir(parents=True, exist_ok=True)
    for name in names:
        MEASURES[name](arguments.size, arguments.rounds)


if __name__ == "__main__":
    main()
