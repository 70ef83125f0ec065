\name{zz_barcode}
\alias{zz_barcode}
\alias{zz_cycles}
\alias{[.zz_barcode}
\alias{all.equal.zz_barcode}
\alias{as.matrix.zz_barcode}
\alias{rbind.zz_barcode}
\alias{print.zz_barcode}
\alias{plot.zz_barcode}
\title{Bars and Their Cycles}
\description{
  A barcode is a data frame with one bar in each row: \code{dimension}; \code{birth} and \code{death}, the
  first and the last complex that it lives in; \code{birth_time} and \code{death_time}, which without times
  are \code{birth} and \code{death + 1}, and \code{Inf} if it is \code{alive}; \code{born_by_insertion},
  \code{died_by_insertion}, \code{boundary}, its number \code{bar}, and a mark of its \code{result}. Its rows keep their cycles when
  they are selected, reordered or saved with \code{saveRDS}, but not when two barcodes are joined.
}
\usage{
zz_cycles(bars, row = 1, index = NULL, time = NULL, compact = FALSE)
\method{as.matrix}{zz_barcode}(x, rising = NULL, tool = c("TDA", "TDAstats"), ...)
\method{print}{zz_barcode}(x, n = 20, ...)
\method{plot}{zz_barcode}(x, xlab = if (isTRUE(attr(x, "zz")$has_times)) "time" else "index", ...)
}
\arguments{
  \item{bars, x}{A barcode.}
  \item{row}{A whole number: the row of the bar.}
  \item{index, time}{One index, or one time or date. If one is given, only the cycle there is read.}
  \item{compact}{\code{TRUE} if each item after the first is the change to the cycle, not the cycle.}
  \item{rising}{\code{TRUE} if falling times are negated, as the TDA packages need. By default they are.}
  \item{tool}{One text: the package that the matrix is for.}
  \item{n}{A whole number: the most rows that are printed.}
  \item{xlab}{One text: the label of the axis.}
  \item{...}{Passed on.}
}
\value{
  \code{zz_cycles} returns a list of cycles that tile the bar. Each has \code{first}, \code{last},
  \code{start_time}, \code{end_time}, \code{coefficients}, and either \code{simplices}, a matrix with one in
  each row, or the ids of its \code{cells}.

  \code{as.matrix} returns the homology bars with the columns \code{dimension}, \code{Birth} and
  \code{Death}, as the package TDA takes them. For TDAstats the names have small letters, and bars that are
  alive end as in \code{zz_finite_diagrams}.
}
\examples{
bars <- zz_finish(zz_delete(zz_insert(zz_engine(), 1:3, faces = TRUE), 1:3))
zz_cycles(bars[bars$dimension == 1, ], 2)
print(bars, n = 3)
as.matrix(bars)
plot(bars)
}
