# A study that is a list, as TOML and tables.

# Those that name a table, besides the keys of [data].
table_keys <- c("at_age", "draws", "by_year", "table")
# Those that say what form a value has.
form_keys <- c(table_keys, "uniform", "normal", "lognormal", "sample", "value", "by_sex", "by_stock", "lorenzen",
               "linf", "a", "l5", "a5", "l50", "a50")

quoted <- function(text) {
  text <- gsub("([\"\\\\])", "\\\\\\1", enc2utf8(text))
  for (code in c(1:31, 127)) text <- gsub(intToUtf8(code), sprintf("\\u%04x", code), text, fixed = TRUE)
  paste0("\"", text, "\"")
}

toml_key <- function(name) ifelse(grepl("^[A-Za-z0-9_-]+$", name), name, quoted(name))

is_table <- function(value) !is.data.frame(value) && (!is.null(names(value)) || (is.list(value) && !length(value)))

as_csv <- function(table) {
  field <- function(text) paste0("\"", gsub("\"", "\"\"", enc2utf8(as.character(text))), "\"")
  cells <- lapply(table, function(column) ifelse(is.na(column), "NA", if (is.numeric(column)) number_text(column) else field(column)))
  c(paste(field(names(table)), collapse = ","), do.call(paste, c(unname(cells), sep = ",")))
}

# A section merges into the base study's. Any other table is a { ... } value, and replaces it.
is_section <- function(path, keys) {
  depth <- switch(path[1], om = 2, robustness = 2, factor = 3, 0)
  within <- path[seq_along(path) > depth]
  names_a_form <- any(form_keys %in% names(keys)) || is.null(names(as.list(keys)[["beta"]])) && length(as.list(keys)[["beta"]]) > 1
  length(within) < 2 || !(within[1] %in% c("mp", "metric") || names_a_form)
}

# Equal frames share a file, so that parameters drawn from them share its rows.
table_name <- function(table, path, document) {
  for (name in names(document$tables)) if (identical(document$tables[[name]], table)) return(name)
  name <- gsub("[^A-Za-z0-9_.-]", "_", paste(setdiff(path, table_keys), collapse = "-"))
  while (paste0(name, ".csv") %in% names(document$tables)) name <- paste0(name, "_")
  document$tables[[paste0(name, ".csv")]] <- table
  paste0(name, ".csv")
}

# The study is written elsewhere, so a table on disk is named in full.
located <- function(text, path, document) {
  names_file <- utils::tail(path, 1) %in% table_keys || "data" %in% utils::tail(path, 2)[1]
  if (!names_file || text %in% names(document$tables) || startsWith(text, "/")) return(text)
  if (startsWith(text, "~")) path.expand(text) else file.path(full_path(document$folder), text)
}

toml_value <- function(value, path, document) {
  inner <- function(item, key = NULL) toml_value(item, c(path, key), document)
  if (is.data.frame(value)) return(quoted(table_name(value, path, document)))
  if (is_table(value)) {
    value <- Filter(Negate(is.null), as.list(value))
    return(paste("{", paste(sprintf("%s = %s", toml_key(names(value)), unlist(Map(inner, value, names(value)))), collapse = ", "), "}"))
  }
  if (is.matrix(value)) value <- lapply(seq_len(nrow(value)), function(row) I(unname(value[row, ])))
  if (!is.list(value) && (!is.atomic(value) || anyNA(value)))
    bad_input(paste(path, collapse = "."), " must be numbers, text, a list or a data frame, with no NA.")
  if (is.list(value) || length(value) != 1 || inherits(value, "AsIs"))
    return(paste0("[", paste(vapply(as.list(value), inner, ""), collapse = ", "), "]"))
  if (is.logical(value) || is.numeric(value)) tolower(as_text(value)) else quoted(located(as.character(value), path, document))
}

toml_section <- function(keys, path, document) {
  keys <- Filter(Negate(is.null), as.list(keys))
  if (length(keys) && (is.null(names(keys)) || !all(nzchar(names(keys)))))
    bad_input("every entry of ", if (length(path)) paste(path, collapse = ".") else "the study", " needs a name.")
  heading <- vapply(seq_along(keys), function(i) is_table(keys[[i]]) && is_section(c(path, names(keys)[i]), keys[[i]]), NA)
  line <- function(value, key) paste(toml_key(key), "=", toml_value(value, c(path, key), document))
  section <- function(value, key) c("", sprintf("[%s]", paste(toml_key(c(path, key)), collapse = ".")), toml_section(value, c(path, key), document))
  unlist(c(Map(line, keys[!heading], names(keys)[!heading]), Map(section, keys[heading], names(keys)[heading])), use.names = FALSE)
}

write_study <- function(study, out, tables = list(), folder = ".", force = FALSE) {
  document <- list2env(list(tables = tables, folder = folder))
  comments <- if (!is.null(comment(study))) paste("#", gsub("[[:cntrl:]]", " ", comment(study)))
  text <- c(comments, toml_section(study, character(), document))
  files <- c(list(study.toml = as.character(text)), lapply(document$tables, as_csv))
  paths <- file.path(out, names(files))
  if (!force && any(file.exists(paths)))
    bad_input(paths[file.exists(paths)][1], " exists. Replace it with force = TRUE, or choose another folder.")
  for (i in seq_along(files)) {
    dir.create(dirname(paths[i]), recursive = TRUE, showWarnings = FALSE)
    writeLines(enc2utf8(files[[i]]), paths[i], useBytes = TRUE)
  }
  invisible(paths[1])
}

# A list is written to a folder that goes with the R session, since messages name lines in it.
study_file <- function(study) {
  if (inherits(study, "shoal_finding")) study <- study$study
  full_path(if (is.list(study)) write_study(study, tempfile("study")) else study)
}
