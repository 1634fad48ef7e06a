"""What the whole-process benchmarks share: corpora, commands, and the timing of a process."""
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent
BUILD = BENCH.parent / "build"
WORK = BUILD / "bench-work"
PROGRAM = BUILD / "crosscheck"
MODEL = BENCH / "corpus/model.txt"
RULES = BENCH / "corpus/rules.txt"
OURS, THEIRS = WORK / "ours.jsonl", WORK / "theirs.jsonl"

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float


def corpus(size: int) -> Path:
    """The generated corpus of that many requirements; it is kept for later runs."""
    folder = WORK / f"corpus-{size}"
    if not folder.exists():
        print(f"Generating {size:,} requirements", file=sys.stderr)
        unfinished = folder.with_suffix(".part")
        shutil.rmtree(unfinished, ignore_errors=True)
        subprocess.run([sys.executable, BENCH / "corpus/make_corpus.py", unfinished, str(size)],
                       check=True)
        unfinished.rename(folder)
    return folder


def crosscheck(data: Path, output: Path, *more: str | Path, rules: Path = RULES,
               model: Path = MODEL) -> Command:
    return [PROGRAM, "run", "--model", model, "--rules", rules, "--data", data,
            "--format", "jsonl", "-o", output, *more]


def peer(data: Path, output: Path, script: str = "duckdb_peer.sql") -> Command:
    """DuckDB on the same rules, installed on first use."""
    if not (WORK / "node_modules/@duckdb/node-api").exists():
        WORK.mkdir(parents=True, exist_ok=True)
        shutil.copy(BENCH / "peer/package.json", WORK)
        subprocess.run(["npm", "install", "--no-audit", "--no-fund", "--silent"], cwd=WORK,
                       check=True)
    return ["node", BENCH / "peer/duckdb_peer.mjs", data, output, script]


def run(command: Command) -> float:
    """The wall time in seconds of one process, which must succeed."""
    start = time.perf_counter()
    finished = subprocess.run(command, cwd=WORK, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                              text=True)
    seconds = time.perf_counter() - start
    if finished.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))}\n{finished.stderr}")
    return seconds


def peak_mebibytes(command: Command) -> float:
    """A child's peak starts at its parent's, so the parent must be as small as GNU time is."""
    run(["time", "--format", "%M", "--output", WORK / "peak.txt", *command])
    return int((WORK / "peak.txt").read_text()) / 1024


def race(commands: Mapping[str, Command], rounds: int) -> dict[str, Cost]:
    """Median times. The commands take turns, so that a change in the machine's mood hits all."""
    peaks = {name: peak_mebibytes(command) for name, command in commands.items()}  # and warms up
    turns = [{name: run(command) for name, command in commands.items()} for _ in range(rounds)]
    return {name: Cost(statistics.median(turn[name] for turn in turns), peaks[name])
            for name in commands}


def require_equal(first: Path, second: Path) -> int:
    """Returns the number of findings that both reports hold."""
    findings = first.read_bytes()
    if findings != second.read_bytes():
        sys.exit(f"the findings differ: {first} and {second}")
    return findings.count(b"\n")


def show_against_peer(title: str, costs: dict[str, Cost]) -> None:
    print(f"{title}, {require_equal(OURS, THEIRS):,} equal findings")
    for name, cost in costs.items():
        print(f"  {name:<12}{cost.seconds:7.3f} s {cost.mebibytes:6.0f} MiB")
    us, them = costs.values()
    print(f"  {them.seconds / us.seconds:.2f} times DuckDB's speed, "
          f"in {us.mebibytes / them.mebibytes:.2f} of its memory")
