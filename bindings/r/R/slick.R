# Results as a Slick object, laid out as Slick 1.0 has its classes. Slick need not be installed.

slick_object <- function(class, ...) {
  object <- methods::getClass("S4")@prototype
  slots <- list(...)
  # This symbol is how R stores a slot that is NULL.
  for (name in names(slots)) attr(object, name) <- if (is.null(slots[[name]])) as.name("\001NULL\001") else slots[[name]]
  attr(object, "class") <- structure(class, package = "Slick")
  asS4(object)
}

# Slick shows text as HTML or Markdown.
as_plain <- function(text) gsub("<(?=[[:alpha:]/!?])", "< ", text, perl = TRUE)

slick_chart <- function(class, indicators, ...) {
  slick_object(class, Code = indicators$code, Label = indicators$label, Description = indicators$description, ...)
}

# The `value` of a tidy frame as an array along the named columns. Rows with other labels are left out.
as_cube <- function(frame, labels) {
  cube <- array(NA_real_, unname(lengths(labels)))
  cells <- do.call(cbind, Map(function(name, own) match(frame[[name]], own), names(labels), labels))
  known <- !is.na(rowSums(cells))
  cube[cells[known, , drop = FALSE]] <- frame$value[known]
  cube
}

slick_oms <- function(oms) {
  design <- oms[startsWith(names(oms), "factor_")]
  names(design) <- sub("^factor_", "", names(design))
  design[[make.unique(c(names(design), "Set"))[ncol(design) + 1]]] <- ifelse(oms$set == "reference", "Reference", paste("Robustness:", oms$test))
  rownames(design) <- oms$om
  factors <- do.call(rbind, lapply(names(design), function(name) data.frame(Factor = name, Level = unique(design[[name]]), Description = "")))
  presets <- list(Reference = which(oms$set == "reference" & oms$weight > 0), Robustness = which(oms$set != "reference"))
  slick_object("OMs", Factors = factors, Design = design, Preset = Filter(length, presets))
}

# Outward is better. A share keeps its scale, and any other metric runs from its worst value to its best.
spider_values <- function(values, metrics) {
  for (m in seq_len(nrow(metrics))) {
    own <- values[, , m]
    own[!is.finite(own)] <- NA
    ends <- if (all(own >= 0 & own <= 1, na.rm = TRUE)) c(0, 1) else range(own, na.rm = TRUE)
    along <- if (diff(ends) > 0) (own - ends[1]) / diff(ends) else own * 0 + 0.5
    values[, , m] <- if (metrics$better[m] == "higher") along else 1 - along
  }
  values
}

# The first two are status and fishing, relative to MSY where the stock has such points.
slick_series <- function(x, study, stock) {
  held <- about(x, "series")
  own <- function(series) if (is.null(stock)) series else paste(series, stock, sep = ".")
  has <- function(series, group) own(series) %in% held$series[held$group == group]
  if (!all(has(c("ssb", "f"), "projection")))
    bad_input(x, " holds no projected ", own("ssb"), " and ", own("f"), ". Store trajectories, and name a `stock` if there are several.")
  relative <- all(has(c("ssb_msy", "f_msy"), "reference"))
  series <- data.frame(
    top = c(own(c("ssb", "f", "catch")), "tac"), bottom = c(if (relative) own(c("ssb_msy", "f_msy")) else c(NA, NA), NA, NA),
    code = c(if (relative) c("SSB/SSB_MSY", "F/F_MSY") else c("SSB", "F"), "Catch", "TAC"),
    description = c(paste0(c("Spawning biomass", "Fishing mortality"), if (relative) ", relative to that at MSY"),
                    sprintf(c("Catch (%s)", "Total allowable catch (%s)"), study$unit))
  )
  series$label <- series$code
  series[series$top %in% held$series[held$group == "projection"], ]
}

# By replicate, OM, MP, indicator and year. Every MP repeats the history.
slick_trajectories <- function(x, series, labels) {
  rows <- trajectories(x, c(series$top, stats::na.omit(series$bottom)), mp = labels$mp, replicates = length(labels$replicate))
  values <- array(NA_real_, unname(c(lengths(labels[1:3]), nrow(series), length(labels$year))))
  shared <- function(name) as_cube(rows[rows$series == name & is.na(rows$mp), ], labels[-3])
  for (i in seq_len(nrow(series))) {
    projected <- as_cube(rows[rows$series == series$top[i], ], labels)
    past <- as.vector(shared(series$top[i]))
    divisor <- if (is.na(series$bottom[i])) 1 else as.vector(shared(series$bottom[i]))
    for (p in seq_along(labels$mp)) values[, , p, i, ] <- ifelse(is.na(past), projected[, , p, ], past) / divisor
  }
  values
}

slick_time_charts <- function(x, study, labels, stock) {
  series <- slick_series(x, study, stock)
  years <- as.numeric(study$first_year:study$last_year)
  future <- years >= study$first_projected_year
  values <- slick_trajectories(x, series, c(labels, list(year = years)))
  relative <- !is.na(series$bottom)
  kobe <- if (relative[1]) series[1:2, ] else list(code = "", label = "", description = "")
  list(
    Kobe = slick_chart("Kobe", kobe, Time = years[future], TimeLab = "Year",
                       Value = if (relative[1]) values[, , , 1:2, future, drop = FALSE] else array(NA_real_),
                       Preset = list(), Target = 1, Limit = NULL, Defaults = list(), TimeTerminal = numeric(), Misc = list()),
    Timeseries = slick_chart("Timeseries", series, Time = years, TimeNow = study$first_projected_year - 1, TimeLab = "Year",
                             Value = values, Preset = list(), Target = ifelse(relative, 1, NA_real_),
                             Limit = rep(NA_real_, nrow(series)), RefPoints = list(), Misc = list(MeanMed = "median"))
  )
}

slick_metric_charts <- function(x, metrics, labels) {
  labels$metric <- metrics$metric
  indicators <- list(code = metrics$metric, label = as_plain(metrics$label),
                     description = as_plain(ifelse(nzchar(metrics$description), metrics$description, metrics$formula)))
  summary <- as_cube(suppressWarnings(performance(x, mp = labels$mp), classes = "shoal_note"), labels[-1])
  each <- as_cube(metric_values(x, mp = labels$mp, replicates = length(labels$replicate)), labels)
  list(
    Boxplot = slick_chart("Boxplot", indicators, Value = each, Preset = list(), Defaults = list("overall", "boxplot"), Misc = list()),
    Quilt = slick_chart("Quilt", indicators, Value = summary, Preset = list(), Color = c("darkblue", "lightblue"),
                        MinValue = NA_real_, MaxValue = NA_real_, Misc = list()),
    Spider = slick_chart("Spider", indicators, Value = spider_values(summary, metrics), Preset = list(), Misc = list()),
    Tradeoff = slick_chart("Tradeoff", indicators, Value = summary, Preset = list(), Misc = list())
  )
}

slick_notes <- function(x, study, oms, labels, candidates) c(
  if (length(labels$mp) < candidates) sprintf("These are %d of the study's %d procedures.", length(labels$mp), candidates),
  if (length(labels$replicate) < study$replicates)
    sprintf("Plots of replicates have the first %d of %d. The quilt, spider and trade-offs use them all.", length(labels$replicate), study$replicates),
  if (length(unique(oms$weight[oms$set == "reference" & oms$weight > 0])) > 1)
    "The reference models have unequal weights, which Slick does not use. Its means differ from Shoal's.",
  about(x, "notes")$note
)

export_slick <- function(x, out, mp = NULL, replicates = 100, stock = NULL, author = "", email = "", institution = "", force = FALSE) {
  if (!force && file.exists(out)) bad_input(out, " exists. Replace it with force = TRUE, or choose another name.")
  study <- about(x, "study")
  oms <- about(x, "oms")
  ranked <- about(x, "mps")
  # The program checks the names, and puts a grid's members in place of its name.
  mp <- unique(suppressWarnings(performance(x, mp = if (is.null(mp)) utils::head(ranked$mp, 8) else mp), classes = "shoal_note")$mp)
  labels <- list(replicate = seq_len(min(replicates, study$stored_replicates)), om = oms$om, mp = mp)
  charts <- c(slick_time_charts(x, study, labels, stock), slick_metric_charts(x, about(x, "metrics"), labels))
  notes <- slick_notes(x, study, oms, labels, nrow(ranked))
  in_any_language <- function(text) list(en = as_plain(text), es = as_plain(text), fr = as_plain(text))
  chosen <- ranked[match(mp, ranked$mp), ]
  slick <- do.call(slick_object, c(
    list("Slick", Title = in_any_language(study$name), Subtitle = in_any_language(paste("Shoal", study$version)),
         Date = format(Sys.Date()), Author = author, Email = email, Institution = institution,
         Introduction = in_any_language(paste(notes, collapse = "\n\n")),
         MPs = slick_object("MPs", Code = mp, Label = as_plain(chosen$label), Description = as_plain(chosen$description),
                            Color = grDevices::hcl.colors(max(length(mp), 2), "Dark 2")[seq_along(mp)], Preset = list()),
         OMs = slick_oms(oms)),
    charts[c("Boxplot", "Kobe", "Quilt", "Spider", "Timeseries", "Tradeoff")]
  ))
  saveRDS(slick, out)
  note(notes)
  invisible(out)
}
