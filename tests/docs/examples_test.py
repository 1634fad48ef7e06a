"""Runs the examples of the manual, and follows its links: examples_test.py PROGRAM

The pages are README.md, docs/*.md and examples/*/README.md. A page's fenced blocks run in order, in
a scratch copy of the repository's root that has build/crosscheck, examples/ and tests/reports/.
An example's README starts in its own folder. The fence's language says what is done:

  sh                 The commands are run.
  console            The commands, after "$ ", are run, and must print the lines below them.
  yaml               The scripts of a CI pipeline are run.
  rules, rmch, vld,  The block is saved, and goes through the command that CHECKS has for it.
  toml, expression,
  clex
  any other          The block needs run=, shows= or skip=.

A comment on the line before a fence adds settings, quoted as in a shell:

  <!-- example: in=examples/lift shows="crosscheck run" excerpt -->

  in=FOLDER      From here on, work in a fresh copy of this folder. Fixtures are in tests/docs/.
  file=NAME      Save the block under this name, rather than as example.LANGUAGE.
  run=COMMAND    Save the block, and check it with this command.
  shows=COMMAND  The block is what this command prints.
  excerpt        The output may have more lines before and after those that are shown.
  exit=N         The commands end with the exit code 2 or 3.
  save=COMMAND   Run this when a pass of `watch` ends; may be repeated. Then Ctrl-C is pressed.
  skip=REASON    Do not check the block.

In output, a line "..." stands for any lines, and times are not compared. Crosscheck may exit with 0
or 1, and other programs with 0. A warning that the page does not show is a failure. Blocks of cpp
and the commands of RUN_ELSEWHERE are left to other tests.
"""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import textwrap
import threading
import unittest
from pathlib import Path

from pages import blocks, broken_links

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")),
         *sorted(ROOT.glob("examples/*/README.md"))]

CHECKS = {
    "rules": "crosscheck lint --rules {file}",
    "rmch": "crosscheck lint --rules {file}",
    "vld": "echo {{}} >empty.json && crosscheck validate {file} empty.json",
    "toml": "crosscheck run",  # saved as crosscheck.toml
    "expression": 'crosscheck eval -- "$(cat {file})"',
    "clex": 'crosscheck generate "$(cat {file})" --seed 1',
}
SETTINGS = {"in", "file", "run", "shows", "excerpt", "exit", "save", "skip"}

RUN_ELSEWHERE = re.compile(
    r"^(\w+=\S+ +)*(sudo +)?(tools/scripts/|(apt|apt-get|cmake|sbatch)\b)(.*\\\n)*.*\n?", re.M)
COMPLAINT = re.compile(r"^\S+: (warning|error): |command not found|Sanitizer|: runtime error: ")
END_OF_PASS = re.compile(r'Ctrl-C ends it|findings? in all.* \(.*s\)$|^\{"event":')
TIME = re.compile(r'(?<=\()[\d.]+ m?s(?=\))|(?<=Checked in )[\d.]+ m?s|(?<="seconds":)[\d.e-]+')
SECONDS_UNTIL_HUNG = 120


def shows(shown, output):
    """Whether the output has just these lines, where a line "..." stands for any."""
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line) + r"\n"
                      for line in TIME.sub("0", shown).splitlines())
    return re.fullmatch(pattern, TIME.sub("0", output)) is not None


def pipeline_scripts(yaml):
    """The scripts after "run:" in GitHub's format, and after "- |" in GitLab's."""
    script = re.compile(r"^( *)(?:run:|-) \|\n((?:\1 .*\n)+)|^ *run: (.*)", re.M)
    return [textwrap.dedent(lines) or line for _, lines, line in script.findall(yaml)]


class Scratch:
    """What examples need of the repository, in a temporary folder."""

    def __init__(self, parent, program, folder):
        self.root = Path(tempfile.mkdtemp(dir=parent))
        for part in {"examples", "tests/reports", folder} - {"."}:
            shutil.copytree(ROOT / part, self.root / part, dirs_exist_ok=True)
        self.folder = self.root / folder

        # Findings are no failure, but the exit code 1 of any other program is.
        wrapper = self.root / "build/crosscheck"
        wrapper.parent.mkdir()
        wrapper.write_text(f'#!/bin/bash\n{shlex.quote(str(program))} "$@"\n'
                           'exit $(($? == 1 ? 0 : $?))\n')
        wrapper.chmod(0o755)

        self.home = self.root / "home"
        self.home.mkdir()
        self.environment = {
            **{name: value for name, value in os.environ.items()
               if not name.startswith(("GIT_", "XDG_", "CI_"))},
            "PATH": f"{wrapper.parent}:{os.environ['PATH']}",
            "HOME": str(self.home),
            "TMPDIR": str(self.home),
            "GIT_CONFIG_NOSYSTEM": "1",
            "GITHUB_WORKSPACE": str(self.folder),
            "GITHUB_STEP_SUMMARY": str(self.home / "summary.md"),
            "CI_PROJECT_DIR": str(self.folder),
            "CI_MERGE_REQUEST_DIFF_BASE_SHA": "HEAD^1",
        }

    def commit(self):
        """Makes the folder a repository, whose branch main has two commits."""
        commit = "git -c user.name=Test -c user.email=test@example.com commit -q --allow-empty"
        status, output = self.run(f"git init -qb main; git add .; {commit} -m 1; {commit} -m 2")
        assert status == 0, output

    def run(self, script, saves=()):
        """Gives the exit code, and all that a terminal would show."""
        if "--since" in script and not (self.folder / ".git").exists():
            self.commit()

        script = re.sub(r"(?<![\w./])/tmp/", f"{self.home}/", script)
        with subprocess.Popen(["bash", "-euo", "pipefail", "-c", script], cwd=self.folder,
                              env=self.environment, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
                              start_new_session=True) as shell:
            watchdog = threading.Timer(SECONDS_UNTIL_HUNG, os.killpg, [shell.pid, signal.SIGKILL])
            watchdog.start()
            try:
                output = "".join(self.follow(shell, list(saves)))
                return shell.wait(), output
            finally:
                watchdog.cancel()

    def follow(self, shell, saves):
        """Yields the lines of output, and acts as the user of `watch` after each pass."""
        for line in shell.stdout:
            yield line
            if not END_OF_PASS.search(line):
                continue
            if saves:
                yield self.run(saves.pop(0))[1]
            else:
                os.killpg(shell.pid, signal.SIGINT)


class Examples(unittest.TestCase):
    """Checks blocks in order, each in the folder that those before it left."""

    program = None

    def setUp(self):
        self.temporary = self.enterContext(tempfile.TemporaryDirectory())

    def start_in(self, folder):
        self.scratch = Scratch(self.temporary, self.program, folder)

    def check(self, block):
        if "in" in block.settings:
            self.start_in(block.setting("in"))
        self.assertEqual(set(block.settings) - SETTINGS, set(), "unknown settings")

        if "skip" in block.settings:
            self.assertTrue(block.setting("skip"), "skip= needs a reason")
        elif "shows" in block.settings:
            self.expect(block, block.setting("shows"), block.text)
        elif "run" in block.settings or block.language in CHECKS:
            self.check_file(block)
        elif block.language == "sh":
            self.expect(block, RUN_ELSEWHERE.sub("", block.text))
        elif block.language == "console":
            self.check_console(block)
        elif block.language == "yaml" and pipeline_scripts(block.text):
            for script in pipeline_scripts(block.text):
                self.expect(block, script)
        elif block.language != "cpp":
            self.fail(f"nothing checks this block: see the top of {__file__}")

    def check_file(self, block):
        usual = "crosscheck.toml" if block.language == "toml" else f"example.{block.language}"
        name = block.setting("file") or usual
        path = self.scratch.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(block.text, encoding="utf-8")
        self.expect(block, block.setting("run") or CHECKS[block.language].format(file=name))

    def check_console(self, block):
        before, *parts = re.split(r"^\$ ((?:.*\\\n)*.*\n)", block.text, flags=re.M)
        self.assertTrue(parts and not before, 'a console block starts with "$ "')
        for command, shown in zip(parts[::2], parts[1::2]):
            if not RUN_ELSEWHERE.match(command):
                self.expect(block, command, shown)

    def expect(self, block, script, shown=None):
        status, output = self.scratch.run(script, block.settings.get("save", ()))
        transcript = f"\n$ {script.strip()}\n{output[-4000:]}"
        self.assertEqual(status, int(block.setting("exit") or 0), transcript)

        if "exit" not in block.settings:
            unshown = [line for line in output.splitlines()
                       if COMPLAINT.search(line) and line not in (shown or "")]
            self.assertEqual(unshown, [], transcript)

        if shown is not None:
            whole = f"...\n{shown}...\n" if "excerpt" in block.settings else shown
            self.assertTrue(shows(whole, output), f"{transcript}\nThe page shows:\n{shown}")


class Manual(Examples):
    def test_examples_run(self):
        for page in PAGES:
            name = page.relative_to(ROOT)
            for number, block in enumerate(blocks(page.read_text(encoding="utf-8"))):
                if number == 0:
                    own = name.parent if name.parts[0] == "examples" else "."
                    block.settings.setdefault("in", [str(own)])
                with self.subTest(f"{name}:{block.line}"):
                    self.check(block)

    def test_links_resolve(self):
        for page in PAGES:
            with self.subTest(str(page.relative_to(ROOT))):
                self.assertEqual(broken_links(page), [])


class Convention(Examples):
    """A page that is wrong must not pass."""

    def setUp(self):
        super().setUp()
        self.start_in(".")

    def check_page(self, settings, language, text):
        [block] = blocks(f"<!-- example: {settings} -->\n```{language}\n{text}\n```\n")
        self.check(block)

    def test_right_blocks_pass_and_wrong_ones_fail(self):
        for settings, language, right, wrong in [
            ("", "console", "$ crosscheck eval 1+1\n2", "$ crosscheck eval 1+1\n3"),
            ("", "console", "$ seq 3\n1\n...", "$ seq 3\n1"),
            ("excerpt", "console", "$ seq 3\n2", "$ seq 3\n1\n3"),
            ("", "sh", "crosscheck run examples/track", "false\ntrue"),
            ("", "sh", "cmake --no-such \\\n  option", "tools/scripts/build\nfalse"),
            ("", "sh", r"""crosscheck generate "S[,,'\n']" """,
             r"""crosscheck generate "S[,,'\q']" """),
            ("exit=2", "sh", "crosscheck eval 1/0", "crosscheck eval 1"),
            ("", "rules", "requirement r { n integer; }", "rule r (a: absent) { true }"),
            ("", "vld", 'eval("required", "a").', 'eval("absent", "a").'),
            ("", "expression", "-1 + 2", "1 +"),
            ("", "clex", "N[1,2]", "N[2,1]"),
            ("", "yaml", "run: |\n  true", "run: |\n  false"),
        ]:
            with self.subTest(wrong):
                self.check_page(settings, language, right)
                self.assertRaises(AssertionError, self.check_page, settings, language, wrong)

    def test_no_block_goes_unchecked(self):
        for settings, language in [("", ""), ("", "json"), ("", "yaml"), ("", "console"),
                                   ("skip", "sh"), ("misspelt=1", "sh")]:
            with self.subTest(settings=settings, language=language):
                self.assertRaises(AssertionError, self.check_page, settings, language, "true")

    def test_broken_links_are_found(self):
        page = Path(self.temporary) / "a.md"
        page.write_text("# The `a.b` key\n[1](#the-ab-key) [2](a.md#gone) ![3](b.png) `[4](c)`\n"
                        "[5](https://example.com)\n```\n# gone\n[6](d)\n```\n")
        self.assertEqual(broken_links(page), ["a.md#gone", "b.png"])


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    Examples.program = Path(sys.argv.pop(1)).resolve()
    unittest.main()
