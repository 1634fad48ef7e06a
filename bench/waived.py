"""What an edit costs when every finding is waived, against when none is."""
import shutil
from pathlib import Path
from statistics import median

from editing import Editor, watch_edits
from harness import MODEL, PROGRAM, RULES, WORK, corpus, crosscheck, require_equal, run


def waive_all(size: int) -> Path:
    waivers = WORK / "all-waivers.toml"
    waivers.unlink(missing_ok=True)
    run([PROGRAM, "accept", "--all", "--reason", "The baseline.", "--model", MODEL,
         "--rules", RULES, "--data", corpus(size), "--waivers", waivers])
    return waivers


def nightly_edits(size: int, edits: int, choices: list[list[str | Path]]) -> list[float]:
    """For each choice of flags, the median time of a run with a state after one edit."""
    editor = Editor(size)
    states = [WORK / f"state-{index}" for index in range(len(choices))]
    commands = [crosscheck(editor.folder, WORK / "diff.jsonl", "--state", state, "--diff", *flags)
                for state, flags in zip(states, choices)]
    for state, command in zip(states, commands):
        shutil.rmtree(state, ignore_errors=True)
        run(command)

    turns = []
    for _ in range(edits):
        editor.save()
        turns.append([run(command) for command in commands])

    for state, flags in zip(states, choices):
        run(crosscheck(editor.folder, WORK / "warm.jsonl", "--state", state, *flags))
        run(crosscheck(editor.folder, WORK / "cold.jsonl", *flags))
        require_equal(WORK / "cold.jsonl", WORK / "warm.jsonl")
    return [median(times) for times in zip(*turns)]


def waived(size: int, rounds: int) -> None:
    count = size // 10
    waivers = waive_all(count)
    choices: list[list[str | Path]] = [["--waivers", waivers], []]
    watched = [watch_edits(count, 20 * rounds, *flags) for flags in choices]

    print(f"one edit, {count:,} requirements, with "
          f"{waivers.read_text().count('[[waiver]]'):,} waivers against none")
    for name, (with_all, with_none) in {
            "watch, save to diff": [each.latency for each in watched],
            "watch, re-check": [each.recheck for each in watched],
            "--state --diff": nightly_edits(count, 4 * rounds, choices)}.items():
        print(f"  {name:<20}{with_all * 1000:7.1f} ms, {with_all / with_none:.2f} times "
              f"{with_none * 1000:.1f} ms")
