# The commands that start from a study, or write one.

write_results <- function(command, study, out, flags, quiet) {
  text <- call_program(c(command, study_file(study)), c(list(output = full_path(out)), flags), quiet = quiet)
  structure(full_path(out), class = "shoal_results", text = as.vector(text))
}

run_study <- function(study, out, ..., quiet = FALSE) write_results("run", study, out, list(...), quiet)

condition_study <- function(study, out, ..., quiet = FALSE) write_results("condition", study, out, list(...), quiet)

check_study <- function(study, ...) {
  structure(list(text = as.vector(call_program(c("check", study_file(study)), list(...)))), class = "shoal_finding")
}

init_study <- function(out, force = FALSE) {
  call_program(c("init", full_path(out)), list(force = force))
  file.path(out, "study.toml")
}

# What the program prints, with each table that it writes.
finding <- function(words, flags, quiet = FALSE) {
  folder <- tempfile("tables")
  on.exit(unlink(folder, recursive = TRUE))
  text <- call_program(words, c(flags, list(tables = folder)), quiet = quiet)
  files <- list.files(folder, full.names = TRUE)
  found <- stats::setNames(lapply(files, read_frame), tools::file_path_sans_ext(basename(files)))
  found$notes <- found$notes$note
  structure(c(found, list(text = as.vector(text))), class = "shoal_finding")
}

print.shoal_finding <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}

tune <- function(study, mp, vary, target = NULL, ..., quiet = FALSE) {
  goal <- list(mp = mp, vary = assignments(vary), target = assignments(target, function(value) ","))
  tuning <- finding(c("tune", study_file(study)), c(goal, list(...)), quiet)
  tuning$met <- all(tuning$goals$met)
  note(c(tuning$notes, sprintf("%s cannot be reached. These are the nearest values.", tuning$goals$goal[!tuning$goals$met])))
  tuning
}

table_file <- function(table) {
  if (!is.data.frame(table)) return(full_path(table))
  file <- tempfile(fileext = ".csv")
  writeLines(as_csv(table), file, useBytes = TRUE)
  file
}

advise <- function(study, ..., last_tac = NULL, new_catch = NULL, new_indices = NULL, past_tac = NULL,
                   new_data = NULL, figure = NULL) {
  news <- list(last_tac = assignments(last_tac), new_catch = table_file(new_catch), new_indices = table_file(new_indices))
  more <- list(past_tac = assignments(past_tac), new_data = if (length(new_data)) assignments(lapply(new_data, table_file)), figure = full_path(figure))
  advice <- finding(c("advise", study_file(study)), c(news, more, list(...)))
  note(advice$notes)
  advice
}

reference_points <- function(study, ..., recruitment_years = NULL, figure = NULL, quiet = FALSE) {
  years <- if (length(recruitment_years)) paste(range(recruitment_years), collapse = ":")
  flags <- list(recruitment_years = years, figure = full_path(figure), ...)
  points <- finding(c("reference-points", study_file(study)), flags, quiet)
  note(points$notes)
  points
}

warn_of_gaps <- function(gaps, widest) {
  wide <- gaps[is.na(gaps$share) | gaps$share > widest, ]
  note(sprintf("%s is %.2f%% from the source's own.", wide$what, 100 * wide$share))
}

import_assessment <- function(sources, out, ..., fbar_ages = NULL) {
  ages <- if (length(fbar_ages)) paste(range(fbar_ages), collapse = ":")
  imported <- finding(c("import", full_path(sources)), list(output = full_path(out), fbar_ages = ages, ...))
  imported$study <- file.path(out, "study.toml")
  warn_of_gaps(imported$gaps, 0.01)
  imported
}
