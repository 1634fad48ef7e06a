"""Groups C++ sources into units that compile as one: units.py folder|layer SOURCE...

Prints the name of each source's unit, as a CMake list. Within a unit each file sees the local names
of those before it, so a file whose names clash with another's goes to a further unit.
"""

import functools
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

INCLUDE = re.compile(r'^#include "(.*)"', re.MULTILINE)
NAMESPACE = re.compile(r"^namespace (\S+) \{$", re.MULTILINE)
UNNAMED_NAMESPACE = re.compile(r"^namespace \{$(.*?)^\}  // namespace$", re.MULTILINE | re.DOTALL)
STATIC = re.compile(r"^static .*", re.MULTILINE)

# clang-format starts a line with a declaration only where that belongs to a namespace.
TYPE = re.compile(r"^(?:class|struct|union|enum class|enum|using|concept) (\w+)[ ;]", re.MULTILINE)
FUNCTION_OR_VARIABLE = re.compile(
    r"^(?!namespace|template|class|struct|enum|using)[a-zA-Z\[][^=(\n]*?[ *&](\w+)(?:[({;\[]| =)",
    re.MULTILINE)

Names = frozenset[tuple[str, str]]  # each with its namespace


def declared_in(code: str, file_text: str) -> Names:
    namespace = "".join(NAMESPACE.findall(file_text)[-1:])
    return frozenset((namespace, name)
                     for name in TYPE.findall(code) + FUNCTION_OR_VARIABLE.findall(code))


def local_names(file: Path) -> Names:
    text = file.read_text(encoding="utf-8")
    return declared_in("\n".join(UNNAMED_NAMESPACE.findall(text) + STATIC.findall(text)), text)


@functools.cache
def visible_names(file: Path) -> Names:
    """All that the file declares, and the project's headers that it includes."""
    text = file.read_text(encoding="utf-8")
    return declared_in(text, text).union(*(visible_names(Path(header))
                                           for header in INCLUDE.findall(text)))


@dataclass
class Unit:
    local: set[tuple[str, str]] = field(default_factory=set)
    visible: set[tuple[str, str]] = field(default_factory=set)

    def add_unless_it_clashes(self, file: Path) -> bool:
        local, visible = local_names(file), visible_names(file)
        if local & self.visible or visible & self.local:
            return False
        self.local |= local
        self.visible |= visible
        return True


def unit_names(size: str, sources: list[Path]) -> list[str]:
    units: dict[str, Unit] = {}
    names = []
    for source in sources:
        is_by_layer = size == "layer" and source.parts[0] != "tests"
        group = source.parts[0] if is_by_layer else "_".join(source.parent.parts)
        number = 1
        while not units.setdefault(f"{group}_{number}", Unit()).add_unless_it_clashes(source):
            number += 1
        names.append(f"{group}_{number}")
    return names


if __name__ == "__main__":
    print(";".join(unit_names(sys.argv[1], [Path(name).resolve().relative_to(Path.cwd())
                                            for name in sys.argv[2:]])))
