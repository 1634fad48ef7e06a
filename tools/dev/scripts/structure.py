"""Checks what no compiler does about the named C++ files: which folder may include which."""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = ["ir", "storage", "scheduler", "engine", "tools"]
INCLUDE = re.compile(r'^#include "(.*)"', re.MULTILINE)

# The flags and the project file are made from this one table, which is no part of the public API.
OPTION_TABLE = Path("engine/project/option_table.h")


def may_include(file: Path, header: Path) -> bool:
    """A layer includes only those before it, and the program sees only the engine's public face."""
    layer, other = file.parts[0], header.parts[0]
    if layer == "tools" and other not in ("ir", "tools"):
        return header.parent == Path("engine") or header == OPTION_TABLE
    return other in LAYERS[:LAYERS.index(layer) + 1]


def problems(files: list[Path]) -> Iterator[str]:
    uses: dict[Path, set[Path]] = {}
    for file in files:
        if file.parts[0] not in LAYERS:
            continue
        for header in map(Path, INCLUDE.findall(file.read_text(encoding="utf-8"))):
            if not may_include(file, header):
                yield f"{file}: its layer may not include {header}"
            elif header.parent != file.parent:
                uses.setdefault(file.parent, set()).add(header.parent)

    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        yield f"these folders include each other: {', '.join(map(str, error.args[1][1:]))}"


if __name__ == "__main__":
    sys.exit("\n".join(problems([Path(name) for name in sys.argv[1:]])) or None)
