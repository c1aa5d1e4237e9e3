\name{run_study}
\alias{run_study}
\alias{condition_study}
\alias{check_study}
\alias{shoal_program}
\alias{shoal}
\title{Run a study}
\description{
\code{run_study} conditions the operating models, projects every procedure and writes a results file.
\code{condition_study} only conditions, for later calls to reuse with \code{conditioned}.
\code{check_study} validates a study and says what a run would take.
}
\usage{
run_study(study, out, ..., quiet = FALSE)
condition_study(study, out, ..., quiet = FALSE)
check_study(study, ...)
shoal_program()
}
\arguments{
\item{study}{A TOML file, what an import returned, or a list as \code{\link{write_study}} takes.}
\item{out}{The results file to write.}
\item{...}{Flags of the program, with \code{_} for \code{-}: \code{replicates = 100}, \code{mp = c("a", "b")},
  \code{conditioned = fits}, \code{store = "metrics"}, \code{retrospective = 5}, \code{force = TRUE}.}
\item{quiet}{Whether to hide the progress.}
}
\details{
The package drives the \command{shoal} program. It is looked for in \code{getOption("shoal.program")}, then in the
environment variable \env{SHOAL_PROGRAM}, and then on the path.

After an interrupt, the same call resumes. Bad input is an error of class \code{shoal_input_error}, with the
program's message. What a number rests on is a warning of class \code{shoal_note}.
}
\value{
Results, which print as the program prints them; see \code{\link{performance}}.
\code{shoal_program} gives the program's path.
}
