"""What the whole-process benchmarks share: corpora, commands, and the timing of a process."""
import os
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


def run(command: Command) -> Cost:
    """The wall time and peak memory of one process, which must succeed."""
    errors = (WORK / "errors.txt").open("w+")
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=WORK, stdout=subprocess.DEVNULL, stderr=errors)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    errors.close()
    if process.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))}\n{Path(errors.name).read_text()}")
    return Cost(seconds, usage.ru_maxrss / 1024)


def race(commands: Mapping[str, Command], rounds: int) -> dict[str, Cost]:
    """Median costs. The commands take turns, so that a change in the machine's mood hits all."""
    for command in commands.values():
        run(command)  # warms the page cache
    costs = [{name: run(command) for name, command in commands.items()} for _ in range(rounds)]
    return {name: Cost(statistics.median(turn[name].seconds for turn in costs),
                       statistics.median(turn[name].mebibytes for turn in costs))
            for name in commands}


def require_equal(first: Path, second: Path) -> int:
    """Returns the number of findings that both reports hold."""
    findings = first.read_bytes()
    if findings != second.read_bytes():
        sys.exit(f"the findings differ: {first} and {second}")
    return findings.count(b"\n")
