"""Headless Chromium, with no network, and what the tests of the report share."""

import shutil
import sys
import unittest

from built import shoal, temporary_folder

if not shutil.which("chromedriver"):
    print("Skipped: Chromium and its driver are not installed.")
    sys.exit(77)

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.ui import WebDriverWait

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
BROKEN = """return Array.from(document.querySelectorAll('header, section, nav'), part => part.outerHTML)
    .join('').replace(/<pre>[^]*?<.pre>/g, '')
    .match(/.{0,60}\\b(NaN|undefined|null|false)\\b.{0,20}/)?.[0] ?? '';"""


def start_browser(downloads):
    options = webdriver.ChromeOptions()
    for argument in (
        "--headless=new",
        "--no-sandbox",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--window-size=1200,1000",
    ):
        options.add_argument(argument)
    preferences = {
        "download.default_directory": str(downloads),
        "profile.default_content_setting_values.automatic_downloads": 1,
    }
    options.add_experimental_option("prefs", preferences)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)


class PageTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = temporary_folder(cls.addClassCleanup)
        cls.browser = start_browser(cls.folder)
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self):
        self.assertEqual(self.browser.get_log("browser"), [])

    def load(self, results, language="en"):
        page = self.folder / f"{results.stem}-{language}.html"
        if not page.exists():
            shoal("report", results, "-o", page, "--language", language)
        self.assertLess(page.stat().st_size, 10e6)
        self.browser.get(page.as_uri())

    def find(self, selector):
        return self.browser.find_elements("css selector", selector)

    def text(self, selector):
        return self.find(selector)[0].get_attribute("textContent")

    def saved_by(self, button, name):
        file = self.folder / name
        file.unlink(missing_ok=True)
        self.browser.execute_script("arguments[0].click()", self.find(button)[0])
        WebDriverWait(self.browser, 30).until(lambda _: file.exists() and file.stat().st_size)
        return file.read_text(encoding="utf-8-sig")

    def try_every_choice(self):
        self.assertEqual(self.browser.execute_script(BROKEN), "")
        changes = self.browser.execute_script(EVERY_CHOICE)
        self.assertEqual(self.browser.execute_script(BROKEN), "")
        return changes
