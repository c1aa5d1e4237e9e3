# Prints each procedure's median SSB/SSB_MSY in the last year, in the first operating model.
# Usage: Rscript read_results.R RESULTS.h5
library(ncdf4)

file <- nc_open(commandArgs(trailingOnly = TRUE)[1])
# R reverses the dimensions: these are [year, replicate, mp, om] and [year, replicate, om].
ssb <- ncvar_get(file, "projection/ssb", collapse_degen = FALSE)
ssb_msy <- ncvar_get(file, "reference/ssb_msy", collapse_degen = FALSE)
mps <- file$dim[["projection/mp"]]$vals
nc_close(file)

status <- ssb[dim(ssb)[1], , , 1, drop = FALSE] / ssb_msy[dim(ssb_msy)[1], , 1]
cat(paste(mps, apply(status, 3, median, na.rm = TRUE), sep = ","), sep = "\n")
