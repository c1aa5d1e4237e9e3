\name{performance}
\alias{performance}
\alias{trajectories}
\alias{metric_values}
\alias{about}
\alias{report}
\alias{shoal_results}
\title{Read results}
\description{Results as tidy data frames, and as a page of figures.}
\usage{
performance(x, ...)
trajectories(x, series = NULL, ...)
metric_values(x, ...)
about(x, topic)
report(x, out, ...)
shoal_results(file)
}
\arguments{
\item{x}{Results, or their file.}
\item{file}{A results file.}
\item{series}{Names of series. By default ssb, catch, tac and f.}
\item{topic}{One of study, oms, mps, metrics, series, fits, events, retrospective and notes.}
\item{out}{The page to write.}
\item{...}{Flags of \command{shoal table}, \command{export} or \command{report}, such as \code{om}, \code{mp}, \code{language},
  \code{where = list(m = "low", x = c(0.8, 1.2))} and \code{quantiles = c(0.05, 0.95)}.}
}
\value{
\code{performance} has the columns om, mp, metric, value and se, with reference_mean and reference_worst among
the operating models. \code{trajectories} has om, mp, replicate, year, series and value, where mp is \code{NA} for the
history and for reference points. \code{metric_values} has om, mp, replicate, metric and value.
A rejected replicate has no rows.
}
