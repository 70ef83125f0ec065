# Filtrations from contacts and graphs.

pairs_of <- function(pairs) {
  flat <- named_runs(pairs, "pairs")
  if (any(flat$sizes != 2)) refuse("each pair must have two vertices")
  flat
}

zz_contacts <- function(engine, pairs, times, window, top_dim = NULL, isolated = NULL, ...) {
  flat <- pairs_of(pairs)
  clock <- clock_of(engine)
  when <- sized(to_times(clock, times, "times"), length(flat$sizes), "times")
  clock$window <- span_of(clock, window, "window")
  # The suffix tells the library that the window is in the unit of dates or durations, whichever that is here.
  window <- paste0(number_text(clock$window), if (!is.null(clock$kind) && is.finite(clock$window)) "s")
  settings <- c(window = window, setting_texts(top_dim = top_dim, isolated = isolated, ...))
  building(engine, clock, flat$labels, .Call(C_contacts, engine$handle, flat$items, when, settings))
}

zz_edge_intervals <- function(engine, pairs, starts, ends, top_dim = NULL, isolated = NULL, ...) {
  flat <- pairs_of(pairs)
  clock <- clock_of(engine)
  starts <- sized(to_times(clock, starts, "starts"), length(flat$sizes), "starts")
  ends <- sized(to_times(clock, ends, "ends"), length(flat$sizes), "ends")
  building(engine, clock, flat$labels, .Call(
    C_edge_intervals, engine$handle, flat$items, starts, ends, setting_texts(top_dim = top_dim, isolated = isolated, ...)
  ))
}

zz_graphs <- function(engine, graphs, threshold = NULL, share = NULL, distances = NULL, isolated = NULL, times = NULL,
                      top_dim = NULL, join = NULL, ...) {
  if (!is.list(graphs) || is.data.frame(graphs)) stop("graphs must be a list with the edges of each frame")
  widths <- vapply(graphs, function(edges) if (NROW(edges) == 0) NA_real_ else NCOL(edges), 0)
  if (!all(widths %in% c(NA, 2)) && !all(widths %in% c(NA, 3))) {
    stop("the graphs must all have two columns, or all a third with weights: matrices go to zz_matrices")
  }
  filled <- lapply(unname(graphs[!is.na(widths)]), as.data.frame, stringsAsFactors = FALSE)
  ends <- named_runs(Reduce(c, lapply(filled, function(edges) unname(as.list(edges[1:2]))), list()), "graphs")
  # The ends come column by column, and C takes them pair by pair.
  rows <- vapply(filled, nrow, 0L)
  pairs <- ends$items[order(rep(seq_along(rows), 2 * rows), sequence(rep(rows, each = 2)))]
  weights <- if (3 %in% widths) unlist(lapply(filled, function(edges) doubles(edges[[3]], "weights")))
  clock <- clock_of(engine)
  when <- times_of(clock, times, length(graphs))
  building(engine, clock, ends$labels, .Call(
    C_graphs, engine$handle, pairs, weights, vapply(graphs, NROW, 0), when,
    setting_texts(
      threshold = threshold, share = share, distances = distances, isolated = isolated, top_dim = top_dim,
      join = join, ...
    )
  ))
}

# The entries of a sparse matrix of the package Matrix. With `isolated`, each vertex is paired with itself.
edges_of_sparse <- function(matrix, isolated) {
  part <- function(name) attr(matrix, name, exact = TRUE)
  side <- part("Dim")[1]
  if (side != part("Dim")[2]) refuse("a matrix is not square")
  # A matrix has two of these three: rows, columns, and the start of each compressed row or column.
  ends <- cbind(part("i"), part("j"), if (!is.null(part("p"))) rep(seq_len(side) - 1L, diff(part("p")))) + 1
  if (ncol(ends) < 2) ends <- matrix(0, 0, 2)
  weights <- if (is.null(part("x"))) rep(1, nrow(ends)) else as.double(part("x"))[seq_len(nrow(ends))]
  # Repeated triplets add up.
  key <- ends[, 1] * side + ends[, 2]
  edges <- cbind(ends[!duplicated(key), , drop = FALSE], c(rowsum(weights, key, reorder = FALSE)))
  edges <- rbind(edges[edges[, 1] != edges[, 2], , drop = FALSE], if (isolated) cbind(seq_len(side), seq_len(side), 1))
  names <- part("Dimnames")[[2]]
  if (is.null(names)) edges else data.frame(names[edges[, 1]], names[edges[, 2]], edges[, 3])
}

is_sparse <- function(matrix) isS4(matrix) && inherits(matrix, "sparseMatrix")

vertex_names <- function(matrix) if (inherits(matrix, "dist")) attr(matrix, "Labels") else colnames(matrix)

# A matrix, or an array of them, with its rows in the order of its columns if both have names.
with_rows_aligned <- function(matrix) {
  rows <- rownames(matrix)
  columns <- colnames(matrix)
  if (is.null(rows) || length(rows) != length(columns) || identical(rows, columns)) return(matrix)
  # read.csv changes headings that are not names of R, but leaves the names of rows.
  if (!setequal(rows, columns)) rows <- make.names(rows)
  if (is_reordering(rows, columns)) {
    order <- match(columns, rows)
    return(if (length(dim(matrix)) == 3) matrix[order, , , drop = FALSE] else matrix[order, , drop = FALSE])
  }
  has_own_rows <- !identical(rownames(matrix), as.character(seq_along(rows)))
  has_own_columns <- !identical(columns, paste0("V", seq_along(columns)))
  if (any(rows != columns) && has_own_rows && has_own_columns) {
    refuse("the rows of a matrix have other names than its columns: give both the same")
  }
  matrix
}

zz_matrices <- function(engine, matrices, threshold = NULL, share = NULL, distances = NULL, isolated = NULL,
                        times = NULL, top_dim = NULL, join = NULL, ...) {
  matrices <- if (is.list(matrices)) lapply(matrices, with_rows_aligned) else with_rows_aligned(matrices)
  if (is.list(matrices) && all(vapply(matrices, is_sparse, NA))) {
    graphs <- lapply(matrices, edges_of_sparse, is.null(isolated) || flag(isolated, "isolated"))
    return(zz_graphs(engine, graphs, threshold, share, distances, isolated, times, top_dim, join, ...))
  }
  labels <- if (is.list(matrices)) unique(lapply(matrices, vertex_names)) else list(colnames(matrices))
  if (length(labels) > 1) stop("the matrices do not all have the same columns, in the same order")
  square <- function(matrix) doubles(if (inherits(matrix, "dist")) as.matrix(matrix) else matrix, "matrices")
  frames <- lapply(if (is.list(matrices)) unname(matrices) else slices_of(matrices, "matrices"), square)
  side <- if (length(frames)) NROW(frames[[1]]) else 1L
  fits <- function(frame) identical(dim(frame), c(side, side))
  if (!all(vapply(frames, fits, NA))) stop("the matrices must be square, and of one size")
  clock <- clock_of(engine)
  when <- times_of(clock, times, length(frames))
  building(engine, clock, labels[[1]], .Call(
    C_matrices, engine$handle, matrix(as.double(unlist(frames)), side), length(frames), when,
    setting_texts(
      threshold = threshold, share = share, distances = distances, isolated = isolated, top_dim = top_dim,
      join = join, ...
    )
  ))
}
