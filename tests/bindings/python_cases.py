"""The installed package against the ordinary build. wheel_test.py runs this in the wheel's environment."""

import io
import os
import signal
import sys
import threading
import time
import unittest
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import shoal
from built import SOURCE, output_of, scenario_results, temporary_folder
from built import shoal as ordinary

try:
    import tomllib
except ImportError:
    from pip._vendor import tomli as tomllib

COMMAND = Path(sys.executable).with_name("shoal")
QUIET = {"progress": False}


def frame_of(text):
    return pd.read_csv(
        io.StringIO(text), converters=dict.fromkeys(("value", "se"), lambda cell: float(cell or "nan"))
    )


class Package(unittest.TestCase):
    def setUp(self):
        os.chdir(temporary_folder(self.addCleanup))
        warnings.simplefilter("ignore", shoal.Note)
        self.file = shoal.init("starter")
        self.starter = shoal.Study(self.file, replicates=24)

    def assert_same(self, frame, text):
        pd.testing.assert_frame_equal(frame, frame_of(text), check_dtype=False, check_exact=True)

    def test_rex_sole_has_the_ordinary_builds_bits(self):
        built, study = shoal.Results(scenario_results("rex-sole")), shoal.scenario("rex-sole")
        output_of(COMMAND, "run", study, "--conditioned", built, "-o", "command.h5")
        for results in (
            shoal.Results("command.h5"),
            shoal.Study(study).run("own.h5", conditioned=built, **QUIET),
        ):
            self.assert_same(results.table(), ordinary("table", built, "--csv"))
            for series in ("ssb", "catch", "tac", "f"):
                self.assertEqual(
                    results.projection(series).values.tobytes(), built.projection(series).values.tobytes()
                )

    def test_it_has_the_ordinary_builds_back_ends(self):
        arguments = ("selftest", self.file, "--mp", "status_quo")
        self.assertEqual(output_of(COMMAND, *arguments), ordinary(*arguments))

    def test_arrays_are_labelled_as_the_export_is(self):
        results = self.starter.run("a.h5", **QUIET)
        chosen = {"oms": ["low_m", "poor_recruitment"], "mps": ["target", "my_rule"]}
        rows = frame_of(results.export("a.csv", series="ssb", **chosen).read_text())
        past = rows[rows.mp.isna()].set_index(["om", "replicate", "year"]).value
        future = rows.dropna().set_index(["om", "mp", "replicate", "year"]).value
        rows = frame_of(ordinary("export", results, "--metrics")).set_index(
            ["om", "mp", "replicate", "metric"]
        )
        for array, expected in (
            (results.history("ssb", **chosen), past),
            (results.projection("ssb", **chosen), future),
            (results.metric_values(), rows.value),
        ):
            values = array.to_series().dropna()
            self.assertEqual(len(values), len(expected))
            np.testing.assert_array_equal(values[expected.index], expected.astype("float32"))
        self.assertEqual(
            list(results.projection(where={"x": (0.9, 1.3)}).mp), ["target[x=1]", "target[x=1.2]"]
        )
        np.testing.assert_array_equal(
            results.parameters().sel(om="low_m", parameter="stock.m"), np.float32(0.15)
        )
        new = results.table(new_metrics={"same": "mean(catch)"}).value
        np.testing.assert_allclose(new, results.table(metrics="mean_catch").value, rtol=1e-6)

    def test_every_scenario_is_the_same_study_as_a_dict(self):
        for file in (SOURCE / "scenarios").glob("*/study.toml"):
            with self.subTest(file.parent.name):
                keys = tomllib.loads(file.read_text())
                keys["data"] = {
                    key: pd.read_csv(file.parent / name, comment="#") for key, name in keys["data"].items()
                }
                few = {"replicates": 2, "mps": next(iter(keys["mp"]))}
                tables = [
                    study.run("a.h5", force=True, **QUIET).table()
                    for study in (shoal.Study(file, **few), shoal.Study(keys, folder=file.parent, **few))
                ]
                pd.testing.assert_frame_equal(*tables, check_exact=True)

    def test_a_saved_study_keeps_awkward_names(self):
        keys = tomllib.loads(self.file.read_text())
        keys["mp"] = {'=é "a"\\b.c': {"rule": "constant_catch", "scale": np.float64(0.1) + 0.2}}
        shoal.Study(keys, folder="starter").save("saved")
        self.assertEqual(tomllib.loads(Path("saved/study.toml").read_text()), keys)
        self.assertEqual(shoal.Study("saved/study.toml").mps, list(keys["mp"]))

    def test_tuning_advice_and_conditioning_are_the_programs(self):
        few = (self.file, "--replicates", "24")
        fits = self.starter.condition("fits.h5", retrospective=2, **QUIET)
        self.assertEqual(str(fits), ordinary("condition", *few, "--retrospective", "2", "-o", "b.h5"))
        self.assertEqual(
            list(fits.about("retrospective").last_year[:2]), [fits.history().year[-k] for k in (2, 3)]
        )
        tuning = self.starter.tune("target", {"x": (0.3, 2)}, {"LT_USR": 0.9}, conditioned=fits, **QUIET)
        self.assertEqual(
            tuning.text, ordinary("tune", *few, "--mp=target", "--vary=x=0.3:2", "--target=LT_USR=0.9")
        )
        self.assertTrue(tuning.met)
        self.assertIn(f"x = {tuning.parameters.value[0]}", tuning.goals.entry[0])

        later = pd.DataFrame({"year": [int(fits.history().year[-1]) + 1], "survey": [1.0]})
        later.to_csv("later.csv", index=False)
        advice = self.starter.advise(
            last_tac=500, new_indices=later, off_cycle=True, results=self.starter.run("a.h5", **QUIET)
        )
        flags = ("--last-tac=500", "--new-indices=later.csv", "--off-cycle", "--csv")
        self.assert_same(
            advice.steps.drop(columns="area"),
            frame_of(ordinary("advise", *few, *flags)).drop(columns="area").to_csv(index=False),
        )
        self.assertTrue(advice.circumstances.exceptional.all() and len(advice.circumstances))

    def test_the_cycles_steps_and_reference_points(self):
        study = shoal.Study(SOURCE / "examples/escapement/study.toml", replicates=16, mps="uncapped")
        later = pd.DataFrame({"year": [2025], "catch": [200000]})
        advice = study.advise(
            year=2026, past_tac={2025: 100000}, new_data={"catch": later}, results=study.run("a.h5", **QUIET)
        )
        self.assertIn("forecast SSB", list(advice.steps.step))
        self.assertEqual(list(advice.circumstances.observed), [2])
        points = study.reference_points(years=30, scored_years=10, recruitment_years=(2005, 2020), **QUIET)
        self.assertEqual(len(points.curves), 82)
        self.assertTrue(points.figure.startswith("<svg") and advice.figure.startswith("<svg"))

    def test_an_import_runs(self):
        imported = shoal.import_assessment(
            SOURCE / "tests/import/invented", "imported", replicates=4, **QUIET
        )
        self.assertLess(imported.gaps.share[0], 0.01)
        self.assertIn("recent_catch", shoal.Study(imported).run("a.h5", **QUIET).mps)

    def test_shards_merge(self):
        parts = [self.starter.run(f"{part}.h5", shard=part, shards=2, **QUIET) for part in (1, 2)]
        merged = shoal.merge(parts, "merged.h5", **QUIET)
        pd.testing.assert_frame_equal(
            merged.table(), self.starter.run("a.h5", **QUIET).table(), check_exact=True
        )

    def test_bad_input_has_the_programs_message(self):
        with self.assertRaisesRegex(shoal.InputError, r"stock\.steepnes.*Did you mean 'steepness'"):
            shoal.Study(self.file, settings="stock.steepnes = 0.7")
        with self.assertRaisesRegex(shoal.InputError, r"data-catch\.csv:3: catch 'lots' is not a number"):
            keys = tomllib.loads(self.file.read_text())
            keys["data"]["catch"] = pd.DataFrame({"year": [2000, 2001], "catch": [1, "lots"]})
            shoal.Study(keys, folder="starter")
        with self.assertRaisesRegex(TypeError, "Did you mean 'threads'"):
            self.starter.run("a.h5", thread=1)
        results = self.starter.run("a.h5", **QUIET)
        with self.assertRaisesRegex(shoal.InputError, "exists"):
            self.starter.run("a.h5", **QUIET)
        with self.assertRaisesRegex(shoal.InputError, "Did you mean 'ssb'"):
            results.projection("sbb")

    def test_notes_are_warnings(self):
        results = shoal.Study(self.file, replicates=8, settings="metric.never = 'missing'").run(
            "a.h5", **QUIET
        )
        with self.assertWarnsRegex(shoal.Note, "never is missing"):
            results.table()

    def test_ctrl_c_stops_a_run_that_then_resumes_while_other_threads_go_on(self):
        study = shoal.Study(self.file, replicates=2000, mps="status_quo")
        stages, ticks, finished = [], [], threading.Event()

        def tick():
            while not finished.wait(0.001):
                ticks.append(time.monotonic())

        def interrupt(now):
            if now.done > 0:
                signal.raise_signal(signal.SIGINT)

        threading.Thread(target=tick, daemon=True).start()
        with self.assertRaisesRegex(KeyboardInterrupt, "to resume"):
            study.run("a.h5", threads=1, progress=interrupt)
        finished.set()
        self.assertGreater(len(ticks), 5)
        self.assertFalse(Path("a.h5").exists())
        resumed = study.run("a.h5", progress=stages.append)
        self.assertGreater(max(now.resumed for now in stages), 0)
        pd.testing.assert_frame_equal(resumed.table(), study.run("b.h5", **QUIET).table(), check_exact=True)


if __name__ == "__main__":
    unittest.main()
