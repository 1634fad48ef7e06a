"""The HTML report in Chromium: html_test.py PROGRAM [TEST...]"""

import json
import sys
import unittest
from pathlib import Path

from selenium.webdriver.common.keys import Keys

from harness import BrowserTest

OPEN = [
    "PWR-1 says 55 where PWR-2 says 60",
    "RAMP-1 says 20 where RAMP-2 says 45",
    "NAV-2: parents -> req@NAV-9",
    "RAMP-4 forbids what RAMP-3 demands",
    "PWR-4 repeats NAV-1",
    "PWR-3",
    "PWR-3 is vague",
    "RAMP-6 is vague",
]


class HtmlReport(BrowserTest):
    def listed(self):
        return self.page.texts(".row .title")

    def shown(self):
        return self.page.text(".details h2")

    def focused(self):
        return self.page.evaluate("document.activeElement.getAttribute('aria-label')")

    def search(self, query):
        self.page.press(Keys.ESCAPE, "/", Keys.DELETE, query)
        return self.listed()

    def nodes(self):
        """The titles and captions of a drawing, column by column, from top to bottom."""
        boxes = self.page.evaluate("""[...document.querySelectorAll('.node')].map((node) => [
            node.getBBox().x, node.getBBox().y,
            [...node.querySelectorAll('text')].map((text) => text.textContent)])""")
        columns = {}
        for x, _, texts in sorted(boxes):
            columns.setdefault(x, []).append(tuple(texts))
        return list(columns.values())

    def report_of(self, rules, records, *options):
        self.project.write("own.txt", rules)
        self.project.write("own.json", json.dumps(records))
        (self.project.folder / "crosscheck.toml").unlink()
        return self.project.report(
            "r.html", "run", "--rules", "own.txt", "--data", "own.json", *options)

    def test_machine(self):
        (self.project.folder / "crosscheck.toml").unlink()
        self.project.write("M.rmch", """RULES_MACHINE M OPERATIONS
            COMPUTATION read BODY DEFINE numbers VALUE {1, 2} END END;
            RULE small CLASSIFICATION sizes TAGS safety ERROR_TYPES 2 BODY
              RULE_FORALL n WHERE n : numbers EXPECT n < 2 ERROR_TYPE 2
              ON_SUCCESS "<b>fine" COUNTEREXAMPLE STRING_FORMAT("<i>~w~nis large", n) END;
              RULE_FAIL COUNTEREXAMPLE "" END END;
            RULE asks BODY RULE_FAIL WHEN SUCCEEDED_RULE(small) COUNTEREXAMPLE "a" END END;
            RULE off ACTIVATION 1 = 2 BODY RULE_FAIL COUNTEREXAMPLE "b" END END END""")
        page = self.page
        page.open(self.project.report("r.html", "run", "--rules", "M.rmch"))
        self.assertEqual(page.text("h1 + p"), "3 rules · 1 computation")
        self.assertEqual(
            list(zip(page.texts(".rule-row .name"), page.texts(".rule-row .badge"))),
            [("small", "FAIL"), ("asks", "SUCCESS"), ("read", "EXECUTED"), ("off", "DISABLED")])
        self.assertEqual(page.text(".messages pre"), "success: <b>fine")
        self.assertEqual(self.nodes(), [
            [("read", "EXECUTED")], [("small", "FAIL · 2 findings")], [("asks", "SUCCESS")]])
        self.assertEqual(page.texts(".node:has(rect[rx='0']) .title"), ["read"])
        self.assertEqual((len(page.texts(".edge.link")), len(page.texts(".edge.after"))), (1, 1))

        page.press("2", "j")
        self.assertEqual(self.listed(), ["(no text)", "<i>2\nis large"])
        self.assertIn("Error type 2", page.text(".details .labels"))
        self.assertEqual(page.text(".command"),
                         "crosscheck accept small --detail '<i>2\nis large' --reason ''")

    def test_overview(self):
        page = self.page
        page.open(self.project.report("r.html"))
        self.assertEqual(page.text("h1"), "8 open findings")
        self.assertEqual(page.texts(".tile"), ["4Errors", "1Warnings", "3Notes", "0Waived"])
        self.assertEqual(page.texts(".rule-group h3"),
                         ["Conflict", "Integrity", "Staffing", "Structure", "Wording"])
        self.assertEqual(
            list(zip(page.texts(".rule-row .name"), page.texts(".rule-row .badge"))),
            [("conflicting_numbers", "Failed"), ("negated_twin", "Failed"),
             ("dangling_link", "Failed"), ("long_shift", "Incomplete"),
             ("own_parent", "Not checked"), ("duplicate_text", "Failed"),
             ("weak_wording", "Failed"), ("empty_text", "Passed")])
        self.assertEqual(page.texts(".remark"),
                         ["Could not be evaluated in 1 case", "Blocked by duplicate_text"])

        self.assertEqual(self.nodes(), [
            [("empty_text", "Passed")],
            [("duplicate_text", "Failed · 1 finding"), ("weak_wording", "Failed · 2 findings")],
            [("own_parent", "Not checked")]])
        self.assertEqual((len(page.texts(".edge.link")), len(page.texts(".edge.blocks"))), (3, 1))
        page.click(".node.blocked")
        self.assertIn("a in a.parents", page.find(".rule-row:focus pre").text)

        page.click("[data-rule=weak_wording] .counts a")
        self.assertEqual(self.listed(), OPEN[6:])

    def test_search_and_filters(self):
        page = self.page
        page.open(self.project.report("r.html"), "#findings")
        self.assertEqual(self.listed(), OPEN)
        self.assertEqual(self.search("BOW lock"), [OPEN[1]])
        self.assertEqual(self.search('"bow lock"'), [])
        self.assertEqual(page.text(".empty"), "No open findings match the search and filters.")
        self.assertEqual(self.search("csv:8"), [OPEN[3]])
        self.assertEqual(self.search("pwr-3"), OPEN[5:7])
        self.assertEqual(page.text(".count"), "2 of 8 findings")

        for menu, value, expected in [
            ("severity", "error", OPEN[:4]),
            ("classification", "wording", [OPEN[4], *OPEN[6:]]),
            ("tag", "limits", OPEN[:2]),
            ("rule", "weak_wording", OPEN[6:]),
        ]:
            page.click(".clear")
            page.choose(menu, value)
            self.assertEqual(self.listed(), expected)

        # The address keeps the view, also when the report has been written anew.
        self.assertEqual(self.search("shall"), OPEN[6:])
        page.click(".row:nth-child(2)")
        page.wait_for(lambda: "RAMP-6" in page.driver.current_url)
        self.project.replace("ferry.csv", "one button", "one button quickly")
        self.project.report("r.html")
        page.driver.refresh()
        self.assertEqual(self.listed(), ["NAV-2 is vague", *OPEN[6:]])
        self.assertEqual(self.shown(), OPEN[7])

    def test_details(self):
        page = self.page
        page.open(self.project.report("r.html"), "#findings")
        self.assertEqual(page.texts(".record header"),
                         ["PWR-1req · ferry.csv:11", "PWR-2req · ferry.csv:12"])
        left, right = (page.find(f".record:nth-child({n})").rect for n in (1, 2))
        self.assertEqual(left["y"], right["y"])
        self.assertLess(left["x"] + left["width"], right["x"])
        self.assertEqual(page.texts("mark"), ["55", "60"])
        self.assertIn("truenumbers(a.text) != numbers(b.text)", page.texts(".step"))
        self.assertIn('numbers(b.text) = ["60"]', page.texts(".step"))
        page.click("section > header button")
        self.assertEqual(page.texts(".steps details:not([open])"), [])

        self.search("forbids")
        self.assertEqual(page.texts("mark"), ["not"])
        self.assertEqual(page.text(".command"),
                         "crosscheck accept negated_twin req@RAMP-3 req@RAMP-4 --reason ''")
        self.search("repeats")
        self.assertEqual(page.text(".side-by-side + p"), "The words are the same.")
        self.search("long_shift")
        self.assertIn("Not evaluated: division by zero", page.text(".details .notice"))
        self.assertIn("error12 / a.crew — division by zero", page.texts(".step"))
        self.assertEqual(page.texts(".command"), [])

    def test_marked_words(self):
        long = ",".join(f"w{i}" for i in range(1200))
        pairs = [
            ("Hold 1.5 bar, then open the valve.", "Hold 1.25 bar, then shut every valve.",
             ["1.5", "open the", "1.25", "shut every"]),
            ("门应在五秒内打开", "门应在十秒内打开", ["五", "十"]),
            ("The pump starts.", "Nothing alike stands here!", []),
            (f"{long} old", f"{long} new", ["old", "new"]),
        ]
        self.page.open(self.report_of(
            "requirement r { n integer; } revrule pair (a: r, b: r) { a.n == b.n }",
            [{"#": f"{n}{side}", "n": n, ":": pair[side]}
             for n, pair in enumerate(pairs) for side in (0, 1)]), "#findings")
        for first, second, marks in pairs:
            self.assertEqual(self.page.texts(".sentence"), [first, second])
            self.assertEqual(self.page.texts("mark"), marks)
            self.page.press("j")

    def test_keyboard(self):
        page = self.page
        page.open(self.project.report("r.html"))
        page.press("2")
        for key, expected in [("j", 1), (Keys.DOWN, 2), ("k", 1), (Keys.END, 7), (Keys.UP, 6),
                              (Keys.HOME, 0), (Keys.PAGE_DOWN, 7)]:
            page.press(key)
            self.assertEqual(self.shown(), OPEN[expected])
            active = page.find(".list").get_attribute("aria-activedescendant")
            self.assertEqual(page.text(f"#{active}[aria-selected=true] .title"), OPEN[expected])

        page.press("/", "ramp-1", Keys.ENTER)
        self.assertEqual((self.focused(), self.listed()), ("Findings", [OPEN[1]]))
        page.press(Keys.ENTER)
        self.assertEqual(self.focused(), "Details")
        page.press(Keys.TAB, Keys.TAB, Keys.ENTER)
        self.assertEqual((self.focused(), self.shown()), ("Requirements", "RAMP-1"))
        page.press(Keys.ENTER, Keys.TAB, Keys.ENTER)
        self.assertEqual(self.shown(), "RAMP-3")
        page.press("2")
        self.assertEqual(self.listed(), [OPEN[1]])

        page.press("?")
        self.assertTrue(page.find("dialog").is_displayed())
        page.press(Keys.ESCAPE, "1")
        self.assertFalse(page.find("dialog").is_displayed())
        self.assertEqual(page.text("[aria-current=page]"), "Overview")

    def test_themes_and_narrow_window(self):
        page = self.page
        self.addCleanup(page.evaluate, "localStorage.clear()")

        def colours():
            return page.evaluate("""[getComputedStyle(document.body)].flatMap((style) =>
                [style.backgroundColor, style.color])""")

        light = ["rgb(245, 246, 248)", "rgb(27, 34, 44)"]
        dark = ["rgb(17, 21, 27)", "rgb(227, 232, 239)"]
        page.open(self.project.report("r.html"))
        self.assertEqual(colours(), light)
        page.emulate(width=360, theme="dark")
        self.assertEqual(colours(), dark)
        page.press("t")
        page.driver.refresh()
        self.assertEqual(colours(), light)
        page.click("#theme")
        self.assertEqual(colours(), dark)

        for view in "123":
            page.press(view)
            self.assertEqual(page.evaluate("""[
                ...document.querySelectorAll('html, .overview, .details')]
                    .filter((each) => each.scrollWidth > each.clientWidth).length"""), 0)

    def test_relationships(self):
        page = self.page
        page.open(self.project.report("r.html"), "#requirements?at=req@RAMP-1")
        *columns, [(partner, _)] = self.nodes()
        self.assertEqual(columns, [
            [("RAMP-3", "parents"), ("RAMP-4", "parents"), ("RAMP-5", "parents")],
            [("RAMP-1", "req")],
            [("SYS-2", "parents"), ("conflicting_numbers", "1 error")]])
        self.assertEqual(partner, "RAMP-2")
        self.assertEqual((len(page.texts(".edge.link")), len(page.texts(".edge.shared"))), (4, 2))

        page.click(".node.rule")
        self.assertEqual(self.listed(), [OPEN[1]])
        page.click(".chip")
        self.assertEqual(self.listed(), OPEN[:2])
        page.driver.back()
        page.wait_for(lambda: self.shown() == "RAMP-1")

        self.assertEqual(self.search("autopilot"), ["NAV-2"])
        self.assertIn(("NAV-9", "parents · not in the data"), self.nodes()[1])

    def test_changes_and_waivers(self):
        page, project = self.page, self.project
        project.run("accept", "weak_wording", "RAMP-6", "--reason", "A standard gives the lux")
        project.run("run", "--state", "state", "--report", "old.jsonl")
        project.replace("ferry.csv", "PWR-2,", "PWR-5,")
        project.replace("ferry.csv", "shall not raise", "shall lower")
        page.open(project.report("r.html", "run", "--state", "state", "--diff"))
        self.assertEqual(page.texts(".tile")[3:], ["1New", "2Resolved", "1Waived"])

        page.click(".tile.new")
        self.assertEqual(page.texts(".segments button"),
                         ["Open 6", "New 1", "Unchanged 5", "Resolved 2", "Waived 1"])
        self.assertEqual(self.listed(), ["PWR-1 says 55 where PWR-5 says 60"])
        self.assertEqual(page.text(".edits"), "req@PWR-5 was added")
        page.click("button[value=unchanged]")
        self.assertEqual(self.listed(), [OPEN[i] for i in (1, 2, 4, 5, 6)])
        page.click("button[value=resolved]")
        self.assertEqual(self.listed(), ["PWR-1, PWR-2", "RAMP-3, RAMP-4"])
        self.assertEqual(page.texts(".record header")[1], "PWR-2req · not in the data")
        page.press("j")
        self.assertEqual(page.texts(".change mark"), ["not raise", "lower"])
        self.assertEqual(page.texts(".steps"), [])
        page.click("button[value=waived]")
        self.assertEqual(page.text(".details .notice"), "Waived: A standard gives the lux")
        self.assertIn('truematches(a.text, "adequate|quickly")', page.texts(".step"))

        project.run("run", "--report", "new.jsonl")
        page.open(project.report("diff.html", "diff", "old.jsonl", "new.jsonl"))
        self.assertEqual(page.texts(".tile")[3:], ["1New", "2Resolved"])
        self.assertEqual(page.text("[data-rule=negated_twin] .badge"), "None open")
        page.click(".tile.resolved")
        self.assertEqual(page.texts(".record"), ["PWR-1req", "PWR-2req"])
        page.click(".record a")
        self.assertEqual([[title for title, _ in column] for column in self.nodes()],
                         [["PWR-1"], ["conflicting_numbers"] * 2, ["PWR-5", "PWR-2"]])

    def test_gaps_are_announced(self):
        page, project = self.page, self.project
        project.run("accept", "weak_wording", "--all", "--reason", "Agreed")
        project.run("run", "--state", "state")
        project.replace("ferry.csv", "adequate", "on")
        project.replace("ferry.csv", "quickly", "very quickly")
        project.replace("rules.txt", "rule negated_twin", "@depends_on(weak_wording) rule "
                        "negated_twin")
        page.open(project.report(
            "r.html", "run", "--state", "state", "--diff", "--max-findings", "1"))
        self.assertEqual(page.texts(".notice b"), [
            "Checked in part. ", "2 rules not checked. ", "1 waiver lapsed. ", "1 waiver unused. "])
        self.assertEqual(page.texts("[data-rule=conflicting_numbers] :is(.badge, .remark)"),
                         ["Incomplete", "Stopped at a limit; there may be more"])
        self.assertEqual(page.texts("[data-rule=negated_twin] .remark"), [
            "Blocked by weak_wording",
            "Its earlier findings count as resolved only because it was not checked"])

    def test_a_long_chain_of_rules_is_not_drawn(self):
        def chain(length):
            return "requirement r { n integer; } rule c1 (a: r) { false }" + "".join(
                f" @depends_on(c{n}) rule c{n + 1} (a: r) {{ false }}" for n in range(1, length))

        page = self.page
        page.open(self.report_of(chain(200), [{"#": "A", "n": 1}]))
        self.assertEqual(len(page.texts(".node")), 200)

        self.project.write("own.txt", chain(201))
        page.open(self.project.report(
            "long.html", "run", "--rules", "own.txt", "--data", "own.json"))
        self.assertEqual(page.texts(".node"), [])
        self.assertIn("A chain of more than 200 rules", page.text(".notice"))

    def test_no_findings(self):
        self.page.open(self.report_of("requirement r { n integer; } rule big (a: r) { a.n > 1 }",
                                      [{"#": "A", "n": 1}]))
        self.assertEqual(self.page.texts("h1, .badge"), ["No open findings", "Passed"])
        self.page.press("2", "j")
        self.assertEqual(self.page.text(".empty"), "No open findings.")
        self.page.press("3", "j")
        self.assertEqual(self.page.text(".empty"), "No requirement with findings or links.")

    def test_text_stays_text(self):
        page = self.page
        markup = "</script><!--<script><img src=x onerror=console.log(1)>{{script}}&amp;'"
        sentence = markup + "\0\x1b[2J\u202e😀"
        name = "<img src=x>&at=#'"
        page.open(self.report_of(
            f"""requirement r {{ id string; text string; up r; }}
            /// {markup}
            @classification("<img src=x>") @tags("__proto__") @message("{{a.text}}")
            rule constructor (a: r) {{ a.text != "</script>" }}""",
            [{"#": name, ":": sentence, "text": sentence, "up": name}]))
        self.assertEqual(page.texts(".rule-group h3, .rule-row p"), ["<img src=x>", markup])
        self.assertEqual(page.texts("img"), [])

        text = markup + r"\u0000\u001b[2J\u202e😀"
        page.click(".tag")
        self.assertEqual(self.search("</script><!--"), [text])
        self.assertEqual(page.texts(".details h2, .sentence"), [text, text])
        self.assertIn(r"'r@<img src=x>&at=#'\'''", page.text(".command"))
        self.assertEqual(page.texts("img"), [])

        page.click(".record a")
        self.assertEqual(page.texts(".details h2, .sentence"), [name, text])
        self.assertEqual(self.nodes()[0], [(name, "up")])
        self.assertEqual(page.texts("img"), [])

    def test_a_hundred_thousand_findings(self):
        page = self.page
        wordy = " && ".join(f'"{n}" + a.text != ""' for n in range(30))
        page.open(self.report_of(
            f"""requirement r {{ id string; text string; up r; }}
            revrule flood (a: r, b: r) {{ true }}
            rule wordy (a: r) {{ {wordy} }}""",
            [{"#": f"R{n:03}", "text": f"{n} " * 20, "up": "R000"} for n in range(450)]))

        def assert_few_elements():
            self.assertLess(page.evaluate("document.querySelectorAll('*').length"), 1500)

        self.assertEqual(page.text("h1"), "101,475 open findings")
        self.assertIn("This page lists 100,000 of 101,475 findings", page.text(".notice"))
        self.assertEqual(page.text(".remark"), "1,475 findings not listed on this page")
        assert_few_elements()

        page.press("2", Keys.END)
        self.assertEqual(self.listed()[-2:], ["R448", "R449"])
        self.assertEqual(page.texts(".command")[0], "crosscheck explain wordy r@R449")
        assert_few_elements()
        page.evaluate("document.querySelector('.list').scrollTop = 449 * 62")
        page.wait_for(lambda: "R001, R002" in self.listed())
        self.assertEqual(self.search("r007 r300"), ["R007, R300"])

        page.press(Keys.ESCAPE, "3")
        self.assertEqual(self.shown(), "R000")
        self.assertEqual(page.texts(".node.more .title"), ["and 439 more", "and 444 more"])
        assert_few_elements()


if __name__ == "__main__":
    BrowserTest.program = Path(sys.argv.pop(1)).resolve()
    unittest.main(defaultTest="HtmlReport")
