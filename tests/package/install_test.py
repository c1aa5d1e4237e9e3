"""The Debian package, unpacked away from the checkout, has a working program and library."""

import unittest

from built import BUILD, output_of, temporary_folder


class Package(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = temporary_folder(cls.addClassCleanup)
        output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", cls.folder)
        (cls.package,) = cls.folder.glob("*.deb")
        output_of("dpkg-deb", "--extract", cls.package, cls.folder / "root")
        cls.prefix = cls.folder / "root/usr"

    def test_it_depends_on_hdf5(self):
        self.assertIn("libhdf5", output_of("dpkg-deb", "--field", self.package, "Depends"))

    def test_the_program_runs_its_own_copy_of_rex_sole(self):
        program = self.prefix / "bin/shoal"
        self.assertNotIn(str(BUILD), output_of("ldd", program))
        study = self.prefix / "share/shoal/scenarios/rex-sole/study.toml"
        table = output_of(program, "run", study, "--replicates", "16", "-o", "rex.h5", cwd=self.folder)
        self.assertIn("Itarget_base", table)

    def test_another_project_finds_and_uses_the_library(self):
        build = self.folder / "example"
        example = self.prefix / "share/shoal/examples/api"
        output_of("cmake", "-G", "Ninja", "-S", example, "-B", build, f"-DCMAKE_PREFIX_PATH={self.prefix}")
        output_of("cmake", "--build", build)
        output_of(self.prefix / "bin/shoal", "init", self.folder / "starter")
        listed = output_of(build / "satisfactory", self.folder / "starter/study.toml", self.folder / "api.h5")
        self.assertRegex(listed, r"\w+: \w+ = [\d.]+ \+- [\d.]+")


if __name__ == "__main__":
    unittest.main()
