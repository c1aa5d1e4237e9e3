"""Python and R read a results file with labelled dimensions, and agree with Shoal."""

import sys
import unittest

import h5py
import xarray as xr
from built import SOURCE, output_of, rows_of, scenario_results, shoal


class Readers(unittest.TestCase):
    def setUp(self):
        self.file = scenario_results("rex-sole")

    def test_xarray_labels_every_dimension_of_every_group(self):
        for engine in ("netcdf4", "h5netcdf"):
            for group in (
                "history",
                "reference",
                "parameters",
                "fit",
                "events",
                "projection",
                "metrics",
                "summary",
            ):
                with (
                    self.subTest(engine=engine, group=group),
                    xr.open_dataset(self.file, group=group, engine=engine) as data,
                ):
                    self.assertIn("om", data.dims)
                    self.assertLessEqual(set(data.dims), set(data.coords))

    def test_a_metric_computed_in_xarray_is_the_one_in_the_table(self):
        ssb = xr.open_dataset(self.file, group="projection")["ssb"]
        self.assertEqual(dict(ssb.sizes), {"om": 8, "mp": 37, "replicate": 250, "year": 50})
        ssb = ssb.sel(om="ceq250", mp="CC1.0", year=slice(2055, 2069)).dropna("replicate")
        limit = 0.8 * xr.open_dataset(self.file, group="reference")["ssb_msy"].sel(om="ceq250")
        table = {
            (r["om"], r["mp"], r["metric"]): r["value"] for r in rows_of(shoal("table", self.file, "--csv"))
        }
        self.assertAlmostEqual(float((ssb > limit).mean()), float(table["ceq250", "CC1.0", "LT_USR"]), 5)

    def test_h5py_needs_no_plugin(self):
        with h5py.File(self.file) as file:
            self.assertEqual(file["projection/catch"].compression, "gzip")
            self.assertGreater(file["projection/catch"][0, 0].max(), 0)

    def test_the_python_and_r_examples_agree(self):
        outputs = (
            output_of(sys.executable, SOURCE / "examples/read_results.py", self.file),
            output_of("Rscript", SOURCE / "examples/read_results.R", self.file),
        )
        python, r = (dict(line.split(",") for line in output.splitlines()) for output in outputs)
        self.assertEqual(len(python), 37)
        self.assertEqual(list(python), list(r))
        for mp, median in python.items():
            self.assertAlmostEqual(float(median), float(r[mp]), 4)
        self.assertGreater(float(python["NFref"]), 2 * float(python["FMSYref"]))


if __name__ == "__main__":
    unittest.main()
