\name{zz_apply}
\alias{zz_insert}
\alias{zz_delete}
\alias{zz_apply}
\alias{zz_insert_cell}
\alias{zz_delete_cell}
\alias{zz_apply_cells}
\alias{zz_set_time}
\alias{zz_next_complex}
\alias{zz_snapshot}
\alias{zz_read}
\title{Steps of a Filtration}
\description{
  Insert and delete simplices or general cells, one at a time or in bulk. A bulk call stops at the first
  step that is refused. \code{zz_next_complex} and \code{zz_snapshot} make a sequence of complexes, which
  the indices then count. \code{zz_read} takes a file or a data frame.
}
\usage{
zz_insert(engine, simplex, faces = FALSE, time = NULL)
zz_delete(engine, simplex, cofaces = FALSE, time = NULL)
zz_apply(engine, ops, simplices, sizes = NULL, times = NULL)
zz_insert_cell(engine, id, dim, faces = NULL, coefficients = NULL, time = NULL)
zz_delete_cell(engine, id, time = NULL)
zz_apply_cells(engine, ops, ids, dims, faces, coefficients = NULL,
               sizes = NULL, times = NULL)
zz_set_time(engine, time)
zz_next_complex(engine)
zz_snapshot(engine, simplices, join = NULL, time = NULL, top_dim = NULL, ...)
zz_read(engine, path, ...)
}
\arguments{
  \item{engine}{A \code{\link{zz_engine}}.}
  \item{simplex}{A vector of whole numbers: the vertices, in any order.}
  \item{faces}{For a simplex, \code{TRUE} if its missing faces are inserted first. For a cell, a vector with the ids in
    its boundary, and for many a list of those.}
  \item{cofaces}{\code{TRUE} if the simplices that contain it are deleted first.}
  \item{time, times}{A number, a date or a duration, or a vector with one for each step. Times all rise or all fall.}
  \item{ops}{A vector with an entry for each step. \code{TRUE} or \code{"i"} inserts, and \code{FALSE} or \code{"d"} deletes. Simplices also have
    \code{"i_with_faces"} and \code{"d_with_cofaces"}.}
  \item{simplices}{A list of simplices, or a matrix with one in each row. A snapshot needs only the maximal ones.}
  \item{sizes}{If given, a vector with the length of each simplex or boundary, which are then one flat vector. This is fastest.}
  \item{id, ids}{A whole number of your choice, or a vector with one for each cell.}
  \item{dim, dims}{A whole number, or a vector with one for each cell: the dimension.}
  \item{coefficients}{Whole numbers in the shape of \code{faces}, by default 1.}
  \item{join}{One text: \code{"nested"}, \code{"union"} (the default) or \code{"intersection"}; or \code{"counted_union"} or
    \code{"counted_intersection"}, with which the join has an index of its own.}
  \item{top_dim}{A whole number: the highest dimension of the faces that a snapshot has.}
  \item{path}{The path of a file, or a data frame of contacts, graphs or points, which is read as a table in a file is.}
  \item{...}{Further settings by name. \code{zz_read} takes those of the \command{zz} command, such as \code{radius = 0.3}.}
}
\value{The engine, invisibly.}
\examples{
engine <- zz_apply(zz_engine(), c("i", "i", "i", "d"), list(1, 2, 1:2, 1:2), times = 1:4)
zz_set_time(engine, 5)
zz_insert(engine, 1:3, faces = TRUE)
zz_delete(engine, 1, cofaces = TRUE, time = 6)
zz_finish(engine)

cells <- zz_apply_cells(zz_engine(), c(TRUE, TRUE), ids = 1:2, dims = c(0, 0), faces = list(NULL, NULL))
zz_insert_cell(cells, 3, dim = 1, faces = 1:2, coefficients = c(1, -1))
zz_finish(zz_delete_cell(cells, 3))

sequence <- zz_insert(zz_next_complex(zz_engine()), 1)
zz_finish(zz_snapshot(sequence, list(1:2, 2:3, c(1, 3))))

zz_finish(zz_read(zz_engine(), data.frame(time = 1:4, from = 1:4, to = c(2:4, 1)), window = 5))
}
