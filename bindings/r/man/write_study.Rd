\name{write_study}
\alias{write_study}
\alias{init_study}
\title{Write a study}
\description{
\code{write_study} turns a list into a study file and its tables. \code{init_study} writes a commented starter study.
}
\usage{
write_study(study, out, tables = list(), folder = ".", force = FALSE)
init_study(out, force = FALSE)
}
\arguments{
\item{study}{A named list with the keys of a study file. A data frame may stand wherever a table's name does.}
\item{out}{The folder to write in.}
\item{tables}{Data frames, under the file names that the study gives them.}
\item{folder}{Where any other table that the study names is.}
\item{force}{Whether to replace files that exist.}
}
\details{
A named list or vector is a table, and any other is an array. Write an array of one item as \code{I(0.5)}.
An operating model's lists merge into the base study's, but one that gives a distribution, a table, a change with
time or a curve replaces what was there.
}
\value{The study file's path.}
\examples{
study <- list(data = list(catch = data.frame(year = 2001:2003, catch = c(10, 20, 15))),
              mp = list(steady = list(rule = "constant_catch")))
writeLines(readLines(write_study(study, tempfile())))
}
