"""The wheel, in a new environment away from the checkout. It runs python_cases.py there."""

import os
import re
import sys
import tempfile
import unittest
from pathlib import Path

from built import BUILD, SOURCE, code_blocks, output_of, temporary_folder

# What the manylinux standard lets a wheel take from the system.
SYSTEM = re.compile(r"lib(c|m|dl|rt|z|pthread|resolv|gcc_s|stdc\+\+)\.so")


class Wheel(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = temporary_folder(cls.addClassCleanup)
        settings = {"SHOAL_BUILT": str(BUILD), "PYTHON": sys.executable}
        output_of(SOURCE / "scripts/wheel.sh", cls.folder / "dist", env=os.environ | settings)
        (cls.wheel,) = (cls.folder / "dist").iterdir()
        output_of(sys.executable, "-m", "venv", cls.folder / "env")
        cls.python = cls.folder / "env/bin/python"
        output_of(cls.python, "-m", "pip", "install", "--no-compile", cls.wheel)
        (cls.package,) = cls.folder.glob("env/lib/*/site-packages/shoal")

    def test_it_needs_nothing_else_of_the_system(self):
        self.assertRegex(self.wheel.name, r"^shoal_mse-.*manylinux")
        self.assertTrue((self.package / "py.typed").exists())
        for binary in (self.package / "bin/shoal", *self.package.glob("_core*.so")):
            for name, path in re.findall(r"(\S+) => (.*)", output_of("ldd", binary)):
                self.assertTrue(SYSTEM.match(name) or path.startswith(str(self.folder)), f"{name} is {path}")

    def test_every_bundled_library_has_its_notice(self):
        (licences,) = self.package.parent.glob("shoal_mse-*.dist-info/licenses")
        self.assertIn("The Shoal authors", (licences / "LICENSE").read_text())
        notices = dict(
            re.findall(r"^(\S+): .*; see (\S+)$", (licences / "bundled/README.txt").read_text(), re.M)
        )
        self.assertEqual(set(notices), {file.name for file in self.package.parent.glob("shoal_mse.libs/*")})
        for notice in notices.values():
            self.assertIn("opyright", (licences / "bundled" / notice).read_text())

    def test_the_package(self):
        output_of(self.python, "-B", Path(__file__).with_name("python_cases.py"), cwd=self.folder)

    def test_the_manuals_examples(self):
        with tempfile.TemporaryDirectory() as folder:
            printed = output_of(
                self.python, "-c", "".join(code_blocks("docs/python.md", "python")), cwd=folder
            )
            self.assertIn("kept_last_tac", printed)
            self.assertTrue((Path(folder) / "rex.html").exists())


if __name__ == "__main__":
    unittest.main()
