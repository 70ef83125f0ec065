# Steps, one at a time or in bulk. Each returns the engine, invisibly.

sized <- function(values, count, name) {
  if (length(values) != count) stop(sprintf("%s has %.0f entries, not %.0f", name, length(values), count), call. = FALSE)
  values
}

# Dates and times become their numbers, but text and factors do not.
doubles <- function(values, name) {
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  if (is.factor(values) || !(is.numeric(unclass(values)) || length(values) == 0)) stop(name, " must be numbers", call. = FALSE)
  as.double(values)
}

times_of <- function(times, count) if (!is.null(times)) sized(doubles(times, "times"), count, "times")

# Sizes and items: from a list, from the rows of a matrix, or from items that are flat already.
runs <- function(items, sizes = NULL) {
  if (!is.null(sizes)) return(list(sizes = sizes, items = items))
  if (is.data.frame(items)) items <- as.matrix(items)
  if (is.matrix(items)) return(list(sizes = rep(ncol(items), nrow(items)), items = t(items)))
  if (!is.list(items)) stop("give a list or a matrix, or a flat vector with its sizes", call. = FALSE)
  list(sizes = lengths(items), items = unlist(items, use.names = FALSE))
}

join_code <- function(join) {
  joins <- c("nested", "union", "intersection", "counted_union", "counted_intersection")
  match(match.arg(join, joins), joins) - 1
}

op_codes <- function(ops, count) {
  if (is.factor(ops)) ops <- as.character(ops)
  if (is.character(ops)) {
    codes <- match(ops, c("d", "i", "d_with_cofaces", "i_with_faces")) - 1L
    if (anyNA(codes)) stop("unknown op: ", ops[is.na(codes)][1], call. = FALSE)
    ops <- codes
  }
  sized(ops, count, "ops")
}

zz_insert <- function(engine, simplex, faces = FALSE, time = NULL) {
  zz_apply(engine, if (faces) "i_with_faces" else "i", simplex, length(simplex), time)
}

zz_delete <- function(engine, simplex, cofaces = FALSE, time = NULL) {
  zz_apply(engine, if (cofaces) "d_with_cofaces" else "d", simplex, length(simplex), time)
}

zz_apply <- function(engine, ops, simplices, sizes = NULL, times = NULL) {
  flat <- runs(simplices, sizes)
  count <- length(flat$sizes)
  .Call(C_apply, engine$handle, op_codes(ops, count), flat$sizes, flat$items, times_of(times, count))
  invisible(engine)
}

zz_insert_cell <- function(engine, id, dim, faces = NULL, coefficients = NULL, time = NULL) {
  zz_apply_cells(engine, TRUE, id, dim, faces, coefficients, length(faces), time)
}

zz_delete_cell <- function(engine, id, time = NULL) zz_apply_cells(engine, FALSE, id, 0, NULL, NULL, 0, time)

zz_apply_cells <- function(engine, ops, ids, dims, faces, coefficients = NULL, sizes = NULL, times = NULL) {
  flat <- runs(faces, sizes)
  count <- length(flat$sizes)
  if (!is.null(coefficients)) {
    signs <- runs(coefficients, sizes)
    if (any(sized(signs$sizes, count, "coefficients") != flat$sizes)) stop("there must be one coefficient for each face")
    coefficients <- sized(signs$items, length(flat$items), "coefficients")
  }
  .Call(C_apply_cells, engine$handle, op_codes(ops, count), sized(ids, count, "ids"), sized(dims, count, "dims"),
        flat$sizes, flat$items, coefficients, times_of(times, count))
  invisible(engine)
}

zz_set_time <- function(engine, time) {
  .Call(C_set_time, engine$handle, times_of(time, 1))
  invisible(engine)
}

zz_next_complex <- function(engine) {
  .Call(C_next_complex, engine$handle)
  invisible(engine)
}

zz_snapshot <- function(engine, simplices, join = "union", time = NULL) {
  flat <- runs(simplices)
  .Call(C_snapshot, engine$handle, flat$sizes, flat$items, join_code(join), times_of(time, 1))
  invisible(engine)
}

zz_read <- function(engine, path, ...) {
  settings <- list(...)
  if (length(settings) && is.null(names(settings))) stop("settings must be named")
  texts <- sprintf("%s=%s", names(settings), vapply(settings, paste, "", collapse = ","))
  notes <- .Call(C_read, engine$handle, sized(path.expand(path), 1, "path"), texts)
  if (nzchar(notes)) message(notes)
  invisible(engine)
}
