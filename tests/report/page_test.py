"""The report's figures, in a real browser."""

import unittest
from xml.etree import ElementTree

from browser import PageTest
from built import SOURCE, rows_of, scenario_results, shoal

CELLS = """return Array.from(document.querySelectorAll('#table .cell.' + arguments[0]),
    cell => [cell.dataset.mp, cell.dataset.metric, cell.querySelector('text').textContent]);"""
HTML = "</script><img src=x onerror=alert(1)>"
FORMULA = '=HYPERLINK("x"), {n} $&'


class Page(PageTest):
    def expect_cells(self, statistic, om):
        rows = rows_of(shoal("table", scenario_results("rex-sole"), "--csv"))
        table = {(row["mp"], row["metric"]): float(row["value"]) for row in rows if row["om"] == om}
        cells = self.browser.execute_script(CELLS, statistic)
        self.assertEqual(len(cells), 37 * 6)
        for mp, metric, text in cells:
            self.assertAlmostEqual(float(text), table[mp, metric], delta=0.0051)
        return table

    def test_the_figures_are_those_of_shoal_table(self):
        self.load(scenario_results("rex-sole"))
        self.expect_cells("mean", "reference_mean")
        worst = self.expect_cells("worst", "reference_worst")
        for row in rows_of(self.saved_by("#table button.csv", "table.csv")):
            self.assertAlmostEqual(
                float(row["Worst case: No overfishing (FMSY)"]), worst[row["Name in the study"], "FMSY"]
            )
        passing = self.text("#verdict").split(" candidate")[0]
        self.assertIn(f"{passing} candidates do", shoal("table", scenario_results("rex-sole")))
        self.find("#view [value=high_m]")[0].click()
        self.expect_cells("mean", "high_m")

    def test_a_reader_picks_procedures_sorts_and_saves(self):
        self.load(scenario_results("rex-sole"))
        self.find("#picker summary")[0].click()
        self.assertNotIn("No fishing", self.text("#projections"))
        self.find("#choices [value=NFref]")[0].click()
        self.assertIn("No fishing", self.text("#projections"))
        self.find("#picker summary")[0].click()

        self.browser.execute_script(
            "arguments[0].dispatchEvent(new Event('click'))", self.find("#table .sorter")[3]
        )
        column = [
            float(text) for _, metric, text in self.browser.execute_script(CELLS, "mean") if metric == "STC"
        ]
        self.assertEqual(column, sorted(column, reverse=True))
        self.assertTrue(ElementTree.fromstring(self.saved_by("#kobe button", "kobe.svg")).tag.endswith("svg"))

    def test_controls_are_drawn(self):
        results = self.folder / "controls.h5"
        shoal("run", SOURCE / "examples/controls/study.toml", "--replicates", "16", "-o", results)
        self.load(results)
        self.assertIn("effort_cap", self.text("#input-controls svg"))
        self.try_every_choice()

    def test_every_scenario_draws_whatever_is_chosen(self):
        for name in ("rex-sole", "yelloweye-outside", "bluefin", "skipjack", "snow-crab"):
            with self.subTest(name):
                self.load(scenario_results(name))
                self.assertGreaterEqual(len(self.find("figure svg")), 8 if name == "snow-crab" else 15)
                self.assertGreater(self.try_every_choice(), 3)

    def test_names_and_labels_stay_text_in_a_metrics_only_report(self):
        shoal("init", self.folder / "named")
        results, words = self.folder / "named.h5", f"label = '{FORMULA}', description = '{HTML}'"
        settings = [
            f"name = '{HTML}'\ndescription = '{HTML}'",
            f"mp.'{HTML}' = {{ rule = 'index_slope' }}\nmp.own = {{ rule = 'constant_catch', {words} }}",
            f"metric.never = {{ value = 'missing', missing = 'skip', {words} }}",
            f"factor.f = {{ {words}, a = {{ label = '{HTML}' }}, b = {{ {words} }} }}",
            f"robustness.r = {{ {words} }}",
        ]
        flags = ["--replicates=16", "--store=metrics", *(f"--set={setting}" for setting in settings)]
        shoal("run", self.folder / "named/study.toml", "-o", results, *flags)
        self.load(results)
        self.try_every_choice()
        self.assertEqual([self.text("#title"), self.text("#description")], [HTML, HTML])
        self.assertIn(HTML, [mp for mp, _, _ in self.browser.execute_script(CELLS, "mean")])
        self.assertIn(f"{FORMULA} (never): no value", self.text("#table [data-metric=never] title"))
        self.assertEqual(self.find("img"), [])
        for part in ("definitions", "procedures", "assumptions"):
            self.assertIn(FORMULA, self.text(f"#{part}"))
            cells = [
                cell
                for row in rows_of(self.saved_by(f"#{part} button.csv", f"{part}.csv"))
                for cell in row.values()
            ]
            self.assertIn("'" + FORMULA, cells)
            self.assertEqual([cell for cell in cells if cell.startswith("=")], [])

    def test_a_conditioning_has_a_page_of_fits(self):
        fits = self.folder / "fits.h5"
        printed = shoal(
            "condition",
            SOURCE / "scenarios/rex-sole/study.toml",
            "--replicates=16",
            "--om=ceq200",
            "--retrospective=2",
            "-o",
            fits,
        )
        for language in ("fr", "es", "en"):
            self.load(fits, language)
            self.try_every_choice()
        self.assertIn("Nothing has been projected", self.text("#subtitle"))
        self.assertEqual(self.find("#performance, #limits"), [])
        self.assertEqual(len(self.find("#index-fits .panel")), 2)
        self.assertEqual(len(self.find("#index-residuals .panel")), 2)
        rho = [cell.text for cell in self.find("#retrospective tbody tr:last-child td")][2:]
        self.assertEqual(rho, printed.splitlines()[-1].split()[2:])
        (row,) = rows_of(self.saved_by("#decision button.csv", "fits.csv"))
        stored = {
            own["quantity"]: float(own["median"]) for own in rows_of(shoal("export", fits, "--about=fits"))
        }
        self.assertAlmostEqual(float(row["SSB / unfished SSB"]), stored["depletion"], places=3)


if __name__ == "__main__":
    unittest.main()
