"""read_back.py FILE: parses a report, checks that it is consistent, and prints what it says.

The parsers are not Crosscheck's: Python's own, Graphviz, and GitHub's cmark-gfm. The output has a
line for each item, with ' | ' between its fields and a return symbol for a line break in one.
"""

import csv
import io
import json
import re
import subprocess
import sys
import unicodedata
from collections import Counter
from pathlib import Path
from typing import Any, Iterator
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

Items = Iterator[list[str]]


def xml_from(*command: str) -> Element:
    """The XML that a program prints without a warning, with no namespaces in its tags."""
    finished = subprocess.run(command, capture_output=True, check=True)
    assert not finished.stderr, finished.stderr
    root = ElementTree.fromstring(finished.stdout)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def sarif_text(holder: Any, link_targets: int = 0) -> str:
    """A message as a viewer shows it."""
    def render(token: re.Match[str]) -> str:
        if token["link"] is not None:
            assert token["target"] in map(str, range(1, link_targets + 1)), token[0]
            return sarif_text({"message": {"text": token["link"]}})
        assert len(token[0]) == 2, "a brace must be doubled"
        return token[0][1]

    return re.sub(r"\\[][\\]|\{\{|\}\}|[{}]|\[(?P<link>(\\.|[^][\\])*)\]\((?P<target>[^)]*)\)",
                  render, holder.get("message", {}).get("text", ""))


def sarif_place(location: Any) -> str:
    if "physicalLocation" not in location:
        return "nowhere"
    physical = location["physicalLocation"]
    uri = physical["artifactLocation"]["uri"]
    assert re.fullmatch(r"([\w/.~-]|%[0-9A-F]{2})+", uri, re.ASCII) and uri[0] != "/", uri
    return f"{unquote(uri)}:{physical['region']['startLine']}"


def fingerprint(result: Any) -> str:
    """As docs/reports.md defines it."""
    identity = result["properties"]
    value = 0xCBF29CE484222325
    for part in (result["ruleId"], identity.get("detail", ""),
                 "error" if "error" in identity else str(identity.get("errorType", "")),
                 *identity.get("records", [])):
        for byte in b"%d:%s" % (len(part.encode()), part.encode()):
            value = (value ^ byte) * 0x100000001B3 % 2**64
    return f"{value:016x}"


def read_sarif(path: Path) -> Items:
    assert path.read_bytes().startswith(b'{"$schema":')
    log = json.loads(path.read_bytes())
    assert log["version"] == "2.1.0"
    [run] = log["runs"]
    rules = run["tool"]["driver"].get("rules", [])
    assert len({"baselineState" in result for result in run["results"]}) <= 1

    for result in run["results"]:
        assert rules[result["ruleIndex"]]["id"] == result["ruleId"]
        assert result["partialFingerprints"]["crosscheck/v1"] == fingerprint(result)
        related = result.get("relatedLocations", [])
        assert [location["id"] for location in related] == list(range(1, len(related) + 1))
        yield [result.get("baselineState", "open"), result["level"], result["ruleId"],
               sarif_text(result, len(related)),
               *(f"{sarif_place(at)} {sarif_text(at)}" for at in result["locations"] + related),
               *("suppressed: " + each["justification"] for each in result["suppressions"])]
    for notification in run["invocations"][0].get("toolExecutionNotifications", []):
        yield [notification["level"], sarif_text(notification)]


def read_junit(path: Path) -> Items:
    root = ElementTree.parse(path).getroot()
    for group in (root, *root):
        tags = Counter(element.tag for element in group.iter())
        assert ([int(group.attrib[name]) for name in ("tests", "failures", "errors", "skipped")] ==
                [tags[tag] for tag in ("testcase", "failure", "error", "skipped")])

    cases = root.findall("testsuite/testcase")
    assert len({(case.get("classname"), case.get("name")) for case in cases}) == len(cases) > 0
    for case in cases:
        [outcome] = list(case) or [Element("passed")]
        yield [outcome.tag, case.attrib["classname"], case.attrib["name"],
               outcome.text or outcome.get("message", "")]


def read_csv(path: Path) -> Items:
    text = path.read_bytes().decode()
    assert text.startswith("\ufeffrule,severity,")
    header, *rows = csv.reader(io.StringIO(text[1:], newline=""), strict=True)
    assert text.count("\r\n") == text.count("\r") == 1 + len(rows)
    for row in rows:
        assert len(row) == len(header)
        for name, cell in zip(header, row):
            assert name == "error_type" or not re.match(r"\s*[-=+@]|\t|[\d.]+$", cell), cell
            assert len(cell.encode("utf-16-le")) // 2 <= 32767
        yield [cell for cell in row if cell]


def read_dot(path: Path) -> Items:
    """The text that Graphviz draws."""
    shapes = {}
    for group in xml_from("dot", "-Tsvg", str(path)).iter("g"):
        text = " ".join(line.text or "" for line in group.findall("text"))
        shapes[group.attrib["id"]] = (group.findtext("title", ""), text)

    names = {name: text.split(" ")[0] for name, text in shapes.values()}
    for kind, (name, text) in sorted(shapes.items()):
        ends = [names[end] for end in name.split("->")] if kind.startswith("edge") else []
        yield [*ends, text]


def markdown_text(element: Element) -> str:
    """As it is shown. Whatever a forge would act on must be within a code span."""
    assert element.tag in {"heading", "paragraph", "table_cell", "strong", "text", "code",
                           "linebreak"}, element.tag
    if element.tag == "text":
        assert not re.search(r"[][@#$~&<*_\\]|:\S+:|://|www\.|\w-\d|\b[0-9a-f]{7,}\b",
                             element.text or ""), element.text
    if element.tag in ("text", "code"):
        return element.text or ""
    return "\n" if element.tag == "linebreak" else "".join(map(markdown_text, element))


def read_markdown(path: Path) -> Items:
    assert len(path.read_bytes()) < 65536
    extensions = ("-e", "table", "-e", "autolink", "-e", "strikethrough", "-e", "tasklist")
    for block in xml_from("cmark-gfm", "-t", "xml", *extensions, str(path)):
        if block.tag in ("table", "list"):
            yield from ([markdown_text(part) for part in row] for row in block)
        else:
            yield [markdown_text(block)]


def main(path: Path) -> None:
    readers = {".sarif": read_sarif, ".xml": read_junit, ".csv": read_csv, ".dot": read_dot,
               ".gv": read_dot, ".md": read_markdown}
    for fields in readers[path.suffix](path):
        line = " | ".join(fields).replace("\n", "\u23ce")
        assert all(each == "\t" or unicodedata.category(each) != "Cc" for each in set(line)), line
        sys.stdout.buffer.write(line.encode() + b"\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
