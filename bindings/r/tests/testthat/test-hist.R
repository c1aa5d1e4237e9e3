# Two draws of a stock in two areas, stepped by MSEtool's equations. The second has a Ricker curve.
invented_hist <- function(past = 12, future = 20) {
  years <- past + future
  by_age <- function(values) array(rep(values, each = 2), c(2, 6, years))
  weight <- by_age(1:6)
  maturity <- by_age(c(0, 0.2, 0.8, 1, 1, 1))
  m <- by_age(rep(0.3, 6)) * c(1, 1.2)
  v <- by_age(c(0, 0.3, 0.9, 1, 1, 1))
  survivors <- exp(-outer(m[, 1, 1], 0:5)) / cbind(matrix(1, 2, 5), 1 - exp(-m[, 1, 1]))
  ssb0 <- 1000 * rowSums(survivors * (weight * maturity)[, , 1])
  deviations <- matrix(exp(0.4 * sin(seq_len(2 * (5 + years)))), 2)
  f <- outer(v[, , seq_len(past)] * outer(matrix(c(1, 0.4), 2, 6), seq_len(past) / 30), c(1.3, 0.8))
  z <- f + as.vector(m[, , seq_len(past)])
  numbers <- array(0, dim(f))
  now <- 1000 * survivors
  for (y in seq_len(past)) {
    s <- rowSums(now * (weight * maturity)[, , y]) / ssb0
    now[, 1] <- 1000 * c(4 * 0.7 * s[1] / (0.3 + 2.5 * s[1]), s[2] * 3.5^(1.25 * (1 - s[2]))) * deviations[, 5 + y]
    numbers[, , y, ] <- outer(now, c(0.3, 0.7))
    left <- rowSums(numbers[, , y, ] * exp(-z[, , y, ]), dims = 2)
    now <- cbind(0, left[, 1:4], left[, 5] + left[, 6])
  }
  total <- function(values) apply(values * as.vector(weight[, , seq_len(past)]), c(1, 3, 4), sum)
  pair <- function(value) rep(value, 2)
  structure(
    list(), class = "Hist",
    OM = structure(list(), Name = "Invented", nsim = 2, nyears = past, proyears = future, maxage = 5, CurrentYr = 2020, interval = 2, maxF = 3),
    AtAge = list(Number = numbers, Z.Mortality = z, F.Mortality = f, Fret.Mortality = 0.9 * f, N.Mortality = m, Weight = weight, Length = 10 * weight, Maturity = maturity),
    TSdata = list(SBiomass = total(numbers * as.vector(maturity[, , seq_len(past)])), Landings = total(0.9 * numbers * f / z * -expm1(-z))),
    SampPars = list(
      Stock = list(R0 = pair(1000), hs = pair(0.7), SSB0 = ssb0, SRrel = 1:2, procsd = pair(0.4), AC = pair(0), Perr_y = deviations, LenCV = pair(0.1), plusgroup = 1),
      Fleet = list(V_real = v, retA_real = 0.9 * v, MPA = matrix(1, years, 2), qinc = pair(0), qcv = pair(0)),
      Obs = list(I_beta = pair(1), Isd = c(0.2, 0.3), Cbias = pair(1), Csd = pair(0.1)), Imp = list(TACFrac = pair(1), TACSD = pair(0))
    )
  )
}

# Without the Hist's numbers, the history rests on the curve, the deviations and F alone.
replayed_ssb <- function(imported) {
  trajectories(quietly(condition_study(imported, tempfile(), set = "conditioning.keep_numbers = false")), "ssb")
}

test_that("an invented Hist is repeated, and runs", {
  needs_program()
  hist <- invented_hist()
  imported <- quietly(import_hist(hist, tempfile()))
  expect_lt(max(imported$gaps$share), 2e-3)
  expect_equal(replayed_ssb(imported)$value, as.vector(t(rowSums(attr(hist, "TSdata")$SBiomass, dims = 2))), tolerance = 1e-6)
  expect_false(anyNA(quietly(performance(run_study(imported, tempfile())))$value))
})

test_that("what cannot be imported is refused", {
  changed <- function(part, name, value) {
    hist <- invented_hist()
    attr(hist, "SampPars")[[part]][[name]][] <- value
    hist
  }
  expect_error(import_hist(changed("Stock", "SRrel", 3), tempfile()), "SRrel = 3", class = "shoal_input_error")
  expect_error(import_hist(changed("Fleet", "MPA", 0), tempfile()), "closed area")
  expect_error(import_hist(list(), tempfile()), "Give the Hist")
  expect_error(import_hist(shared_file("Hake_2019.rda"), tempfile()), "Simulate")
})

test_that("Hist1 has its own SSB and MSY points", {
  needs_program()
  imported <- quietly(import_hist(shared_file("Hist1.rda"), tempfile()))
  expected <- utils::read.csv(shared_file("Hist1-expected.csv"))
  expected <- expected[expected$quantity == "ssb", ]
  for (found in list(trajectories(quietly(condition_study(imported, tempfile())), "ssb"), replayed_ssb(imported))) {
    both <- merge(expected, found, by.x = c("draw", "year"), by.y = c("replicate", "year"))
    expect_equal(nrow(both), 150)
    expect_lt(max(abs(both$value.y / both$value.x - 1)), 1e-5)
  }
  expect_lt(max(imported$gaps$share[grepl("MSY", imported$gaps$what)]), 4e-4)
  expect_lt(imported$gaps$share[imported$gaps$what == "Landings"], 0.035)
})
