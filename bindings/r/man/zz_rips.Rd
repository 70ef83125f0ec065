\name{zz_rips}
\alias{zz_rips}
\alias{zz_moving_rips}
\alias{zz_oscillating_rips}
\alias{zz_contacts}
\alias{zz_edge_intervals}
\alias{zz_neighbours}
\alias{zz_graphs}
\alias{zz_matrices}
\alias{zz_images}
\alias{zz_levelset}
\alias{zz_lifetimes}
\title{Filtrations Built from Data}
\description{Each gives a whole filtration to an engine that has had no other input. A setting that is
  \code{NULL} has the library's default, which for a flag is \code{FALSE} unless it says otherwise.}
\usage{
zz_rips(engine, clouds, radius, ids = NULL, times = NULL, top_dim = NULL, join = NULL,
        landmarks = NULL, na_is_absent = NULL, ...)
zz_neighbours(engine, clouds, k, ids = NULL, mutual = NULL, cosine = NULL, times = NULL,
              top_dim = NULL, join = NULL, ...)
zz_moving_rips(engine, positions, radius, ...)
zz_oscillating_rips(engine, points, eta, rho, top_dim = NULL, to_zero = NULL, ...)
zz_contacts(engine, pairs, times, window, top_dim = NULL, isolated = NULL, ...)
zz_edge_intervals(engine, pairs, starts, ends, top_dim = NULL, isolated = NULL, ...)
zz_graphs(engine, graphs, threshold = NULL, share = NULL, distances = NULL,
          isolated = NULL, times = NULL, top_dim = NULL, join = NULL, ...)
zz_matrices(engine, matrices, threshold = NULL, share = NULL, distances = NULL,
            isolated = NULL, times = NULL, top_dim = NULL, join = NULL, ...)
zz_images(engine, frames, times = NULL, join = NULL, threshold = NULL, below = NULL,
          connectivity = NULL, ...)
zz_levelset(engine, values, simplices = NULL, width = NULL, positions = NULL, ...)
zz_lifetimes(engine, simplices, times, ...)
}
\arguments{
  \item{engine}{A \code{\link{zz_engine}}.}
  \item{clouds}{A list of matrices, with one point in each row. For \code{zz_neighbours} their numbers of columns
    may differ, or they may be one array like \code{positions}.}
  \item{positions}{A numeric array of points by axes by frames, or for a mesh a matrix with a row for each vertex.
    Point \eqn{k} is vertex \eqn{k}.}
  \item{radius}{The distance up to which points are joined: one number, or one for each frame.}
  \item{landmarks}{A whole number: the most points that stay in a frame, chosen farthest first.}
  \item{na_is_absent}{\code{TRUE} if a point with a missing coordinate is absent from its frame, and not refused.}
  \item{k}{A whole number: how many nearest others each point chooses.}
  \item{mutual}{\code{TRUE} if an edge needs both its ends to choose each other.}
  \item{cosine}{\code{TRUE} if points are compared by their angles at the origin.}
  \item{ids}{A list with a vector of vertices or names for each cloud. By default \code{zz_rips} counts the points
    through all clouds, and \code{zz_neighbours} within each.}
  \item{graphs}{A list with a matrix or a data frame for each frame. A row has two vertices or names, and perhaps a weight.}
  \item{matrices}{An array of \eqn{n} by \eqn{n} by frames, or a list of square matrices, which may be sparse or of class
    \code{dist}. Their column names name the vertices.}
  \item{threshold}{One number: the least weight of an edge, or value of a lit pixel. By default all that are not 0 count.}
  \item{share}{One number from 0 to 1: the share of each frame's edges that stay, the strongest first.}
  \item{distances, below}{\code{TRUE} if the least weights or values are kept, and not the greatest.}
  \item{connectivity}{The number of a pixel's neighbours: 8 or 4, and in space 26 or 6. With 4 or 6, a pixel is a vertex.}
  \item{times}{A vector of numbers, dates or durations: the time of each frame or contact. For \code{zz_lifetimes}, a list with the times at which
    each simplex enters, leaves, enters again, and so on.}
  \item{top_dim}{A whole number: the highest dimension of the simplices: by default \code{max_dim + 1}, or 2. Without
    a \code{max_dim}, only the bars below it are reported, as the others show where the complex was cut off.}
  \item{to_zero}{\code{TRUE}, the default, if it goes on until the scale is 0 and nothing is left, as in GUDHI.}
  \item{join}{A text, as in \code{\link{zz_snapshot}}. Images also have \code{"or"}, \code{"and"}, \code{"counted_or"} and
    \code{"counted_and"}, which join their pixels.}
  \item{...}{Further settings by name. For \code{zz_moving_rips}, the other arguments of \code{zz_rips}.}
  \item{points}{A numeric matrix with one point in each row.}
  \item{eta, rho}{One number each: the lower and the upper multiplier of the scale.}
  \item{pairs}{A matrix or a data frame with the two vertices or names of an edge in each row.}
  \item{window}{The time for which a contact counts: a number if the times are numbers, and a \code{difftime}
    if they are dates or durations.}
  \item{starts, ends}{Vectors like \code{times}: when each edge enters and leaves.}
  \item{isolated}{\code{TRUE}, the default, if a vertex is there while it has no edge.}
  \item{frames}{A numeric, logical or raw array of images, along its last axis. A cell is its position in an array
    with \code{2 * side + 1} entries along each axis of an image, or \code{2 * side - 1} if pixels are vertices.}
  \item{values}{A numeric array of values on a grid, or with \code{simplices} a vector with the value of each vertex.}
  \item{simplices}{A list of simplices, or a matrix with one in each row.}
  \item{width}{One number: the width of the band of values. With 0, the default, the level sets are exact, and are made of cells
    whose ids count vertices and simplices from 0.}
}
\value{The engine, invisibly.}
\examples{
ring <- cbind(1:4, c(2:4, 1))
square <- cbind(c(0, 1, 1, 0), c(0, 0, 1, 1))
zz_finish(zz_rips(zz_engine(), list(square, square * 2), radius = 1.1))
zz_finish(zz_moving_rips(zz_engine(), array(square, c(4, 2, 3)), radius = c(0.5, 1.1, 2)))
zz_finish(zz_neighbours(zz_engine(), list(square), k = 2))
zz_finish(zz_oscillating_rips(zz_engine(), square, eta = 1, rho = 1.2))
zz_finish(zz_contacts(zz_engine(max_dim = 1), ring, times = 1:4, window = 10))
zz_finish(zz_edge_intervals(zz_engine(), ring, starts = 1:4, ends = 6:9))
zz_finish(zz_graphs(zz_engine(), list(ring, ring[-1, ])))
zz_finish(zz_matrices(zz_engine(), list(dist(square)), threshold = 1, distances = TRUE))
zz_finish(zz_images(zz_engine(), array(volcano, c(dim(volcano), 1)), threshold = 160))
zz_finish(zz_levelset(zz_engine(min_length = 10), volcano))
zz_finish(zz_lifetimes(zz_engine(), list(1, 2, 1:2), list(0, 1, c(2, 5))))
}
