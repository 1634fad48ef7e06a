"""The measures on one large export of plain sentences, under the rules of export/rules.txt."""
import csv
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from editing import next_pass
from harness import (BENCH, OURS, PROGRAM, THEIRS, WORK, Command, peer, race, require_equal, run,
                     show_against_peer)

RULES = BENCH / "export/rules.txt"

# What Python takes merely to parse each format. It builds no records, and checks nothing.
PARSERS = {
    "json": ("json.load", "import json, sys; json.load(open(sys.argv[1], 'rb'))"),
    "reqif": ("Expat", "import pyexpat, sys\n"
                       "pyexpat.ParserCreate().ParseFile(open(sys.argv[1], 'rb'))"),
    "xlsx": ("Expat", "import pyexpat, sys, zipfile\n"
                      "archive = zipfile.ZipFile(sys.argv[1])\n"
                      "for name in archive.namelist():\n"
                      "    pyexpat.ParserCreate().ParseFile(archive.open(name))")}


def export(size: int, ending: str) -> Path:
    """The generated file of that many requirements; it is kept for later runs."""
    path = WORK / f"export-{size}.{ending}"
    if not path.exists():
        print(f"Generating {path.name}", file=sys.stderr)
        unfinished = path.with_stem("unfinished")
        subprocess.run([sys.executable, BENCH / "export/make_export.py", unfinished, str(size)],
                       check=True)
        unfinished.rename(path)
    return path


def checking(data: Path, output: Path, *more: str | Path, rules: Path = RULES) -> Command:
    return [PROGRAM, "run", "--rules", rules, "--data", data, "--format", "jsonl", "-o", output,
            *more]


def csv_against_peer(size: int, rounds: int) -> None:
    data = export(size, "csv")
    starting = 'rm -rf project && mkdir project && cd project && exec "$0" init "$1"'
    costs = race({"Crosscheck": checking(data, OURS), "DuckDB": peer(data, THEIRS, "export.sql"),
                  "init": ["sh", "-c", starting, PROGRAM, data]}, rounds)
    init = costs.pop("init")
    show_against_peer(f"one CSV of {size:,} rows", costs)
    print(f"  init takes {init.seconds:.3f} s, "
          f"{init.seconds / costs['Crosscheck'].seconds:.2f} of that run's time")


def other_formats(size: int, rounds: int) -> None:
    count = size // 5
    run(peer(export(count, "csv"), THEIRS, "export.sql"))
    print(f"other formats, {count:,} requirements, each with DuckDB's findings on the CSV")
    for ending in (*PARSERS, "yaml"):
        data = export(count, ending)
        commands = {"Crosscheck": checking(data, OURS)}
        if ending in PARSERS:
            name, script = PARSERS[ending]
            commands[name] = [sys.executable, "-c", script, data]
        costs = race(commands, rounds)
        require_equal(OURS, THEIRS)

        ours = costs.pop("Crosscheck")
        print(f"  {ending:<6}{ours.seconds:7.3f} s {ours.mebibytes:5.0f} MiB" + "".join(
            f", {ours.seconds / cost.seconds:.2f} of the {cost.seconds:.3f} s of {name}"
            for name, cost in costs.items()))


class RowEditor:
    """Edits a copy of a CSV file, and saves all of it each time, as a spreadsheet would."""

    def __init__(self, size: int) -> None:
        self.path = WORK / "edited.csv"
        self.text = bytearray(export(size, "csv").read_bytes())
        self.rng = random.Random(1)
        self.save()

    def edit(self) -> None:
        """Makes one row obsolete, and its sentence longer."""
        at = self.text.rfind(b".,Approved,", 0, self.rng.randrange(10_000, len(self.text)))
        self.text[at:at + len(b".,Approved,")] = b" at once.,Obsolete,"

    def save(self) -> float:
        """Returns when the file appeared, which is when the save was over."""
        unfinished = self.path.with_name(".saving")
        unfinished.write_bytes(self.text)
        saved = time.perf_counter()
        unfinished.rename(self.path)
        return saved


def csv_watch(size: int, rounds: int) -> None:
    count, edits = size * 3 // 10, 6 * rounds
    editor = RowEditor(count)
    latencies = []
    with subprocess.Popen([PROGRAM, "watch", "--rules", RULES, "--data", editor.path, "--format",
                           "jsonl"], stdout=subprocess.PIPE) as process:
        assert process.stdout
        last = next_pass(process.stdout)
        for _ in range(edits):
            editor.edit()
            saved = editor.save()
            last = next_pass(process.stdout)
            latencies.append(time.perf_counter() - saved)
        process.terminate()

    whole = race({"DuckDB": peer(editor.path, THEIRS, "export.sql")}, rounds)["DuckDB"]
    if last["findings"] != THEIRS.read_bytes().count(b"\n"):
        sys.exit("watch and DuckDB disagree")
    print(f"watch, one CSV of {count:,} rows, the median of {edits} edits")
    print(f"  save to diff {median(latencies) * 1000:.1f} ms, "
          f"{whole.seconds / median(latencies):.1f} times the speed of DuckDB's "
          f"{whole.seconds:.2f} s")


def csv_nightly(size: int, rounds: int) -> None:
    editor, state = RowEditor(size), WORK / "state"
    shutil.rmtree(state, ignore_errors=True)
    with_state = checking(editor.path, WORK / "diff.jsonl", "--state", state, "--diff")
    run(with_state)

    cold, warm = [], []
    for _ in range(rounds):
        for _ in range(10):
            editor.edit()
        editor.save()
        warm.append(run(with_state))
        cold.append(run(checking(editor.path, THEIRS)))
    run(checking(editor.path, OURS, "--state", state))
    require_equal(OURS, THEIRS)
    print(f"--state --diff, one CSV of {size:,} rows, after edits in ten: {median(warm):.2f} s, "
          f"{median(warm) / median(cold):.2f} of a cold run's {median(cold):.2f} s")


def unread_text(size: int, rounds: int) -> None:
    """Without the rule on texts, against the same on a file whose sentences are one letter."""
    rules, short = WORK / "links.txt", WORK / f"short-{size}.csv"
    rules.write_text(RULES.read_text().partition("revrule same_text")[0])
    if not short.exists():
        with export(size, "csv").open(newline="") as source, short.open("w", newline="") as target:
            rows = csv.reader(source)
            csv.writer(target).writerows(
                [next(rows), *([name, "x", *others] for name, _, *others in rows)])

    whole, bare = race({"whole": checking(export(size, "csv"), OURS, rules=rules),
                        "bare": checking(short, THEIRS, rules=rules)}, rounds).values()
    require_equal(OURS, THEIRS)
    print(f"sentences that no rule reads, {size:,} rows: {whole.seconds:.2f} s against "
          f"{bare.seconds:.2f} s without them, {whole.seconds / bare.seconds:.2f} times the time")
