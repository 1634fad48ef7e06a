"""Edits a copy of the corpus as a user would, and times how `watch` follows."""
import json
import random
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import IO, Any

from harness import MODEL, PROGRAM, RULES, WORK, corpus, crosscheck, run


class Editor:
    def __init__(self, size: int) -> None:
        self.folder = WORK / "edited"
        shutil.rmtree(self.folder, ignore_errors=True)
        shutil.copytree(corpus(size), self.folder)
        self.rng = random.Random(1)
        self.files = sorted((self.folder / "functional").iterdir())
        self.rng.shuffle(self.files)
        self.saves = 0

    def save(self) -> float:
        """Gives a requirement of the next file another's action. Returns when it began to write."""
        file = self.files[self.saves % len(self.files)]
        self.saves += 1
        lines = file.read_text().splitlines()
        edited, model = self.rng.sample(range(len(lines)), 2)
        action = {field: json.loads(lines[model])[field] for field in ("operation", "input")}
        lines[edited] = json.dumps({**json.loads(lines[edited]), **action,
                                    ":": f"Revision {self.saves}."})
        text = "\n".join(lines) + "\n"

        start = time.perf_counter()
        file.write_text(text)
        return start


@dataclass(frozen=True)
class Watched:
    latency: float
    recheck: float
    first_mebibytes: float
    last_mebibytes: float


def next_pass(output: IO[bytes]) -> Any:
    for line in output:
        if line.startswith(b'{"event":"checked"'):
            return json.loads(line)
    sys.exit("watch has ended")


def resident_mebibytes(process: int) -> float:
    return int(Path(f"/proc/{process}/status").read_text().split("VmRSS:")[1].split()[0]) / 1024


def watch_edits(size: int, edits: int, *more: str | Path) -> Watched:
    editor = Editor(size)
    latencies, passes, memory = [], [], []
    with subprocess.Popen([PROGRAM, "watch", "--model", MODEL, "--rules", RULES, "--data",
                           editor.folder, "--format", "jsonl", *more],
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        next_pass(process.stdout)
        for _ in range(edits):
            start = editor.save()
            passes.append(next_pass(process.stdout))
            latencies.append(time.perf_counter() - start)
            memory.append(resident_mebibytes(process.pid))
        process.terminate()

    run(crosscheck(editor.folder, WORK / "cold.jsonl", *more))
    if passes[-1]["findings"] != (WORK / "cold.jsonl").read_bytes().count(b"\n"):
        sys.exit("watch and a cold run disagree")
    return Watched(median(latencies), median(each["seconds"] for each in passes),
                   memory[edits // 10], memory[-1])
