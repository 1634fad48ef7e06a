"""Tables of requirements as people write them, for the starter rules."""
import csv
import itertools
import random
import subprocess
from pathlib import Path

from harness import PROGRAM, WORK

PATTERNS = [
    "The {0} {1} shall {2} the {3} {4} within {n} ms.",
    "When the {0} is {1}, the {2} {3} shall {4} the {5}.",
    "The {0} shall not {1} the {2} {3} while the {4} {5} is {6}.",
    "If the {0} {1} exceeds {n} percent, then the {2} shall {3} a {4} {5} to the {6} and {7} it.",
    "Upon receipt of a {0} {1}, the {2} shall {3} the {4} of each {5} {6} in the {7} {8}.",
    "While in {0} mode, the {1} {2} shall {3} at least {n} {4}.",
]


def started(name: str, rows: list[tuple[str, str, str]]) -> Path:
    """A project that `init` has started from these IDs, texts and parents."""
    folder = WORK / name
    if not (folder / "crosscheck.toml").exists():
        folder.mkdir(parents=True, exist_ok=True)
        with open(folder / "export.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([("ID", "Text", "Parent"), *rows])
        subprocess.run([PROGRAM, "init", "export.csv"], cwd=folder, check=True,
                       stdout=subprocess.DEVNULL)
    return folder


def sentences(count: int) -> list[str]:
    """Words from a vocabulary of 5,000 by Zipf's law. One in 25 is a copy with at most one edit."""
    dice = random.Random(1)
    syllables = [c + v for c in "bdfgklmprstv" for v in "aeiou"]
    words = list(dict.fromkeys("".join(dice.choices(syllables, k=3)) for _ in range(6000)))[:5000]
    weights = list(itertools.accumulate(1 / rank for rank in range(1, len(words) + 1)))

    texts: list[str] = []
    while len(texts) < count:
        if texts and dice.random() < 0.04:
            old, new = dice.choice([("", ""), (" shall ", " shall not "), (" ms", "0 ms"),
                                    (" the ", f" the {dice.choice(words)} ")])
            texts.append(dice.choice(texts).replace(old, new, 1))
        else:
            texts.append(dice.choice(PATTERNS).format(
                *dice.choices(words, cum_weights=weights, k=9), n=dice.randrange(1, 500)))
    return texts


def varied(count: int) -> Path:
    return started(f"sentences-{count}", [
        (f"R-{i:06}", text, f"R-{i // 10:06}" if i else "")
        for i, text in enumerate(sentences(count))])


def ring(count: int) -> Path:
    """Each links to the next, in an order that has nothing to do with the file's."""
    order = random.Random(2).sample(range(count), count)
    parent = dict(zip(order, order[1:] + order[:1]))
    return started(f"ring-{count}", [
        (f"R-{i:06}", text, f"R-{parent[i]:06}") for i, text in enumerate(sentences(count))])
