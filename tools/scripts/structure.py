"""Checks what no compiler does about the named C++ files: layers, folders and local names."""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = ["ir", "storage", "scheduler", "engine", "tools"]
INCLUDE = re.compile(r'^#include "(.*)"', re.MULTILINE)
UNNAMED_NAMESPACE = re.compile(r"^namespace \{$(.*?)^\}  // namespace$", re.MULTILINE | re.DOTALL)
NAMESPACE = re.compile(r"^namespace (\S+) \{$", re.MULTILINE)
FUNCTION = re.compile(r"^[a-zA-Z\[][^=(\n]*[ *&]([a-z]\w*)\(", re.MULTILINE)


def may_include(file: Path, header: Path) -> bool:
    """A layer includes only those before it, and the program sees only the engine's public face."""
    layer, other = file.parts[0], header.parts[0]
    if layer not in LAYERS:
        return True
    if layer == "tools" and other not in ("ir", "tools"):
        return header.parent == Path("engine")
    return other in LAYERS[:LAYERS.index(layer) + 1]


def circles(files: list[Path]) -> Iterator[str]:
    """No folders of storage/ include each other, whether directly or through others."""
    uses: dict[Path, set[Path]] = {}
    for file in files:
        if file.parts[0] == "storage":
            headers = INCLUDE.findall(file.read_text(encoding="utf-8"))
            folders = {Path(header).parent for header in headers}
            uses.setdefault(file.parent, set()).update(folders - {file.parent})
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        yield f"these folders include each other: {', '.join(map(str, error.args[1][1:]))}"


def problems(files: list[Path]) -> Iterator[str]:
    yield from circles(files)

    owners: dict[tuple[str, str, str], Path] = {}
    for file in files:
        text = file.read_text(encoding="utf-8")
        for header in INCLUDE.findall(text):
            if not may_include(file, Path(header)):
                yield f"{file}: its layer may not include {header}"

        # Within one unit of the build, two such functions would overload each other.
        unit = file.parts[0] if file.parts[0] in LAYERS else str(file.parent)
        namespace = "".join(NAMESPACE.findall(text))
        for name in FUNCTION.findall("".join(UNNAMED_NAMESPACE.findall(text))):
            if (owner := owners.setdefault((unit, namespace, name), file)) != file:
                yield f"{file}: {owner} has a local function '{name}' too"


if __name__ == "__main__":
    sys.exit("\n".join(problems([Path(name) for name in sys.argv[1:]])) or None)
