"""Conditions and facts for `match`."""
import json
import random
from pathlib import Path

from harness import WORK


def conditions(count: int) -> Path:
    """Each is for one sensor, or one unit on one line, so a fact meets few."""
    shapes = ['sensor == "s{i}" && value > {limit}',
              'place.line == {line} && place.unit == {unit} && (value < {limit} || alarm)',
              'sensor in ["s{i}", "t{i}"] && value * 2 >= {limit}']
    path = WORK / f"conditions-{count}.json"
    path.write_text(json.dumps({
        f"rule{i}": shapes[i % 3].format(i=i, limit=i % 90, line=i // 100, unit=i % 100)
        for i in range(count)}))
    return path


def facts(count: int, sensors: int) -> Path:
    path = WORK / f"facts-{count}-{sensors}.jsonl"
    dice = random.Random(3)
    with open(path, "w", encoding="utf-8") as file:
        for _ in range(count):
            i = dice.randrange(sensors)
            print(json.dumps({"sensor": f"s{i}", "value": dice.randrange(100),
                              "alarm": dice.random() < 0.1,
                              "place": {"line": i // 100, "unit": i % 100}}), file=file)
    return path
