# Each builder makes a whole filtration and returns the engine, invisibly. Points are rows.

top_of <- function(engine, top_dim) {
  if (!is.null(top_dim)) top_dim else if (is.null(engine$state$max_dim)) 2 else engine$state$max_dim + 1
}

# The points as columns, which is how C reads them.
columns_of <- function(points) {
  points <- t(as.matrix(points))
  matrix(doubles(points, "points"), nrow(points), ncol(points))
}

pairs_of <- function(pairs) {
  flat <- runs(pairs)
  if (any(flat$sizes != 2)) stop("each pair must have two vertices", call. = FALSE)
  flat
}

# Runs a builder that numbers from 0 what R numbers from 1.
shifted <- function(engine, shift, build) {
  state <- engine$state
  if (zz_steps(engine) == 0) {
    state$shift <- shift
    on.exit(if (zz_steps(engine) == 0) state$shift <- 0)
  }
  force(build)
  invisible(engine)
}

zz_lifetimes <- function(engine, simplices, times) {
  flat <- runs(simplices)
  when <- runs(times)
  counts <- sized(when$sizes, length(flat$sizes), "times")
  .Call(C_lifetimes, engine$handle, flat$sizes, flat$items, counts, doubles(when$items, "times"))
  invisible(engine)
}

zz_moving_rips <- function(engine, positions, radius, ...) {
  shape <- sized(dim(positions), 3, "dim(positions)")
  frames <- lapply(seq_len(shape[3]), function(k) matrix(positions[, , k], shape[1], shape[2]))
  zz_rips(engine, frames, radius, ids = rep(list(seq_len(shape[1])), shape[3]), ...)
}

zz_rips <- function(engine, clouds, radius, ids = NULL, times = NULL, top_dim = NULL, join = "union") {
  if (!is.list(clouds) || is.data.frame(clouds)) stop("clouds must be a list of matrices")
  frames <- lapply(unname(clouds), columns_of)
  sizes <- vapply(frames, ncol, 0L)
  points <- if (length(frames)) do.call(cbind, frames) else matrix(0, 1, 0)
  flat <- if (is.null(ids)) runs(seq_len(ncol(points)), sizes) else runs(ids)
  if (any(sized(flat$sizes, length(sizes), "ids") != sizes)) stop("there must be one id for each point")
  .Call(C_rips, engine$handle, points, sizes, sized(flat$items, ncol(points), "ids"), times_of(times, length(sizes)), radius,
        top_of(engine, top_dim), join_code(join))
  invisible(engine)
}

zz_oscillating_rips <- function(engine, points, eta, rho, top_dim = NULL) {
  shifted(engine, 1, .Call(C_oscillating_rips, engine$handle, columns_of(points), eta, rho, top_of(engine, top_dim)))
}

zz_contacts <- function(engine, pairs, times, window, top_dim = NULL, isolated = TRUE) {
  flat <- pairs_of(pairs)
  if (inherits(window, "difftime")) window <- as.double(window, units = if (inherits(times, "Date")) "days" else "secs")
  times <- times_of(doubles(times, "times"), length(flat$items) / 2)
  .Call(C_contacts, engine$handle, flat$items, times, window, top_of(engine, top_dim), isolated)
  invisible(engine)
}

zz_edge_intervals <- function(engine, pairs, starts, ends, top_dim = NULL, isolated = TRUE) {
  flat <- pairs_of(pairs)
  when <- lapply(list(starts, ends), function(times) times_of(doubles(times, "times"), length(flat$items) / 2))
  .Call(C_edge_intervals, engine$handle, flat$items, when[[1]], when[[2]], top_of(engine, top_dim), isolated)
  invisible(engine)
}

zz_images <- function(engine, frames, times = NULL, join = "union") {
  frames <- as.array(frames)
  shape <- rev(dim(frames))
  shifted(engine, 1, .Call(C_images, engine$handle, frames != 0, shape[1], shape[-1], times_of(times, shape[1]), join_code(join)))
}

zz_levelset <- function(engine, values, simplices = NULL, width = 0) {
  numbers <- doubles(values, "values")
  shifted(engine, as.double(isTRUE(width > 0)), if (is.null(simplices)) {
    .Call(C_grid_levelset, engine$handle, numbers, rev(dim(as.array(values))), width)
  } else {
    flat <- runs(simplices)
    if (!all(flat$items %in% seq_along(numbers))) stop("the vertices of the simplices must be positions in values")
    .Call(C_mesh_levelset, engine$handle, flat$sizes, flat$items - 1, numbers, width)
  })
}
