"""Inputs for the measures that do not use the generated corpus as it is."""
import json
import random
import re
from pathlib import Path
from typing import Any

from harness import WORK


def bounds(count: int) -> Path:
    """Requirements for corpus/sweep.txt."""
    folder, rng = WORK / f"bounds-{count}", random.Random(1)
    folder.mkdir(exist_ok=True)
    with (folder / "bounds.jsonl").open("w") as file:
        for number in range(count):
            low = rng.randrange(100_000)
            print(json.dumps({"#": f"B-{number}", "*": "bound", "low": low,
                              "high": low + rng.randrange(1000)}), file=file)
    return folder


def renamed(value: Any, suffix: str, key: str = "") -> Any:
    """Puts the suffix on every ID, link and word, so that no two copies have anything in common."""
    if isinstance(value, dict):
        return {name: renamed(part, suffix, name) for name, part in value.items()}
    if isinstance(value, list):
        return [renamed(part, suffix, key) for part in value]
    return value + suffix if isinstance(value, str) and key not in ("*", ":") else value


def renamed_copies(source: Path, copies: int) -> Path:
    folder = WORK / f"copies-{copies}"
    folder.mkdir(exist_ok=True)
    records = [each for file in sorted(source.iterdir()) for each in json.loads(file.read_text())]
    template = json.dumps(renamed(records, "<copy>"))
    for copy in range(copies):
        (folder / f"{copy}.json").write_text(template.replace("<copy>", f" {copy}"))
    return folder


def one_file_each(rules: Path) -> dict[str, Path]:
    """For each rule, a file that holds it and all the functions."""
    parts = re.split(r"^(?=function |rule |revrule )", rules.read_text(), flags=re.MULTILINE)
    functions = "".join(part for part in parts if part.startswith("function "))
    files = {}
    for part in parts:
        if part.startswith(("rule ", "revrule ")):
            name = part.split()[1]
            files[name] = WORK / f"{rules.stem}-{name}.txt"
            files[name].write_text(functions + part)
    return files
