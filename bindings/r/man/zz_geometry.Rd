\name{zz_geometry}
\alias{zz_geometry}
\alias{zz_components}
\alias{zz_set_positions}
\alias{zz_plot_cycle}
\alias{zz_plot_diagram}
\title{Seeing Cycles}
\description{
  A bar's cycle as coordinates, as components, or drawn over its points, image or field. These show most if the
  engine had \code{tight = TRUE}. \code{zz_set_positions} says where the vertices are, for input that has no
  coordinates of its own. Call it after the builder.
}
\usage{
zz_geometry(bars, row = 1, index = NULL, time = NULL)
zz_components(bars, row = 1, time = NULL)
zz_plot_cycle(bars, row = 1, time = NULL, frames = 1, image = NULL, zoom = FALSE,
              tight = TRUE, ...)
zz_plot_diagram(bars, ...)
zz_set_positions(engine, positions, vertices = seq_len(nrow(positions)))
}
\arguments{
  \item{bars}{A \code{\link{zz_barcode}}.}
  \item{row}{A whole number: the row of the bar.}
  \item{index}{A whole number: the index of a complex that the bar lives in.}
  \item{time}{One time or date, or without times an index. By default it is the middle of the bar's life.
    \code{zz_plot_cycle} draws a strip for a vector.}
  \item{frames}{A whole number: without \code{time}, the most pictures in a strip over the bar's life.}
  \item{image}{A matrix to draw in place of the lit pixels, or a function that gives one for a time.}
  \item{zoom}{\code{TRUE} to show only the surroundings of the cycle.}
  \item{tight}{\code{FALSE} to draw the cycle as it is, without \code{\link{zz_tighten}}.}
  \item{...}{Passed on to \code{plot}.}
  \item{engine}{A \code{\link{zz_engine}}.}
  \item{positions}{A numeric matrix with one point in each row.}
  \item{vertices}{A vector of whole numbers: the vertex of each row. Names count in their sorted order.}
}
\value{
  \code{zz_geometry} returns an array of cells by corners by axes. The middle of pixel \code{[i, j]} is at \eqn{(i, j)}.

  \code{zz_components} returns, for a bar of dimension 0, a list with the vertices of each component that holds
  its cycle, the smallest first. For images they are the positions of pixels.

  The others return their first argument, invisibly.
}
\examples{
bars <- zz_finish(zz_levelset(zz_engine(min_length = 10), volcano))
contour <- which(bars$dimension == 1)[1]
dim(zz_geometry(bars, contour))
zz_plot_cycle(bars, contour, frames = 3)
zz_plot_diagram(bars)

engine <- zz_graphs(zz_engine(), list(cbind(c(1, 3), c(2, 4))))
groups <- zz_finish(zz_set_positions(engine, cbind(1:4, 0)))
zz_components(groups, 2)
}
