\name{zz_frame}
\alias{zz_frame}
\alias{zz_betti_curves}
\alias{zz_finite_diagrams}
\title{Bars for Other Tools}
\description{Bars with the names and dates of their input, and as arrays for learning.}
\usage{
zz_frame(bars, vertices = TRUE)
zz_betti_curves(bars, times = NULL)
zz_finite_diagrams(bars, end = NULL)
}
\arguments{
  \item{bars}{A \code{\link{zz_barcode}}. Curves and diagrams need all its rows.}
  \item{vertices}{\code{TRUE} for a column that lists the vertices of each bar's cycle at its birth.}
  \item{times}{A vector of times or dates. For bars without times it has indices, by default all from 1.}
  \item{end}{One time or date, at which the bars that are alive die. By default the last time lasts as long
    as the one before, and they die then.}
}
\value{
  \code{zz_frame} returns a plain data frame, in which a date that never comes is \code{NA}.

  \code{zz_betti_curves} returns the number of bars that live at each time, with a row for each time and a
  column for each dimension.

  \code{zz_finite_diagrams} returns a matrix of \code{Birth} and \code{Death} for each dimension. Falling times are negated.
}
\examples{
days <- as.Date("2024-03-01") + 0:3
met <- data.frame(date = days, from = letters[1:4], to = letters[c(2:4, 1)])
bars <- zz_finish(zz_read(zz_engine(), met, window = "5d"))
zz_frame(bars)
zz_betti_curves(bars, days)
zz_finite_diagrams(bars)
}
