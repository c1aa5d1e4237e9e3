quietly <- function(call) suppressWarnings(suppressMessages(call), classes = "shoal_note")

needs_program <- function() skip_if(inherits(try(shoal_program(), silent = TRUE), "try-error"), "the shoal program is absent")

shared_file <- function(name) {
  file <- file.path(Sys.getenv("SHOAL_SHARED"), "data/openmse", name)
  skip_if_not(file.exists(file), "the data in ../shared are absent")
  file
}

starter <- function() {
  needs_program()
  init_study(tempfile())
}

run_small <- function(study, ...) quietly(run_study(study, tempfile(fileext = ".h5"), replicates = 12, ...))

# The starter study, with its tables as data frames.
starter_list <- function(folder = dirname(starter())) list(
  metric_sets = "dfo",
  projection = list(years = 30, interval = 2),
  data = list(catch = utils::read.csv(file.path(folder, "catch.csv"), comment.char = "#"), indices = file.path(folder, "indices.csv")),
  stock = list(ages = c(1, 20), m = list(lognormal = c(0.2, 0.15)), steepness = list(uniform = c(0.65, 0.85)), sigma_r = 0.5,
               growth = c(linf = 60, k = 0.2, t0 = -0.5), weight = c(a = 1e-5, b = 3), maturity = c(l50 = 35, l95 = 45)),
  fleet = list(trawl = list(selectivity = c(l5 = 25, lfs = 40))),
  index = list(survey = list(selectivity = "trawl", future = list(log_sd = 0.2))),
  om = list(base = list(), low_m = list(stock = list(m = 0.15)),
            poor_recruitment = list(set = "robustness", stock = list(r0_scale = list(by_year = c("2024" = 1, "2030" = 0.7))))),
  mp = list(target = list(rule = "index_target", x = list(each = c(0.8, 1, 1.2, 1.4)), max_increase = 0.2, max_decrease = 0.3)),
  metric = list(mean_catch = list(value = "mean(catch, first:last)"))
)
