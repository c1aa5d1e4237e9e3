"""The report's opening, its limits and its languages, in a real browser."""

import base64
import re
import unittest
from collections import defaultdict
from statistics import mean

from browser import PageTest
from built import SOURCE, rows_of, scenario_results, shoal

REX = SOURCE / "scenarios/rex-sole/study.toml"
MOVE = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'));"
PASSING = "return candidates.filter(one => one.ok).map(one => one.name);"
# The words that stand outside the study file, the licences, formulas and the program's own notes.
WORDS = """document.querySelectorAll('body [lang=en], #notes, pre, script, .code, noscript')
    .forEach(part => part.remove());
return Array.from(document.querySelectorAll('body *'),
    part => part.children.length ? '' : part.textContent).join(' ');"""


class Opening(PageTest):
    def move(self, metric, side, value, kind="number"):
        self.browser.execute_script(
            MOVE, self.find(f"[data-metric={metric}][data-side={side}] [type={kind}]")[0], value
        )

    def satisfactory(self, results):
        rows = rows_of(shoal("export", results, "--about=mps"))
        return {row["mp"] for row in rows if row["satisfactory"] == "1" and row["reference"] == "0"}

    def test_its_tonnages_are_those_of_advise_and_export(self):
        results = scenario_results("rex-sole")
        self.load(results)
        rows = rows_of(self.saved_by("#opening button.csv", "decision.csv"))
        self.assertEqual({row["Name in the study"] for row in rows}, self.satisfactory(results))
        tacs = {
            step["mp"]: float(step["value"])
            for step in rows_of(shoal("advise", REX, "--csv"))
            if step["step"] == "TAC"
        }
        for row in rows:
            self.assertAlmostEqual(float(row["TAC for 2020 (t)"]), tacs[row["Name in the study"]], places=3)
        catches = defaultdict(list)
        for own in rows_of(shoal("export", results, "--series=catch", "--mp", rows[0]["Name in the study"])):
            if own["mp"] and own["om"] not in ("lightly_fished", "rising_m"):
                catches[own["om"]].append(float(own["value"]))
        expected = mean(map(mean, catches.values()))
        self.assertAlmostEqual(float(rows[0]["Average catch (t a year)"]), expected, places=3)
        opening = self.text("#opening ul").replace("\xa0", " ")
        self.assertIn(f"It catches {expected:.0f} t a year", opening)
        self.assertIn("does not survive the test “Lightly fished before”", opening)
        self.assertIn("Rejected replicates count in no metric: “Survey only”", self.text("#opening #notes"))

    def test_it_says_when_a_passing_rule_cannot_take_its_tac_or_fails(self):
        results = scenario_results("rex-sole")
        self.load(results)
        reference = {row["om"]: row for row in rows_of(shoal("export", results, "--about=oms"))}
        del reference["lightly_fished"], reference["rising_m"]
        rates = defaultdict(lambda: defaultdict(float))
        for row in rows_of(shoal("export", results, "--about=events")):
            if row["om"] in reference:
                years = 50 * int(reference[row["om"]]["kept"])
                rates[row["event"]][row["mp"]] += 100 * int(row["count"]) / years / len(reference)
        passing, opening = self.satisfactory(results), self.text("#opening ul")
        for event, words in (("f_at_cap", "that is allowed"), ("fit_failed", "assessment fails")):
            most = max(rates[event][name] for name in passing)
            self.assertIn(f"{words} in up to {most:.0f} of every 100 years", opening)
        self.load(scenario_results("bluefin"))
        self.assertNotIn("of every 100 years", self.text("#opening"))

    def test_moved_limits_pass_what_a_run_with_those_limits_does(self):
        few = [
            REX,
            "--replicates=32",
            "--store=metrics",
            "--set=metric.LTC.above = 0.05",
            "--set=metric.LTC.below = 0.99",
        ]
        shoal("run", *few, "-o", self.folder / "own.h5")
        self.load(self.folder / "own.h5")
        verdict = self.text("#verdict")
        for limits in ((50, 0, 90), (85, 60, 95), (100, 80, 99)):
            moved = zip(("LT_LRP", "STC", "LTC"), ("above", "above", "below"), limits, strict=True)
            flags = []
            for metric, side, percent in moved:
                self.move(metric, side, percent, "range" if metric == "STC" else "number")
                flags.append(f"--set=metric.{metric}.{side} = {percent / 100}")
            shoal(
                "run",
                *few,
                *flags,
                "--conditioned",
                self.folder / "own.h5",
                "-o",
                self.folder / "moved.h5",
                "--force",
            )
            expected = self.satisfactory(self.folder / "moved.h5")
            self.assertEqual(set(self.browser.execute_script(PASSING)), expected)
            self.assertTrue(
                self.text("#verdict").startswith(f"{len(expected)} of 34" if expected else "None of the 34")
            )
            self.assertIn("not the study's own", self.text("#moved"))
        self.assertIn("comes nearest", self.text("#opening"))
        self.find("#reset")[0].click()
        self.assertEqual((self.text("#verdict"), self.find("#moved")), (verdict, []))
        self.find("#add-limit option")[1].click()
        self.assertIn("“Healthy stock” above", self.text("#verdict"))

    def test_each_language_has_its_own_words_and_numbers(self):
        for language, heading, figure in (
            ("en", "The decision", "0.99"),
            ("fr", "La décision", "0,99"),
            ("es", "La decisión", "0,99"),
        ):
            with self.subTest(language):
                self.load(scenario_results("rex-sole"), language)
                self.assertEqual(self.find("html")[0].get_attribute("lang"), language)
                self.assertEqual(
                    (self.text("#decision h2"), self.text("#table .cell text")), (heading, figure)
                )
                self.assertEqual(
                    bool(re.search("modèle de langage|modelo de lenguaje", self.text("footer"))),
                    language != "en",
                )
                self.try_every_choice()
                english = re.findall(
                    r"\b(?:the|and|of|with|[Yy]ears?|[Cc]atch)\b",
                    self.browser.execute_script(WORDS).replace("catch.csv", ""),
                )
                self.assertEqual(bool(english), language == "en", english[:5])

    def test_it_fits_a_telephone_and_prints(self):
        size = {"width": 400, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.addCleanup(self.browser.execute_cdp_cmd, "Emulation.clearDeviceMetricsOverride", {})
        self.load(scenario_results("rex-sole"))
        self.assertLessEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), 400)
        self.assertLess(max(name.size["height"] for name in self.find("#opening td.name span")), 25)
        self.assertTrue(base64.b64decode(self.browser.print_page()).startswith(b"%PDF"))


if __name__ == "__main__":
    unittest.main()
