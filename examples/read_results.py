"""Print each procedure's median SSB/SSB_MSY in the last year, in the first operating model.

Usage: python3 read_results.py RESULTS.h5
"""

import sys

import xarray as xr

projection = xr.open_dataset(sys.argv[1], group="projection")
reference = xr.open_dataset(sys.argv[1], group="reference")

status = projection["ssb"] / reference["ssb_msy"]  # lined up by om, replicate and year
medians = status.isel(om=0, year=-1).median("replicate")  # rejected replicates are NaN, and skipped
print(medians.to_series().to_csv(header=False), end="")
