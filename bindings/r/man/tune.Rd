\name{tune}
\alias{tune}
\alias{advise}
\alias{reference_points}
\title{Tune a procedure, give catch advice, and find reference points}
\description{
\code{tune} finds the parameters that meet a goal on the reference set.
\code{advise} applies the procedures to the real data.
\code{reference_points} finds FMSY, its range, Fp05 and Flim by simulation, as ICES does.
}
\usage{
tune(study, mp, vary, target = NULL, ..., quiet = FALSE)
advise(study, ..., last_tac = NULL, new_catch = NULL, new_indices = NULL,
       past_tac = NULL, new_data = NULL, figure = NULL)
reference_points(study, ..., recruitment_years = NULL, figure = NULL, quiet = FALSE)
}
\arguments{
\item{study}{As for \code{\link{run_study}}.}
\item{mp}{The procedure to tune.}
\item{vary}{One or two ranges, as in \code{list(x = c(0.3, 2))}.}
\item{target}{As in \code{list(LT_USR = 0.8)}.}
\item{last_tac}{The TAC of the year before, named by area if there are several.}
\item{new_catch, new_indices}{Later data, as data frames or files.}
\item{past_tac}{Earlier TACs, named by year or by \code{"AREA.YEAR"}.}
\item{new_data}{Other later data, named by their keys in the study's \code{data}.}
\item{figure}{An SVG file to draw in: the exceptional circumstances, or the yield and risk curves.}
\item{recruitment_years}{The years to which recruitment is fitted afresh.}
\item{...}{Flags of the program, such as \code{maximise}, \code{limit}, \code{conditioned}, \code{blim}, \code{year} and \code{results}.}
\item{quiet}{Whether to hide the progress.}
}
\value{
A list of data frames that prints as the program does. Tuning has \code{goals}, \code{parameters}, \code{metrics} and
\code{met}. Advice has \code{tacs}, \code{steps} and \code{circumstances}. Reference points have
\code{points}, \code{curves} and \code{verdicts}. All have \code{notes}.
}
