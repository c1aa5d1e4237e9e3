"""nvcc's PTX gives the scalar back end's bits."""

import re
import unittest

from built import SOURCE
from simulated import SimulatedTest, tally

SCENARIOS = {
    "rex-sole": ["--om", "no_cpue", "--om", "rising_m", "--replicates", "19"],
    "yelloweye-outside": ["--om", "base", "--mp", "HBLL3", "--mp", "idxSmuv", "--replicates", "3"],
    "bluefin": ["--om", "recruitment=reverting/biology=B/scale=high_high", "--replicates", "3"],
    "skipjack": ["--om", "areas=two/steepness=h70/catchability=rising+overcatch40", "--replicates", "3"],
    "snow-crab": ["--replicates", "37"],
    "saithe": ["--replicates", "5", "--set", "projection.years = 50"],
}
GRID = "mp.grid = {{ rule = 'index_target', x = {{ from = 0.6, to = 1.4, steps = {} }} }}"
REX = [SOURCE / "scenarios/rex-sole/study.toml", "--mp", "grid"]


class Bits(SimulatedTest):
    def test_every_model_feature(self):
        for order in (0, 1):
            done = self.shoal("selftest", REVERSE=order, EAGER=order)
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
            self.assertRegex(done.stdout.splitlines()[0], "cuda$")

    def test_every_scenario(self):
        for name, flags in SCENARIOS.items():
            for store in ("trajectories", "summary"):
                with self.subTest(name, store=store):
                    arguments = [SOURCE / "scenarios" / name / "study.toml", *flags, "--store", store]
                    self.assert_wrote(self.on_card(*arguments), self.scalar(*arguments))

    def test_warps_that_run_across_procedures(self):
        features = SOURCE / "host/selftest/studies/many-fleets.toml"
        grid = GRID.format(40)
        for study in ([*REX, "--set", GRID.format(70)], [features, "--mp", "grid", "--set", grid]):
            for store in ("trajectories", "summary"):
                arguments = [*study, "--replicates", "3", "--store", store]
                self.assert_wrote(self.on_card(*arguments), self.scalar(*arguments))

    def test_launches_fill_the_card_and_reuse_its_memory(self):
        for store in ("metrics", "summary"):
            arguments = [*REX, "--set", GRID.format(1200), "--replicates", "64", "--store", store]
            report = self.on_card(*arguments, SKIP_KERNELS=1, REPORT="-").stderr
            launches = re.search(r"trajectory_kernel.*\n +\d+ launches.*mean ([\d.]+)", report)
            self.assertGreater(float(launches[1]) * 128, 55_000)
            self.assertIn(tally(report, "cudaMalloc"), range(1, 40))

    def test_a_small_study_is_one_launch(self):
        report = self.on_card(REX[0], "--replicates", "4", SKIP_KERNELS=1, REPORT="-").stderr
        self.assertEqual(tally(report, "launches on device 0"), 1)


if __name__ == "__main__":
    unittest.main()
