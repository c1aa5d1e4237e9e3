# Finding the shoal program, running it, and reading what it prints.

shoal_program <- function() {
  named <- getOption("shoal.program", Sys.getenv("SHOAL_PROGRAM"))
  found <- unname(Sys.which(if (nzchar(named)) path.expand(named) else "shoal"))
  if (nzchar(found)) return(found)
  stop(
    if (nzchar(named)) sprintf("there is no program at '%s'.", named) else "the shoal program is not on the path.",
    "\nGet it with `pip install shoal_mse-*.whl`, which needs no compiler, or build it with scripts/build.sh",
    "\nin Shoal's source. If it is not then on the path, set options(shoal.program = \"/path/to/shoal\").",
    call. = FALSE
  )
}

bad_input <- function(...) stop(errorCondition(paste0(...), class = c("shoal_input_error", "shoal_error")))

note <- function(texts) {
  for (text in texts) warning(warningCondition(text, class = "shoal_note"))
}

# The shortest text that reads back as the same number.
number_text <- function(x) {
  text <- sprintf("%.15g", x)
  inexact <- which(is.finite(x))
  inexact <- inexact[as.numeric(text[inexact]) != x[inexact]]
  text[inexact] <- sprintf("%.17g", x[inexact])
  text
}

as_text <- function(x) if (is.numeric(x)) number_text(x) else as.character(x)

full_path <- function(path) {
  if (is.null(path)) return(NULL)
  path <- path.expand(as.character(path))
  ifelse(startsWith(path, "/"), path, file.path(getwd(), path))
}

# store_replicates = 5 is --store-replicates=5, TRUE is a bare flag, and a vector repeats its flag.
as_flags <- function(values) {
  values <- Filter(Negate(is.null), values)
  if (length(values) && (is.null(names(values)) || !all(nzchar(names(values)))))
    bad_input("every further argument needs a name, as in replicates = 100.")
  flag <- function(name, value) {
    if (name %in% c("conditioned", "results")) value <- full_path(value)
    name <- paste0("--", gsub("_", "-", name))
    if (is.logical(value)) name[isTRUE(value)] else sprintf("%s=%s", name, as_text(value))
  }
  unlist(Map(flag, names(values), values), use.names = FALSE)
}

# list(x = c(1, 2)) as the command line has it: "x=1:2".
assignments <- function(values, separator = function(value) ":") {
  if (is.null(names(values))) return(values)
  paste0(names(values), "=", vapply(values, function(own) paste(as_text(own), collapse = separator(own)), ""))
}

lines_in <- function(file) if (file.exists(file)) readLines(file, encoding = "UTF-8", warn = FALSE) else character()

# The program runs in the background, so that its progress shows in any console, and so that an
# interrupt can ask it to stop. Returns its exit status.
wait_for <- function(command, files, show) {
  script <- sprintf("%s >%s 2>%s & echo $! >%s; wait $!; echo $? >%s", command, shQuote(files$out),
                    shQuote(files$log), shQuote(files$id), shQuote(files$status))
  status <- function() as.integer(lines_in(files$status))
  on.exit(if (!length(status())) {
    tools::pskill(as.integer(lines_in(files$id)), tools::SIGTERM)
    for (turn in 1:600) if (!length(status())) Sys.sleep(0.1)
    message(paste(utils::tail(lines_in(files$log), 1), collapse = ""))
  })
  system2("sh", c("-c", shQuote(script)), wait = FALSE)
  shown <- 0
  pause <- 0.005
  repeat {
    finished <- length(status()) > 0
    log <- lines_in(files$log)
    progress <- log[cumsum(startsWith(log, "shoal: ")) == 0 & !startsWith(log, "note: ")]
    for (line in progress[seq_along(progress) > shown]) show(line)
    shown <- length(progress)
    if (finished) return(status())
    Sys.sleep(pause <- min(1.5 * pause, 0.2))
  }
}

# Returns what `read` makes of the standard output. Notes become warnings, and a failure an error.
call_program <- function(words, flags = list(), read = lines_in, quiet = FALSE) {
  folder <- tempfile("shoal")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  files <- lapply(c(out = "out", log = "log", id = "id", status = "status"), function(name) file.path(folder, name))
  command <- paste(shQuote(c(shoal_program(), words, as_flags(flags))), collapse = " ")
  status <- wait_for(command, files, if (quiet) invisible else message)
  log <- lines_in(files$log)
  complaint <- sub("^shoal: ", "", paste(log[cumsum(startsWith(log, "shoal: ")) > 0], collapse = "\n"))
  if (status == 2) bad_input(complaint)
  # `tune` gives 1, and no complaint, for a goal that cannot be reached.
  if (status > 1 || (status == 1 && (nzchar(complaint) || words[1] != "tune"))) {
    if (!nzchar(complaint)) complaint <- paste(c(sprintf("shoal ended with status %d.", status), log), collapse = "\n")
    stop(errorCondition(complaint, class = "shoal_error"))
  }
  notes <- sub("^note: ", "", log[startsWith(log, "note: ")])
  note(notes)
  structure(read(files$out), notes = if (length(notes)) notes)
}

whole_columns <- c("replicate", "year", "replicates", "stored_replicates", "kept", "draws", "first_year",
                   "first_projected_year", "last_year")
number_columns <- c("value", "se", "fresh_value", "fresh_se", "quantile", "weight", "above", "below", "median", "low",
                    "high", "count", "ssb", "f", "recruits", "tac", "observed", "share_below", "assessment", "shoal", "share")
flag_columns <- c("met", "reference", "satisfactory", "exceptional", "kept_last_tac")

# Types go by the column's name, so that a procedure called 1 or NA stays text.
read_frame <- function(file) {
  read <- function(...) utils::read.csv(file, check.names = FALSE, na.strings = character(), encoding = "UTF-8", ...)
  columns <- names(read(nrows = 1))
  frame <- read(colClasses = ifelse(columns %in% c(whole_columns, flag_columns), "integer",
                                    ifelse(columns %in% number_columns, "numeric", "character")))
  for (name in columns) {
    if (name %in% flag_columns) frame[[name]] <- frame[[name]] == 1
    # The program puts an apostrophe before what a spreadsheet would run.
    if (is.character(frame[[name]])) frame[[name]] <- sub("^'(\\s*[-=+@]|[\t\r])", "\\1", frame[[name]], perl = TRUE)
  }
  frame
}
