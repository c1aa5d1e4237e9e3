# Reading a results file.

shoal_results <- function(file) {
  about(file, "study")  # fails now if it cannot be read
  structure(full_path(file), class = "shoal_results")
}

print.shoal_results <- function(x, ...) {
  writeLines(if (is.null(attr(x, "text"))) call_program(c("table", full_path(x))) else attr(x, "text"))
  invisible(x)
}

frame_from <- function(command, x, flags) {
  flags$where <- assignments(flags[["where"]], function(value) if (is.numeric(value)) ":" else ",")
  call_program(c(command, full_path(x)), flags, read = read_frame)
}

performance <- function(x, ...) frame_from("table", x, list(csv = TRUE, ...))

about <- function(x, topic) frame_from("export", x, list(about = topic))

metric_values <- function(x, ...) frame_from("export", x, list(metrics = TRUE, ...))

trajectories <- function(x, series = NULL, ...) {
  frame <- frame_from("export", x, list(series = series, ...))
  frame$mp[!nzchar(frame$mp)] <- NA
  frame
}

report <- function(x, out, ...) {
  call_program(c("report", full_path(x)), list(output = full_path(out), ...), quiet = TRUE)
  invisible(out)
}
