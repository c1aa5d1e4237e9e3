"""Each fault of a card is injected, and the run does what docs/performance.md says."""

import os
import unittest
from pathlib import Path

from built import SOURCE
from simulated import SimulatedTest, tally

MEDIAN = "metric.middle = { value = 'ssb[last]', summary = 'quantile', quantile = 0.5, pooled = true }"
GRID = "mp.grid = { rule = 'index_target', x = { from = 0.6, to = 1.4, steps = 24 } }"
STUDY = [SOURCE / "scenarios/rex-sole/study.toml", "--om", "no_cpue", "--om", "ceq200", "--mp", "grid"]
STUDY += ["--replicates", "40", "--set", GRID, "--set", MEDIAN]
SUMMARY = [*STUDY, "--store", "summary"]
MPIEXEC = os.environ.get("SHOAL_MPIEXEC", "")


class Faults(SimulatedTest):
    def test_a_failed_kernel_stops_the_run_with_its_reason(self):
        for arguments in (STUDY, SUMMARY):
            failed = self.on_card(*arguments, FAIL_KERNEL=1)
            self.assertEqual(failed.returncode, 1, failed.stderr)
            self.assertRegex(failed.stderr, "the GPU failed.*again to resume")
            resumed = self.on_card(*arguments)
            self.assertRegex(resumed.stderr, "Resuming")
            self.assert_wrote(resumed, self.scalar(*arguments))

    def test_launches_before_a_failure_are_saved(self):
        large = [*SUMMARY, "--set", GRID.replace("24", "6000"), "--threads", "1"]
        failed = self.on_card(*large, SKIP_KERNELS=1, FAIL_KERNEL=40)
        self.assertEqual(failed.returncode, 1, failed.stderr)
        self.assertGreater(len(list(self.folder.glob("*/summary_*"))), 0)

    def test_a_refused_launch_is_no_crash(self):
        for launch in range(1, 5):
            self.assertEqual(self.on_card(*SUMMARY, FAIL_LAUNCH=launch).returncode, 1)

    def test_an_old_or_busy_card_is_passed_over(self):
        expected = self.scalar(*SUMMARY)
        for fault, why in (({"CAPABILITY_0": 50}, "old"), ({"BUSY_0": 1}, "busy|in use")):
            done = self.on_card(*SUMMARY, DEVICES=2, **fault)
            self.assertRegex(done.stderr, rf"note: GPU 0 .* is not used: .*({why})")
            self.assertIn("Using GPU 1", done.stderr)
            self.assert_wrote(done, expected)

    def test_short_memory_changes_no_bit(self):
        for arguments in (STUDY, SUMMARY):
            expected = self.scalar(*arguments)
            for memory in (1_500_000, 4_000_000):
                self.assert_wrote(self.on_card(*arguments, "--threads", "3", MEMORY=memory), expected)
            for allocation in range(1, 5):
                self.assert_wrote(self.on_card(*arguments, FAIL_ALLOCATION=allocation), expected)
        self.assertIn("too little free memory", self.on_card(*SUMMARY, MEMORY=1000).stderr)

    def test_no_card(self):
        automatic = self.shoal("run", *SUMMARY, "-o", self.output, DEVICES=0)
        self.assertIn("Using the CPU", automatic.stderr)
        self.assertNotIn("GPU", automatic.stderr)
        asked = self.on_card(*SUMMARY, DEVICES=0)
        self.assertEqual(asked.returncode, 1)
        self.assertRegex(asked.stderr, "no usable GPU: .{10}")
        self.assertRegex(self.shoal("selftest", DEVICES=0).stdout, "cuda was not tested: .{10}")

    @unittest.skipUnless(Path(MPIEXEC).is_file(), "there is no MPI")
    def test_a_rank_touches_only_its_own_card(self):
        launcher = [MPIEXEC, "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", "2"]
        launcher += ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
        launcher += ["sh", "-c", f'PTXSIM_REPORT={self.folder}/rank$OMPI_COMM_WORLD_RANK exec "$@"', "sh"]
        expected = self.scalar(*SUMMARY)
        self.assert_wrote(self.on_card(*SUMMARY, launcher=launcher, DEVICES=2), expected)
        for rank in (0, 1):
            report = (self.folder / f"rank{rank}").read_text()
            self.assertGreater(tally(report, f"selections of device {rank}"), 0)
            self.assertEqual(tally(report, f"selections of device {1 - rank}"), 0)
        done = self.on_card(*SUMMARY, launcher=launcher, DEVICES=2, BUSY_1=1)
        self.assertRegex(done.stderr, r"GPU 1 .* is not used.*rank 1")
        self.assert_wrote(done, expected)


if __name__ == "__main__":
    unittest.main()
