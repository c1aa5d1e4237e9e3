"""The commands of the tutorial and the README's study, as they are written."""

import os
import re
import unittest

from built import BUILD, SOURCE, code_blocks, output_of, shoal, temporary_folder


class Manual(unittest.TestCase):
    def setUp(self):
        self.folder = temporary_folder(self.addCleanup)

    def shell(self, commands, folder):
        return output_of(
            "bash", "-ec", commands, cwd=folder, env=os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}"}
        )

    def test_the_tutorial(self):
        first, *others = code_blocks("docs/tutorial.md", "sh")
        self.shell(first, self.folder)
        study = self.folder / "my-stock/study.toml"
        for block in others:
            printed = self.shell(block, study.parent)
            if entry := re.search(r"Paste under \[mp\]:\n(.*\n)", printed):
                study.write_text(study.read_text().replace("\n[mp]\n", "\n[mp]\n" + entry[1]))
        self.assertRegex(printed, r"target_tuned\n(.*\n)* +TAC +\d")

    def test_the_agencies_examples(self):
        (self.folder / "examples").symlink_to(SOURCE / "examples")
        printed = "".join(self.shell(block, self.folder) for block in code_blocks("docs/agencies.md", "sh"))
        for expected in ("available TAC", "Robustness test no_recruit_survey", "Tmax", "FMSY is"):
            self.assertIn(expected, printed)

    def test_the_readmes_study_gives_its_answer(self):
        shoal("init", self.folder)
        (self.folder / "study.toml").write_text(code_blocks("README.md", "toml")[0])
        command, answer = code_blocks("README.md", "console")[0].removeprefix("$ ").split("\n", 1)
        printed = self.shell(command, self.folder).splitlines()
        for line in answer.splitlines():
            self.assertIn(line, printed)

    def test_every_link_leads_somewhere(self):
        for page in (*SOURCE.glob("*.md"), *SOURCE.glob("docs/*.md"), *SOURCE.glob("scenarios/*/README.md")):
            for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / file if file else page
                self.assertTrue(target.exists(), f"{page}: {file}")
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else []
                anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
                self.assertIn(anchor, ["", *anchors], page)


if __name__ == "__main__":
    unittest.main()
