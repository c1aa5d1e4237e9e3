\name{import_hist}
\alias{import_hist}
\alias{import_assessment}
\title{Import another tool's model}
\description{
These write a study, and say how closely it repeats its source. \code{import_hist} takes an openMSE \code{Hist}, and
\code{import_assessment} takes Stock Synthesis runs or ICES stocks.
}
\usage{
import_hist(hist, out, keep_deviations = TRUE, force = FALSE)
import_assessment(sources, out, ..., fbar_ages = NULL)
}
\arguments{
\item{hist}{What \code{MSEtool::Simulate} returns, or a file that holds it. MSEtool need not be installed.}
\item{out}{The study's folder.}
\item{keep_deviations}{Whether future recruitment has the Hist's own deviations, or new ones.}
\item{force}{Whether to replace files that exist.}
\item{sources}{Folders or files. Several make a grid of operating models.}
\item{fbar_ages}{The ages of an ICES stock's mean F, as in \code{3:6}.}
\item{...}{Flags of \command{shoal import}, such as \code{weights} and \code{draws}.}
}
\details{
Each of a Hist's draws becomes a replicate, and its areas are summed. An \code{OM}, a \code{multiHist}, a closed area
and a stock-recruit function of the user's own are refused.
}
\value{
A list that \code{\link{run_study}} takes, with the \code{study} file, the \code{gaps} from the source's own results,
and \code{notes} on what was approximated. A gap over 1\% gets a warning.
}
