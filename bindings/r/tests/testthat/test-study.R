test_that("a list is the same study as its file", {
  expected <- performance(run_small(starter(), mp = "target"))
  expect_named(expected, c("om", "mp", "metric", "value", "se"))
  expect_equal(nrow(expected), 5 * 4 * 7)
  expect_identical(performance(run_small(starter_list())), expected)
})

test_that("trajectories and metrics agree", {
  results <- run_small(starter())
  chosen <- list(om = "low_m", where = list(x = c(0.9, 1.1)))
  catch <- do.call(trajectories, c(list(results, "catch"), chosen))
  expect_identical(unique(catch$mp), c(NA, "target[x=1]"))
  future <- catch[!is.na(catch$mp), ]
  each <- do.call(metric_values, c(list(results), chosen))
  expect_equal(as.vector(tapply(future$value, future$replicate, mean)), each$value[each$metric == "mean_catch"], tolerance = 1e-6)
  expect_identical(about(results, "oms")$set, c("reference", "reference", "robustness"))
  expect_gt(file.size(report(results, tempfile(fileext = ".html"))), 1e5)
})

test_that("names stay text, whatever a shell, R or a spreadsheet would make of them", {
  study <- starter_list()
  awkward <- c("NA", "007", "=1+1", "$(touch x) 'a' \"b\" \\", "\u00e9t\u00e9")
  study$mp <- stats::setNames(rep(list(list(rule = "constant_catch")), 5), awkward)
  results <- run_small(study)
  expect_identical(unique(performance(results)$mp), awkward)
  for (name in awkward) expect_identical(unique(performance(results, mp = name)$mp), name)
})

test_that("numbers keep every digit", {
  values <- c(0.1 + 0.2, 1 / 3, 1e-300, 123456789.123456789, 2)
  folder <- tempfile()
  write_study(list(data = list(catch = data.frame(year = 1:5, catch = values))), folder)
  expect_identical(utils::read.csv(file.path(folder, "data-catch.csv"))$catch, values)
  expect_error(write_study(list(), folder), "exists", class = "shoal_input_error")
})

test_that("conditioning, tuning and advice give frames", {
  study <- starter_list()
  fits <- quietly(condition_study(study, tempfile(), replicates = 24, retrospective = 2))
  expect_true("depletion" %in% about(fits, "fits")$quantity)
  expect_equal(nrow(about(fits, "retrospective")), 4)
  tuned <- function(value) tune(study, "target", list(x = c(0.3, 2)), list(mean_catch = value), replicates = 24, conditioned = fits, quiet = TRUE)
  tuning <- quietly(tuned(400))
  expect_true(tuning$met)
  expect_equal(tuning$metrics$value[tuning$metrics$metric == "mean_catch"], 400, tolerance = 0.01)
  expect_warning(tuned(1e6), "cannot be reached", class = "shoal_note")

  study$mp <- list(cut = list(rule = "formula", tac = "0.9 * last_tac"))
  expect_equal(quietly(advise(study, last_tac = 500))$tacs$tac, 450, tolerance = 1e-6)
})

test_that("advice shows a forecast's steps, and reference points have their curves", {
  study <- starter_list()
  study$replicates <- 8
  study$mp <- list(plan = list(rule = "ices_advice", assessment = "shortcut", f_msy = 0.1))
  expect_true("forecast SSB" %in% quietly(advise(study))$steps$step)
  figure <- tempfile(fileext = ".svg")
  points <- quietly(reference_points(study, blim = 100, years = 30, scored_years = 10, figure = figure, quiet = TRUE))
  expect_equal(nrow(points$curves), 164)
  expect_true(file.exists(figure))
})

test_that("bad input has the program's message", {
  study <- starter_list()
  study$stock$steepnes <- 0.7
  expect_error(run_small(study), "Did you mean 'steepness'", class = "shoal_input_error")
  expect_error(run_small(starter(), thread = 1), "Did you mean '--threads'", class = "shoal_input_error")
})

test_that("a missing program says how to get one", {
  before <- options(shoal.program = tempfile())
  on.exit(options(before))
  expect_error(performance("results.h5"), "pip install")
})

test_that("a run that is left stops the program, and resumes", {
  study <- starter()
  out <- tempfile(fileext = ".h5")
  go <- function() run_study(study, out, replicates = 2000, mp = "status_quo", threads = 1)
  leave <- function(said) if (startsWith(conditionMessage(said), "Using")) stop("left")
  expect_error(suppressMessages(withCallingHandlers(go(), message = leave)), "left")
  expect_false(file.exists(out))
  said <- capture_messages(go())
  expect_match(said, "Resuming", all = FALSE)
})
