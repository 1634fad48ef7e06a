#!/usr/bin/env python3
"""Times whole runs of the program, and prints each figure beside what it is compared with."""
import argparse
import json
import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from statistics import median

from conditions import conditions, facts
from editing import Editor, watch_edits
from exports import csv_against_peer, csv_nightly, csv_watch, other_formats, unread_text
from harness import (BENCH, BUILD, OURS, PROGRAM, RULES, THEIRS, WORK, Command, Cost, corpus,
                     crosscheck, peer, race, require_equal, run, show_against_peer)
from plot import plot
from sentences import ring, varied
from signals import signals
from variations import bounds, one_file_each, renamed_copies
from waived import waived


def race_peer(size: int, rounds: int) -> dict[str, Cost]:
    costs = race({"Crosscheck": crosscheck(corpus(size), OURS),
                  "DuckDB": peer(corpus(size), THEIRS)}, rounds)
    show_against_peer(f"{size:,} requirements", costs)
    return costs


def against_peer(size: int, rounds: int) -> None:
    race_peer(size, rounds)


def by_size(size: int, rounds: int) -> None:
    costs = {count: race_peer(count, rounds) for count in (size // 10**n for n in range(4, -1, -1))}
    picture = WORK / "scaling.svg"
    picture.write_text(plot({name: {count: each[name].seconds for count, each in costs.items()}
                             for name in costs[size]}))
    print(f"  drawn in {picture.relative_to(BENCH.parent)}")


def tenfold(size: int, _rounds: int) -> None:
    """One run, after one that measures its memory and brings the files into the page cache."""
    cost = race({"Crosscheck": crosscheck(corpus(10 * size), OURS)}, 1)["Crosscheck"]
    with OURS.open("rb") as findings:
        print(f"{10 * size:,} requirements, {sum(1 for _ in findings):,} findings: "
              f"{cost.seconds:.1f} s, {cost.mebibytes:,.0f} MiB")


def show_ratio(title: str, commands: dict[str, Command], rounds: int) -> None:
    (name, cost), (other_name, other) = race(commands, rounds).items()
    print(f"{title}: {name} {cost.seconds:.4f} s, {other_name} {other.seconds:.4f} s; "
          f"{cost.seconds / other.seconds:.2f} times the time, "
          f"{cost.mebibytes / other.mebibytes:.2f} times the memory")


def scaling(size: int, rounds: int) -> None:
    show_ratio("size", {f"{count:,}": crosscheck(corpus(count), OURS)
                        for count in (size, size // 10)}, rounds)


def threads(size: int, rounds: int) -> None:
    show_ratio("threads", {"one": crosscheck(corpus(size), OURS, "--threads", "1"),
                           "two": crosscheck(corpus(size), THEIRS, "--threads", "2")}, rounds)
    require_equal(OURS, THEIRS)


def start_up(_size: int, rounds: int) -> None:
    show_ratio("start-up", {"100 requirements": crosscheck(corpus(100), OURS),
                            "--version": [PROGRAM, "--version"]}, 20 * rounds)


def sweep(size: int, rounds: int) -> None:
    data = bounds(size // 20)
    show_against_peer(f"a rule that nothing prunes, {size // 20:,} requirements", race(
        {"Crosscheck": crosscheck(data, OURS, rules=BENCH / "corpus/sweep.txt"),
         "DuckDB": peer(data, THEIRS, "sweep.sql")}, rounds))


def shards(size: int, rounds: int) -> None:
    """The shards run in turn, so the slowest tells how long as many machines would take."""
    count, data, rules = 4, bounds(size // 20), BENCH / "corpus/sweep.txt"
    files = [WORK / f"{index + 1}.shard" for index in range(count)]
    commands = {"whole": crosscheck(data, OURS, rules=rules)}
    for index, file in enumerate(files):
        commands[file.name] = crosscheck(data, file, "--shard", f"{index + 1}/{count}", rules=rules)
    commands["merge"] = [PROGRAM, "merge", *files, "--format", "jsonl", "-o", THEIRS]
    whole, *parts, merge = (cost.seconds for cost in race(commands, rounds).values())
    require_equal(OURS, THEIRS)
    print(f"{count} shards of a sweep, {size // 20:,} requirements: {min(parts) / whole:.2f} to "
          f"{max(parts) / whole:.2f} of one run's {whole:.2f} s; the merge {merge / whole:.2f}")


def public_set(size: int, rounds: int) -> None:
    if not os.environ.get("R4DL_CASES"):
        print("public set: skipped; set R4DL_CASES to the folder of R4DL's requirement sets")
        return
    real = Path(os.environ["R4DL_CASES"]).resolve()
    show_ratio("copies of UAV", {
        f"{106 * copies:,}": crosscheck(renamed_copies(real / "UAV/data", copies), OURS,
                                        "--thesaurus", real / "thesaurus",
                                        model=real / "basic/model.r4dl",
                                        rules=real / "basic/rule.r4dl")
        for copies in (size // 500, size // 5000)}, rounds)


def wording(size: int, rounds: int) -> None:
    """Compares the time of checking alone, which loading would drown."""
    def seconds(rules: Path, output: Path) -> float:
        run(crosscheck(corpus(size // 10), output, "--stats", WORK / "stats.json", rules=rules))
        return float(json.loads((WORK / "stats.json").read_text())["seconds"]["check"])

    print(f"reworded rules, {size // 10:,} requirements: time of checking against the original's")
    reworded = one_file_each(BENCH / "corpus/reworded.txt")
    for name, original in one_file_each(RULES).items():
        turns = [(seconds(reworded[name], OURS), seconds(original, THEIRS)) for _ in range(rounds)]
        require_equal(OURS, THEIRS)
        print(f"  {name:<22}{median(a for a, _ in turns) / median(b for _, b in turns):5.2f}")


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
        warm.append(run(with_state))
        cold.append(run(crosscheck(editor.folder, WORK / "cold.jsonl")))
    run(crosscheck(editor.folder, WORK / "warm.jsonl", "--state", state))
    require_equal(WORK / "cold.jsonl", WORK / "warm.jsonl")

    mebibytes = sum(file.stat().st_size for file in state.iterdir()) / 2**20
    print(f"--state --diff, {size:,} requirements, after edits in ten files")
    print(f"  {median(warm):.2f} s, 1/{median(cold) / median(warm):.1f} of a cold run's "
          f"{median(cold):.2f} s")
    print(f"  the first run took {first:.1f} s, and the state takes {mebibytes:.0f} MiB")


def in_project(folder: Path, output: Path, *more: str) -> Command:
    return [PROGRAM, "run", folder, "--fail-on", "never", "--format", "jsonl", "-o", output, *more]


def starter_rules(size: int, rounds: int) -> None:
    """--naive would take days, so it runs on a sample, and its time is scaled by the pairs."""
    count, sample = size // 10, 300
    costs = race({"planned": in_project(varied(count), WORK / "all.jsonl"),
                  "sample": in_project(varied(sample), OURS),
                  "naive": in_project(varied(sample), THEIRS, "--naive")}, rounds)
    require_equal(OURS, THEIRS)

    planned = costs["planned"]
    scaled = (costs["naive"].seconds - costs["sample"].seconds) * (count / sample) ** 2
    findings = (WORK / "all.jsonl").read_bytes().count(b"\n")
    print(f"starter rules, {count:,} sentences, {findings:,} findings: "
          f"{planned.seconds:.2f} s, {planned.mebibytes:.0f} MiB")
    print(f"  --naive took {costs['naive'].seconds:.2f} s for {sample}; SCALED to {count:,} "
          f"that is {scaled:,.0f} s, {scaled / planned.seconds:,.0f} times as long")


def link_ring(size: int, rounds: int) -> None:
    show_ratio("link ring", {f"{count:,}": in_project(ring(count), OURS, "--only", "link_cycle")
                             for count in (size // 5, size // 50)}, rounds)


def matching(size: int, rounds: int) -> None:
    show_ratio(f"match, {size:,} facts", {
        f"{count:,} conditions": [PROGRAM, "match", conditions(count), facts(size, count)]
        for count in (10_000, 100)}, rounds)


def machine(size: int, rounds: int) -> None:
    show_ratio("machine, XML elements", {
        f"{count:,}": [PROGRAM, "run", "--rules", signals(count), "--format", "jsonl", "-o", OURS,
                       "--fail-on", "never"]
        for count in (size // 10, size // 100)}, rounds)


def phases(size: int, _rounds: int) -> None:
    subprocess.run([BUILD / "crosscheck_bench", corpus(size // 10)], check=True)


MEASURES: dict[str, Callable[[int, int], None]] = {
    "csv": csv_against_peer, "formats": other_formats, "csv-watch": csv_watch,
    "csv-state": csv_nightly, "unread-text": unread_text, "tenfold": tenfold,
    "peer": against_peer, "by-size": by_size, "scaling": scaling, "threads": threads,
    "start-up": start_up, "sweep": sweep, "public-set": public_set, "wording": wording,
    "watch": watching, "watch-memory": watch_memory, "state": nightly, "waived": waived,
    "starter": starter_rules, "ring": link_ring, "match": matching, "machine": machine,
    "shards": shards, "phases": phases}

GROUPS = {"exports": ["csv", "formats", "csv-watch", "csv-state", "unread-text"],
          "all": list(MEASURES)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("measures", nargs="*", metavar="MEASURE", default=["exports", "peer"],
                        help=f"any of {', '.join([*MEASURES, *GROUPS])} (default: exports peer)")
    parser.add_argument("--size", type=int, default=1_000_000, help="requirements")
    parser.add_argument("--rounds", type=int, default=5, help="runs to take the median of")
    arguments = parser.parse_args()

    names = [name for given in arguments.measures for name in GROUPS.get(given, [given])]
    if unknown := [name for name in names if name not in MEASURES]:
        parser.error(f"unknown measure {unknown[0]}")
    WORK.mkdir(parents=True, exist_ok=True)
    for name in names:
        MEASURES[name](arguments.size, arguments.rounds)


if __name__ == "__main__":
    main()
