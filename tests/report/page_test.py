"""The report, in a real browser."""

import shutil
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from built import SOURCE, rows_of, scenario_results, shoal

if not shutil.which("chromedriver"):
    print("Skipped: Chromium and its driver are not installed.")
    sys.exit(77)

from browser import start_browser
from selenium.webdriver.support.ui import Select, WebDriverWait

CELLS = """return Array.from(document.querySelectorAll('#table .cell.' + arguments[0]),
    cell => [cell.dataset.mp, cell.dataset.metric, cell.querySelector('text').textContent]);"""
EVERY_CHOICE = """let changes = 0;
for (const figure of document.querySelectorAll('#controls, figure')) {
  for (let s = 0; s < figure.querySelectorAll('select').length; ++s) {
    const select = figure.querySelectorAll('select')[s];
    select.selectedIndex = select.length - 1;
    select.dispatchEvent(new Event('change'));
    ++changes;
  }
}
return changes;"""
ANY_BROKEN = """return Array.from(document.querySelectorAll('svg'))
    .some(svg => /NaN|undefined/.test(svg.outerHTML));"""


class Page(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.browser = start_browser(cls.folder)
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self):
        self.assertEqual(self.browser.get_log("browser"), [])

    def load(self, results):
        page = self.folder / f"{results.stem}.html"
        if not page.exists():
            shoal("report", results, "-o", page)
        self.assertLess(page.stat().st_size, 10e6)
        self.browser.get(page.as_uri())

    def find(self, selector):
        return self.browser.find_elements("css selector", selector)

    def expect_cells(self, statistic, om):
        rows = rows_of(shoal("table", scenario_results("rex-sole"), "--csv"))
        table = {(row["mp"], row["metric"]): float(row["value"]) for row in rows if row["om"] == om}
        cells = self.browser.execute_script(CELLS, statistic)
        self.assertEqual(len(cells), 37 * 6)
        for mp, metric, text in cells:
            self.assertAlmostEqual(float(text), table[mp, metric], delta=0.0051)

    def test_the_figures_are_those_of_shoal_table(self):
        self.load(scenario_results("rex-sole"))
        self.expect_cells("mean", "reference_mean")
        self.expect_cells("worst", "reference_worst")
        passing = self.find("#verdict")[0].text.split(" candidate")[0]
        self.assertIn(f"{passing} candidates do", shoal("table", scenario_results("rex-sole")))
        Select(self.find("#view")[0]).select_by_visible_text("high_m")
        self.expect_cells("mean", "high_m")

    def test_a_reader_picks_procedures_sorts_and_saves(self):
        self.load(scenario_results("rex-sole"))
        self.find("#picker summary")[0].click()
        label = next(label for label in self.find("#choices label") if label.text.strip() == "NFref")
        self.assertNotIn("NFref", self.find("#projections")[0].text)
        label.click()
        self.assertIn("NFref", self.find("#projections")[0].text)
        self.find("#picker summary")[0].click()

        self.browser.execute_script(
            "arguments[0].dispatchEvent(new Event('click'))", self.find("#table .sorter")[3]
        )
        column = [
            float(text) for _, metric, text in self.browser.execute_script(CELLS, "mean") if metric == "STC"
        ]
        self.assertEqual(column, sorted(column, reverse=True))

        self.browser.execute_script("arguments[0].click()", self.find("#kobe button")[0])
        saved = self.folder / "kobe.svg"
        WebDriverWait(self.browser, 30).until(lambda _: saved.exists() and saved.stat().st_size)
        self.assertTrue(ElementTree.parse(saved).getroot().tag.endswith("svg"))

    def test_controls_are_drawn(self):
        results = self.folder / "controls.h5"
        shoal("run", SOURCE / "examples/controls/study.toml", "--replicates", "16", "-o", results)
        self.load(results)
        self.assertIn("effort_cap", self.find("#input-controls svg")[0].get_attribute("textContent"))
        self.browser.execute_script(EVERY_CHOICE)
        self.assertFalse(self.browser.execute_script(ANY_BROKEN))

    def test_every_scenario_draws_whatever_is_chosen(self):
        for name in ("rex-sole", "yelloweye-outside", "bluefin", "skipjack", "snow-crab"):
            with self.subTest(name):
                self.load(scenario_results(name))
                self.assertGreaterEqual(len(self.find("figure svg")), 8 if name == "snow-crab" else 15)
                self.assertGreater(self.browser.execute_script(EVERY_CHOICE), 3)
                self.assertFalse(self.browser.execute_script(ANY_BROKEN))

    def test_names_stay_text_in_a_metrics_only_report(self):
        name = "</script><img src=x onerror=alert(1)>"
        shoal("init", self.folder / "named")
        results = self.folder / "named.h5"
        settings = ["--set", f"name = '{name}'", "--set", f"mp.'{name}' = {{ rule = 'index_slope' }}"]
        shoal(
            "run",
            self.folder / "named/study.toml",
            "--replicates",
            "20",
            "--store",
            "metrics",
            "-o",
            results,
            *settings,
        )
        self.load(results)
        self.assertEqual(self.find("#title")[0].text, name)
        self.assertIn(name, [mp for mp, _, _ in self.browser.execute_script(CELLS, "mean")])
        self.assertEqual(self.find("img"), [])


if __name__ == "__main__":
    unittest.main()
