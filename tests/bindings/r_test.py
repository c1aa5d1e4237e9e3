"""R CMD check, which runs the package's own tests, and the manual's examples."""

import os
import unittest

from built import BUILD, SOURCE, code_blocks, output_of, temporary_folder


class RPackage(unittest.TestCase):
    def setUp(self):
        self.folder = temporary_folder(self.addCleanup)
        # R asks CRAN about circular dependencies. An empty local repository answers in its place.
        (self.folder / "src/contrib").mkdir(parents=True)
        (self.folder / "src/contrib/PACKAGES").touch()
        (self.folder / "profile").write_text(f"options(repos = c(CRAN = '{self.folder.as_uri()}'))\n")
        self.settings = {
            "PATH": f"{BUILD}:{os.environ['PATH']}",
            "SHOAL_SHARED": str(SOURCE.parent / "shared"),
            "R_LIBS": str(self.folder),
            "R_PROFILE_USER": str(self.folder / "profile"),
            "LC_ALL": "C.UTF-8",
        }

    def run_here(self, *command):
        return output_of(*command, cwd=self.folder, env=os.environ | self.settings)

    def test_it_passes_the_check(self):
        self.run_here("R", "CMD", "build", SOURCE / "bindings/r")
        (source,) = self.folder.glob("shoal_*.tar.gz")
        self.assertIn("Status: OK", self.run_here("R", "CMD", "check", "--no-manual", source))
        print((self.folder / "shoal.Rcheck/tests/testthat.Rout").read_text())

    def test_the_manuals_examples(self):
        self.run_here("R", "CMD", "INSTALL", "-l", self.folder, SOURCE / "bindings/r")
        (self.folder / "examples.R").write_text("".join(code_blocks("docs/r.md", "r")))
        self.assertIn("kept_last_tac", self.run_here("Rscript", "examples.R"))
        self.assertTrue((self.folder / "my-stock.slick").exists())


if __name__ == "__main__":
    unittest.main()
