# An openMSE Hist as a study. A slot is read as an attribute, so MSEtool need not be installed.
# Arrays are by draw, age, year and area, as in MSEtool 3.7.

slot_of <- function(object, name) attr(object, name, exact = TRUE)

# A file named .rda may hold what saveRDS() wrote.
read_object <- function(file) {
  if (!file.exists(file)) bad_input("there is no file ", file, ".")
  loaded <- function(problem) {
    objects <- new.env()
    found <- mget(load(file, objects), objects)
    c(Filter(function(object) identical(as.vector(slot_of(object, "class")), "Hist"), found), found)[[1]]
  }
  # R warns that MSEtool's functions, which are not needed, cannot be restored.
  tryCatch(suppressWarnings(tryCatch(readRDS(file), error = loaded)),
           error = function(problem) bad_input(file, " holds no R object. Save the Hist with saveRDS()."))
}

hist_parts <- function(hist) {
  kind <- c(slot_of(hist, "class"), typeof(hist))[1]
  if (kind == "OM") bad_input("this is an OM, which has no numbers at age. Import the Hist that MSEtool::Simulate(OM) returns.")
  if (kind != "Hist") bad_input("this is a ", kind, ". Give the Hist of one stock and one fleet, from MSEtool::Simulate().")
  om <- attributes(slot_of(hist, "OM"))
  parts <- c(slot_of(hist, "SampPars")[c("Stock", "Fleet", "Obs", "Imp")],
             list(om = om, at_age = slot_of(hist, "AtAge"), totals = slot_of(hist, "TSdata"), points = slot_of(hist, "Ref")$ByYear))
  if (is.null(om$nyears) || length(dim(parts$at_age$Number)) != 4 || is.null(parts$Stock$Perr_y) || is.null(parts$Fleet$V_real))
    bad_input("this Hist lacks slots that MSEtool 3.6 and 3.7 fill. Simulate it again with one of those.")
  if (!all(parts$Stock$SRrel %in% 1:2))
    bad_input("the Hist has its own stock-recruit function (SRrel = 3). Shoal imports Beverton-Holt and Ricker curves.")
  parts$past <- seq_len(om$nyears)
  parts$future <- om$nyears + seq_len(om$proyears)
  parts$years <- om$CurrentYr - om$nyears + c(parts$past, parts$future)
  if (any(parts$Fleet$MPA[c(om$nyears, parts$future), ] == 0))
    bad_input("the Hist has a closed area, and the import sums its areas. Open it, and set the closure in Shoal with [area].")
  parts
}

over_areas <- function(values) rowSums(values, dims = length(dim(values)) - 1)

# `values` is by draw, age and year. A year is left out if it repeats the last, and the draws if they are alike.
age_table <- function(values, name, years, every_year = FALSE) {
  values <- signif(values, 8)
  changes <- c(TRUE, vapply(seq_along(years)[-1], function(y) every_year || any(values[, , y] != values[, , y - 1]), NA))
  draws <- if (all(values == rep(values[1, , ], each = nrow(values)))) 1 else seq_len(nrow(values))
  table <- expand.grid(age = seq_len(ncol(values)) - 1, year = years[changes], draw = draws)
  table[[name]] <- as.vector(aperm(values[draws, , changes, drop = FALSE], c(2, 3, 1)))
  list(at_age = if (length(draws) > 1) table else table[-3])
}

# The dead F that leaves the areas' survivors, and the share of it that is landed.
summed_fishing <- function(h) {
  numbers <- h$at_age$Number + 1e-200
  z <- h$at_age$Z.Mortality
  dying <- numbers * -expm1(-z) / pmax(z, 1e-200)
  dead <- over_areas(dying * h$at_age$F.Mortality)
  survival <- over_areas(numbers * exp(-h$at_age$F.Mortality)) / over_areas(numbers)
  list(f = pmax(-log(survival), 0), kept = ifelse(dead > 0, pmin(over_areas(dying * h$at_age$Fret.Mortality) / dead, 1), 1))
}

# An effort of 1 gives each draw its own last F, with the Hist's drift and noise in catchability.
future_catchability <- function(h, drawn) {
  last <- h$om$CurrentYr
  list(by_year = stats::setNames(list(1, drawn("first_q")), last + 0:1), trend = drawn("q_trend"), log_sd = drawn("q_log_sd"), from = last + 1)
}

# One F a year serves all the draws, so each draw's past selectivity carries its own level of F.
# It is the least of their Fs, since the cap on F and on the search for FMSY applies before selectivity.
hist_fleet <- function(h) {
  past <- summed_fishing(h)
  apical <- apply(past$f, c(1, 3), max)
  f <- signif(apply(apical, 2, function(own) if (max(own) < 1e-9) 0 else max(min(own), max(own) / 50)), 8)
  selectivity <- h$Fleet$V_real
  kept <- ifelse(selectivity > 0, pmin(h$Fleet$retA_real / selectivity, 1), 1)
  kept[, , h$past] <- past$kept
  selectivity <- sweep(selectivity, c(1, 3), pmax(apply(selectivity, c(1, 3), max), 1e-200), "/")
  for (y in which(f > 0)) selectivity[, , y] <- past$f[, , y] / f[y]
  fleet <- list(conditioned_on = "f", rescale_selectivity = FALSE, selectivity = age_table(selectivity, "selectivity", h$years))
  if (any(kept < 1 - 1e-7)) fleet$retention <- age_table(kept, "retention", h$years)
  if (!is.null(h$Fleet$Wt_age_C) && any(h$Fleet$Wt_age_C != h$at_age$Weight)) {
    fleet$landed_weight <- age_table(h$Fleet$Wt_age_C, "landed_weight", h$years)
    if (!is.null(fleet$retention)) fleet$discard_weight <- c(fleet$landed_weight, column = "landed_weight")
  }
  last <- h$om$nyears
  list(fleet = fleet, f = data.frame(year = h$years[h$past], f = f),
       last_f_share = if (f[last] > 0) pmax(apical[, last] / f[last], 1e-9) else 1)
}

log_sd_of <- function(cv) sqrt(log1p(cv^2))

# Steepness is turned into the curve's alpha and beta, which hold whatever the biology then does.
hist_draws <- function(h) {
  stock <- h$Stock
  ricker <- stock$SRrel == 2
  data.frame(
    draw = seq_len(h$om$nsim), stock_recruit = ifelse(ricker, "ricker", "beverton_holt"),
    alpha = ifelse(ricker, (5 * stock$hs)^1.25, 4 * stock$hs / (1 - stock$hs)) * stock$R0 / stock$SSB0,
    beta = ifelse(ricker, log(5 * stock$hs) / 0.8, (5 * stock$hs - 1) / (1 - stock$hs)) / stock$SSB0,
    sigma_r = stock$procsd, autocorrelation = stock$AC,
    index_beta = h$Obs$I_beta, index_log_sd = log_sd_of(h$Obs$Isd), catch_bias = h$Obs$Cbias, catch_log_sd = log_sd_of(h$Obs$Csd),
    q_trend = h$Fleet$qinc / 100, q_log_sd = log_sd_of(h$Fleet$qcv), tac_share = h$Imp$TACFrac, tac_log_sd = log_sd_of(h$Imp$TACSD / h$Imp$TACFrac)
  )
}

# MSEtool's spawning biomass has been by Fec_Age in some versions, and by weight and maturity in others.
uses_fecundity <- function(h) {
  if (is.null(h$Stock$Fec_Age)) return(FALSE)
  numbers <- over_areas(h$at_age$Number * exp(-h$at_age$Z.Mortality * c(h$Stock$spawn_time_frac, 0)[1]))
  gap <- function(output) max(abs(apply(numbers * output[, , h$past, drop = FALSE], c(1, 3), sum) - over_areas(h$totals$SBiomass)))
  gap(h$Stock$Fec_Age) < gap(h$at_age$Weight * h$at_age$Maturity) - 1e-9 * max(h$totals$SBiomass)
}

hist_stock <- function(h, drawn, keep_deviations) {
  own <- c(h$past[-1], if (keep_deviations) h$future)
  deviations <- expand.grid(year = h$years[own], draw = seq_len(h$om$nsim))
  deviations$log_deviation <- signif(as.vector(t(log(h$Stock$Perr_y[, h$om$maxage + own, drop = FALSE]))), 8)
  spawning <- mean(c(h$Stock$spawn_time_frac, if (is.null(h$Stock$spawn_time_frac)) 0))
  c(list(ages = c(0, h$om$maxage), plus_group = !identical(as.numeric(h$Stock$plusgroup[1]), 0),
         spawning = if (spawning > 0) list(time = spawning),
         m = age_table(h$at_age$N.Mortality, "m", h$years), growth = age_table(pmax(h$at_age$Length, 1e-6), "length", h$years),
         length_cv = mean(h$Stock$LenCV), weight = age_table(h$at_age$Weight, "weight", h$years),
         maturity = age_table(h$at_age$Maturity, "maturity", h$years),
         fecundity = if (uses_fecundity(h)) age_table(h$Stock$Fec_Age, "fecundity", h$years),
         numbers = age_table(over_areas(h$at_age$Number), "numbers", h$years[h$past], every_year = TRUE),
         deviations = list(table = deviations)),
    sapply(c("stock_recruit", "alpha", "beta", "sigma_r", "autocorrelation"), drawn, simplify = FALSE))
}

hist_study <- function(h, keep_deviations) {
  fishing <- hist_fleet(h)
  draws <- cbind(hist_draws(h), first_q = fishing$last_f_share * (1 + h$Fleet$qinc / 100))
  drawn <- function(column) if (length(unique(draws[[column]])) == 1) draws[[column]][1] else list(draws = "draws.csv", column = column)
  fishing$fleet$catchability <- future_catchability(h, drawn)
  limited <- function(rule) list(rule = rule, max_increase = 0.2, max_decrease = 0.3)
  keys <- list(
    name = h$om$Name[1], replicates = h$om$nsim, metric_sets = I("dfo"),
    projection = list(years = h$om$proyears, interval = h$om$interval[1], max_f = max(h$om$maxF, 1.01 * fishing$f$f)),
    data = list(f = fishing$f), conditioning = list(method = "given", keep_numbers = TRUE, start_year = h$years[1]),
    stock = hist_stock(h, drawn, keep_deviations), fleet = list(all = fishing$fleet), reference = list(yield = "dead"),
    index = list(biomass = list(q = 1, beta = drawn("index_beta"), future = list(from = h$years[1], log_sd = drawn("index_log_sd")))),
    implementation = list(share = drawn("tac_share"), log_sd = drawn("tac_log_sd")),
    reporting = list(bias = drawn("catch_bias"), log_sd = drawn("catch_log_sd"), from = h$years[1]),
    mp = list(no_fishing = list(rule = "constant_catch", tonnes = 0), true_f_msy = list(rule = "true_f"),
              recent_catch = list(rule = "constant_catch", years = 3),
              index_target = limited("index_target"), index_slope = limited("index_slope"))
  )
  list(keys = keys, tables = list(draws.csv = draws))
}

hist_notes <- function(h, keep_deviations) c(
  "The areas are summed. The history keeps each draw's numbers, and the F that leaves the same survivors.",
  "Catches follow the catch equation at every age. MSEtool may count none at age 0.",
  "Selectivity is that of the fish that die, so a size limit in Shoal needs its own discard_mortality.",
  if (keep_deviations) "Future recruitment has the Hist's own deviations, so more replicates than draws repeat them. keep_deviations = FALSE draws new ones.",
  "The index of total biomass, reported catches, the TAC's overrun and future catchability have each draw's bias and SD, with new noise.",
  "Left out: other observations, real data, and errors in effort and size limits.",
  if (length(unique(h$Stock$spawn_time_frac)) > 1) "The time of spawning is the mean of the draws'."
)

# The worst draw and year of each quantity.
hist_gaps <- function(h, study) {
  fits <- condition_study(study, tempfile(fileext = ".h5"), quiet = TRUE)
  on.exit(unlink(fits))
  ours <- trajectories(fits, c("ssb", "catch", "ssb_msy", "f_msy", "msy"))
  gap <- function(what, series, theirs, years = h$past) {
    if (is.null(theirs)) return(NULL)
    cells <- expand.grid(draw = seq_len(h$om$nsim), y = years)
    own <- ours[ours$series == series, ]
    shoal <- own$value[match(paste(cells$draw, h$years[cells$y]), paste(own$replicate, own$year))]
    theirs <- theirs[as.matrix(cells)]
    share <- abs(shoal - theirs) / pmax(theirs, 1e-6 * max(theirs), 1e-30)
    worst <- order(share, decreasing = TRUE, na.last = FALSE)[1]
    data.frame(what = what, draw = cells$draw[worst], year = h$years[cells$y[worst]], hist = theirs[worst], shoal = shoal[worst], share = share[worst])
  }
  rbind(gap("SSB", "ssb", over_areas(h$totals$SBiomass)), gap("Landings", "catch", over_areas(h$totals$Landings)),
        gap("SSB at MSY", "ssb_msy", h$points$SSBMSY, h$om$nyears), gap("FMSY at the peak age", "f_msy", if (length(h$points$FMSY)) h$points$FMSY * apply(h$Fleet$V_real, c(1, 3), max), h$om$nyears),
        gap("MSY", "msy", h$points$MSY, h$om$nyears))
}

import_hist <- function(hist, out, keep_deviations = TRUE, force = FALSE) {
  h <- hist_parts(if (is.character(hist)) read_object(hist) else hist)
  study <- hist_study(h, keep_deviations)
  notes <- hist_notes(h, keep_deviations)
  comment(study$keys) <- c("Imported from an openMSE Hist. The procedures are starting points, to edit and to tune.", notes)
  file <- write_study(study$keys, out, study$tables, force = force)
  gaps <- hist_gaps(h, file)
  warn_of_gaps(gaps, 0.01)
  text <- c("The widest gaps from the Hist's own results:", utils::capture.output(print(gaps, digits = 4, row.names = FALSE)),
            "", "Approximated or left out:", paste("-", notes), "", paste("Wrote", file))
  structure(list(study = file, gaps = gaps, notes = notes, text = text), class = "shoal_finding")
}
