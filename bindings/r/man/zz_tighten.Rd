\name{zz_tighten}
\alias{zz_tighten}
\alias{zz_is_tight}
\title{Tight Cycles for Chosen Bars}
\description{
  \code{zz_tighten} makes the cycles of some bars as small as can be found, so that they show where their features are.
  Bars with the same ends as one of them are tightened too, and all others keep their cycles. Together they are still a
  full set of compatible representatives.
}
\usage{
zz_tighten(bars, rows = seq_len(nrow(bars)), ...)
zz_is_tight(bars)
}
\arguments{
  \item{bars}{A \code{\link{zz_barcode}}, or some of its rows.}
  \item{rows}{Whole numbers, or one logical value for each row: the rows to tighten.}
  \item{...}{\code{threads}, \code{memory_cap}, \code{verify} and \code{on_progress}, as for \code{\link{zz_engine}}.}
}
\value{
  \code{zz_tighten} gives the same rows with their new cycles. \code{zz_is_tight} tells for each row whether its cycles are
  known to be tight. They are loose if nobody asked, or if the search was cut short.
}
\examples{
town <- as.matrix(expand.grid(1:5, 1:5))
bars <- zz_finish(zz_rips(zz_engine(), list(town), 1.1))
bars <- zz_tighten(bars, bars$dimension == 1)
nrow(zz_cycles(bars, nrow(bars))[[1]]$simplices)
table(zz_is_tight(bars))
}
