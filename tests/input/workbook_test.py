"""Workbooks that two other libraries wrote, against their CSV."""

import csv
import datetime
import random
import re
import shutil
import subprocess
import unittest
import zipfile

import openpyxl
import xlsxwriter
from built import BUILD, SOURCE, shoal, temporary_folder

REX = SOURCE / "scenarios/rex-sole"
TABLES = ("catch", "indices", "growth-draws")
SHEET = "xl/worksheets/sheet1.xml"
LINKS = "xl/_rels/workbook.xml.rels"


def rows_in(name):
    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    return [
        [typed(cell) for cell in row] for row in csv.reader((REX / f"{name}.csv").read_text().splitlines())
    ]


class Workbooks(unittest.TestCase):
    def setUp(self):
        self.folder = temporary_folder(self.addCleanup)
        shutil.copytree(REX, self.folder, dirs_exist_ok=True)

    def write(self, name, sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(self.folder / name)

    def rewrite(self, name, change, changed=SHEET):
        with zipfile.ZipFile(self.folder / name) as book:
            parts = {part: book.read(part) for part in book.namelist()}
        with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
            for part, text in parts.items():
                book.writestr(part, change(text) if part == changed else text)

    def arguments(self, names):
        text = (REX / "study.toml").read_text()
        for table, name in names.items():
            text = text.replace(f'"{table}.csv"', f'"{name}"')
        (self.folder / "study.toml").write_text(text)
        return [self.folder / "study.toml", "--replicates=8", "--om=ceq200", "--mp=Itarget_base"]

    def series(self, names):
        shoal("run", *self.arguments(names), "-o", self.folder / "a.h5", "--force")
        return shoal("export", self.folder / "a.h5")

    def check(self, name):
        command = [BUILD / "shoal", "advise", *self.arguments({"catch": name})]
        return subprocess.run(
            command, capture_output=True, text=True, errors="replace", check=False, timeout=100
        )

    def refusal(self, name):
        done = self.check(name)
        self.assertEqual(done.returncode, 2, done.stderr)
        return done.stderr

    def test_sheets_give_the_bits_of_their_csv(self):
        expected = self.series({})
        self.write("all.xlsx", {"Read me": [["Rex sole"]]} | {name: rows_in(name) for name in TABLES})
        self.assertEqual(self.series({name: f"all.xlsx#{name}" for name in TABLES}), expected)
        for name in TABLES:  # with shared texts, an offset, and saved formulas
            with xlsxwriter.Workbook(self.folder / f"{name}.xlsx") as book:
                book.add_worksheet("Notes").write(0, 0, "None")
                sheet = book.add_worksheet()
                for r, row in enumerate(row for row in rows_in(name) if not str(row[0]).startswith("#")):
                    sheet.write_row(r + 2, 1, row)
                    if isinstance(row[-1], float):
                        sheet.write_formula(r + 2, len(row), "=0", None, row[-1])
        self.assertEqual(self.series({name: f"{name}.xlsx" for name in TABLES}), expected)

    def test_a_number_is_never_taken_for_thousands(self):
        rows = [["year", "catch"], ["", "t"], *([year, 1.234] for year in range(1996, 2019)), [2019, "2,5"]]
        self.write("a.xlsx", {"a": rows})
        arguments = [*self.arguments({"catch": "a.xlsx"})[:-1], "--mp=CC1.0", "--csv"]
        tac = float(shoal("advise", *arguments).splitlines()[-1].split(",")[-1])
        self.assertAlmostEqual(tac, (4 * 1.234 + 2.5) / 5, places=6)

    def test_a_link_to_shared_texts_that_were_never_written_is_harmless(self):
        with xlsxwriter.Workbook(self.folder / "a.xlsx", {"constant_memory": True}) as book:
            sheet = book.add_worksheet()  # with its texts in their cells
            for r, row in enumerate(rows_in("catch")):
                sheet.write_row(r, 0, row)
        link = b'<Relationship Id="s" Type="r/sharedStrings" Target="sharedStrings.xml"/></Relationships>'
        self.rewrite("a.xlsx", lambda text: text.replace(b"</Relationships>", link), LINKS)
        self.assertEqual(self.series({"catch": "a.xlsx"}), self.series({}))

    def test_dates_merged_cells_and_line_breaks_read_as_the_sheet_looks(self):
        rows = [row for row in rows_in("catch") if isinstance(row[0], float)]
        for options in ({}, {"date_1904": True}):
            with xlsxwriter.Workbook(self.folder / "a.xlsx", options) as book:
                sheet, as_year = book.add_worksheet(), book.add_format({"num_format": "yyyy"})
                sheet.write_row(0, 0, ["year", "fleet", "catch\r\n(t)"])
                sheet.merge_range(1, 1, len(rows), 1, "trawl")
                for line, (year, _, tonnes) in enumerate(rows, 1):
                    sheet.write_datetime(line, 0, datetime.date(int(year), 1 + 11 * (line % 2), 31), as_year)
                    sheet.write(line, 2, tonnes)
            self.assertEqual(self.series({"catch": "a.xlsx"}), self.series({}))

    def test_an_amount_that_is_merged_over_two_years_is_refused(self):
        with xlsxwriter.Workbook(self.folder / "a.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, ["year", 1996, 1997])
            sheet.write(0, 1, "catch")
            sheet.merge_range(1, 1, 2, 1, 87)
        self.assertIn("a.xlsx:3: catch is merged with the cell above", self.refusal("a.xlsx"))

    def test_faults_are_named(self):
        rows = [["year", "catch"], [1996, 87], [1997, "=1+1"]]
        self.write("a.xlsx", {"Catch": rows, "Old": rows})
        self.assertIn('Name one, as in "FILE.xlsx#Catch"', self.refusal("a.xlsx"))
        self.assertIn("Did you mean 'Catch'?", self.refusal("a.xlsx#Cath"))
        self.assertIn("a.xlsx#Catch:3: catch is a formula with no saved value", self.refusal("a.xlsx#Catch"))
        self.write("a.xlsx", {"Catch": [*rows[:2], [1997, "#DIV/0!"]]})
        self.assertIn("a.xlsx:3: catch '#DIV/0!' is not a number", self.refusal("a.xlsx"))

    def test_the_limits_on_size_hold(self):
        far = b"".join(b'<row><c r="XFD1"><v>1</v></c></row>' for _ in range(300))
        for padding, message in ((far, "4,000,000 cells"), (b" " * (257 << 20), "256 MiB")):
            self.write("a.xlsx", {"Catch": rows_in("catch")})
            self.rewrite(
                "a.xlsx", lambda text, more=padding: text.replace(b"</sheetData>", more + b"</sheetData>")
            )
            self.assertIn(message, self.refusal("a.xlsx"))

    def test_damage_is_refused_or_harmless(self):
        chance = random.Random(1)

        def damaged(text):
            place = chance.choice(list(re.finditer(rb'(?<=")[^"<>=]+(?=")|(?<=<v>)[^<]+', text)))
            value = chance.choice([b"", b"s", b"-1", b"ZZZZZZZZZ9", b"1e999", b"4294967297", b"<", b"\xff"])
            return text[: place.start()] + value + text[place.end() :]

        for _ in range(40):
            self.write("a.xlsx", {"Catch": rows_in("catch")})
            self.rewrite("a.xlsx", damaged)
            self.assertIn(self.check("a.xlsx").returncode, (0, 2))
        (self.folder / "a.xlsx").write_bytes((self.folder / "a.xlsx").read_bytes()[:-40])
        self.assertIn("damaged", self.refusal("a.xlsx"))


if __name__ == "__main__":
    unittest.main()
