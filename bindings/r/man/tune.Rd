\name{tune}
\alias{tune}
\alias{advise}
\title{Tune a procedure, and give catch advice}
\description{
\code{tune} finds the parameters that meet a goal on the reference set.
\code{advise} applies the procedures to the real data.
}
\usage{
tune(study, mp, vary, target = NULL, ..., quiet = FALSE)
advise(study, ..., last_tac = NULL, new_catch = NULL, new_indices = NULL)
}
\arguments{
\item{study}{As for \code{\link{run_study}}.}
\item{mp}{The procedure to tune.}
\item{vary}{One or two ranges, as in \code{list(x = c(0.3, 2))}.}
\item{target}{As in \code{list(LT_USR = 0.8)}.}
\item{last_tac}{The TAC of the year before, named by area if there are several.}
\item{new_catch, new_indices}{Later data, as data frames or files.}
\item{...}{Flags of the program, such as \code{maximise}, \code{limit}, \code{conditioned}, \code{year} and \code{results}.}
\item{quiet}{Whether to hide the progress.}
}
\value{
A list of data frames that prints as the program does. Tuning has \code{goals}, \code{parameters}, \code{metrics} and
\code{met}. Advice has \code{tacs}, \code{steps} and \code{circumstances}. Both have \code{notes}.
}
