"""Reads the fenced blocks, links and anchors of a Markdown page, as GitHub does."""

import re
import shlex
import textwrap
from collections import Counter
from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

BLOCK = re.compile(
    r"^(?: *<!-- example:(?P<settings>.*)-->\n)?"
    r" *(?P<fence>```+|~~~+) *(?P<language>[^\s`]*)[^`\n]*\n"
    r"(?P<text>(?:.*\n)*?)"
    r"(?: *(?P=fence)[`~]* *$|\Z)", re.M)
CODE_SPAN = re.compile(r"(`+)(?:.|\n(?!\n))+?\1")
LINK = re.compile(r"""(?:\]\(|^\[[^]^]+\]: +|\b(?:href|src)=")([^\s)"]+)""", re.M)


@dataclass
class Block:
    line: int
    language: str
    text: str
    settings: dict[str, list[str]]

    def setting(self, name):
        return self.settings.get(name, [""])[-1]


def blocks(markdown):
    for match in BLOCK.finditer(markdown):
        settings = {}
        for word in shlex.split(match["settings"] or ""):
            name, _, value = word.partition("=")
            settings.setdefault(name, []).append(value)
        line = markdown.count("\n", 0, match.start("fence")) + 1
        text = match["text"]
        indented = markdown[match.start()] == " "
        yield Block(line, match["language"], textwrap.dedent(text) if indented else text, settings)


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    seen = Counter()
    for heading in re.findall(r"^#+ +(.*)", prose(page), re.M):
        words = re.sub(r"\]\([^)]*\)", "", heading).strip().lower()
        anchor = re.sub(r"[^\w -]", "", words).replace(" ", "-")
        yield f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor
        seen[anchor] += 1


def resolves(page, link):
    parts = urlsplit(link)
    if parts.scheme:
        return True
    target = page.parent / unquote(parts.path) if parts.path else page
    if not parts.fragment:
        return target.exists()
    if target.is_dir():
        target /= "README.md"
    return target.is_file() and unquote(parts.fragment) in anchors(target)


def broken_links(page):
    links = LINK.findall(CODE_SPAN.sub("", prose(page)))
    return [link for link in links if not resolves(page, link)]
