#!/usr/bin/env python3
"""Times whole runs of the program, and prints each figure beside what it is compared with."""
import argparse
import shutil
import subprocess
from collections.abc import Callable
from statistics import median

from editing import Editor, watch_edits
from harness import BUILD, WORK, corpus, crosscheck, peer, race, require_equal, run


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


def watching(size: int, rounds: int) -> None:
    cold = race({"cold": crosscheck(corpus(size), WORK / "cold.jsonl")}, rounds)["cold"]
    small, large = (watch_edits(count, 20 * rounds) for count in (size // 100, size))

    print(f"watch, {size:,} requirements, the median of {20 * rounds} edits")
    print(f"  save to diff {large.latency * 1000:6.1f} ms, 1/{cold.seconds / large.latency:.0f} "
          f"of a cold run's {cold.seconds:.2f} s")
    print(f"  re-check     {large.recheck * 1000:6.1f} ms, {large.recheck / small.recheck:.2f} "
          f"times the {small.recheck * 1000:.1f} ms at {size // 100:,}")
    print(f"  memory       {large.last_mebibytes:6.0f} MiB")


def watch_memory(size: int, _rounds: int) -> None:
    watched = watch_edits(size // 100, 10_000)
    print(f"watch, {size // 100:,} requirements: {watched.first_mebibytes:.1f} MiB after 1,000 "
          f"edits, {watched.last_mebibytes:.1f} MiB after 10,000")


def nightly(size: int, rounds: int) -> None:
    editor, state = Editor(size), WORK / "state"
    shutil.rmtree(state, ignore_errors=True)
    with_state = crosscheck(editor.folder, WORK / "diff.jsonl", "--state", state, "--diff")
    first = run(with_state)

    cold, warm = [], []
    for _ in range(rounds):
        for _ in range(10):
            editor.save()
        warm.append(run(with_state).seconds)
        cold.append(run(crosscheck(editor.folder, WORK / "cold.jsonl")).seconds)
    run(crosscheck(editor.folder, WORK / "warm.jsonl", "--state", state))
    require_equal(WORK / "cold.jsonl", WORK / "warm.jsonl")

    mebibytes = sum(file.stat().st_size for file in state.iterdir()) / 2**20
    print(f"--state --diff, {size:,} requirements, after edits in ten files")
    print(f"  {median(warm):.2f} s, 1/{median(cold) / median(warm):.1f} of a cold run's "
          f"{median(cold):.2f} s")
    print(f"  the first run took {first.seconds:.1f} s, and the state takes {mebibytes:.0f} MiB")


def phases(size: int, _rounds: int) -> None:
    subprocess.run([BUILD / "crosscheck_bench", corpus(size // 10)], check=True)


MEASURES: dict[str, Callable[[int, int], None]] = {
    "peer": against_peer, "watch": watching, "watch-memory": watch_memory, "state": nightly,
    "phases": phases}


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
