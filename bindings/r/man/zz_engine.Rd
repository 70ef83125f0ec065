\name{zz_engine}
\alias{zz}
\alias{zz-package}
\alias{zz_engine}
\alias{zz_close}
\alias{zz_steps}
\alias{zz_rows_done}
\alias{zz_betti}
\alias{zz_living}
\alias{zz_finish}
\alias{print.zz_engine}
\title{Zigzag Persistence with Representative Cycles}
\description{
  An engine takes the steps of one filtration, from \code{\link{zz_apply}} or a builder such as
  \code{\link{zz_rips}}, and \code{zz_finish} returns its bars. \code{zz_living} and \code{zz_betti}
  read the current complex between steps. \code{zz_close} frees the engine at once.
}
\usage{
zz_engine(field = NULL, max_dim = NULL, min_length = NULL, boundary = NULL,
          representatives = NULL, algorithm = NULL, threads = NULL, memory_cap = NULL,
          verify = NULL, on_bar = NULL, keep_bars = FALSE, on_progress = NULL,
          tight = NULL, shrink = NULL, keep_data = NULL, ...)
zz_finish(engine)
zz_living(engine)
zz_betti(engine, dim)
zz_steps(engine)
zz_rows_done(engine)
zz_close(engine)
}
\arguments{
  \item{field}{One number: the prime of the field, up to 65521.}
  \item{max_dim}{A whole number: the highest dimension reported, or \code{NULL} for all.}
  \item{min_length}{One number: the shortest bar reported, as \code{death - birth + 1}, or its duration if there are times.
    With dates or durations it is a \code{difftime}.}
  \item{boundary}{\code{TRUE} if the bars of the boundary module are reported too.}
  \item{representatives}{\code{TRUE} if cycles are computed.}
  \item{algorithm}{One text: the route. All give the same bars.}
  \item{threads}{A whole number: the most threads that work at once, or 0 for one on each processor.}
  \item{memory_cap}{A whole number: the most bytes that the engine may hold, or 0 for no cap.}
  \item{verify}{\code{TRUE} if an independent checker certifies every bar. This is slow.}
  \item{on_bar}{A function that gets each bar as it closes, as a barcode of one row.}
  \item{keep_bars}{\code{TRUE} if the bars that \code{on_bar} has had are kept for \code{zz_finish}.}
  \item{on_progress}{A function of a stage, what is done and the total. It cancels by returning \code{TRUE}.}
  \item{tight}{\code{TRUE} if each reported cycle is made as small as can be found, so that it shows where its feature is.}
  \item{shrink}{\code{TRUE} if builders may leave out the cells that cannot change a reported bar.}
  \item{keep_data}{\code{TRUE} if a result keeps its points, pixels and graph, so that its cycles can be drawn.}
  \item{\dots}{Any other options that \code{\link{zz_settings}("engine")} lists. It has the defaults too, for which
    \code{NULL} stands.}
  \item{engine}{An engine from \code{zz_engine}.}
  \item{dim}{A vector of whole numbers: the dimensions.}
}
\details{
  Index \eqn{i} is the complex after \eqn{i} steps, and a bar is the closed interval of the complexes
  that it lives in. The complexes of a sequence count from 1. Vertices and cells keep the numbers that
  you give them, and where a builder numbers points or pixels, it counts from 1.

  A refused step changes nothing. It is an error of class \code{zz_error}, and of a class that names
  its cause, such as \code{zz_missing_face}.

  An interrupt, or an error in a callback, stops the work after the current step. To go on, give
  \code{zz_apply} the rows after \code{zz_rows_done}, and make any other call again. No bar is lost
  or comes twice.
}
\value{\code{zz_finish} and \code{zz_living} return a \code{\link{zz_barcode}}.}
\examples{
engine <- zz_engine()
zz_insert(engine, 1:3, faces = TRUE)
zz_delete(engine, 1:3)
zz_steps(engine)
zz_rows_done(engine)
zz_betti(engine, 0:1)
zz_living(engine)
zz_finish(engine)
zz_close(engine)
}
