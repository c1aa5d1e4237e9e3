\name{export_slick}
\alias{export_slick}
\title{Export results to Slick}
\description{Writes a file for the Slick app, with all six of its charts. Slick need not be installed.}
\usage{
export_slick(x, out, mp = NULL, replicates = 100, stock = NULL,
             author = "", email = "", institution = "", force = FALSE)
}
\arguments{
\item{x}{Results that hold trajectories, or their file.}
\item{out}{The file to write, usually \file{NAME.slick}.}
\item{mp}{The procedures to export. By default the best eight.}
\item{replicates}{How many replicates to export. Summaries use them all.}
\item{stock}{The stock to draw through time, if there are several.}
\item{author, email, institution}{For Slick's first page.}
\item{force}{Whether to replace the file if it exists.}
}
\details{
The object has the slots of Slick's own skipjack example. The Slick app itself has not opened one.

Slick gives operating models no weights. The reference set is a preset. On the spider chart outward is better, and a
metric that is not a share runs from its worst value to its best. A stock with no MSY has no Kobe chart.
}
\value{\code{out}, invisibly.}
