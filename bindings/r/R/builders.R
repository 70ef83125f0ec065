# Each builder makes a whole filtration and returns the engine, invisibly. Points are rows.

# The points as columns, which is how C reads them.
columns_of <- function(points, name = "points") t(as.matrix(doubles(points, name)))

# The sum of those ZZ_BUILD_* of zz.h that are TRUE.
flags_of <- function(...) {
  known <- c(distances = 1, drop_isolated = 2, mutual = 4, cosine = 8, na_is_absent = 16, below = 64, pixelwise = 128)
  sum(known[names(list(...))] * mapply(flag, list(...), names(list(...))))
}

# Calls a builder whose vertices may have names. They must not outlast a call that fails before it reaches C.
building <- function(engine, clock, labels, call) {
  if (is.null(labels)) return(stepping(engine, clock, call))
  .Call(C_set_labels, engine$handle, labels)
  on.exit(try(.Call(C_set_labels, engine$handle, character()), silent = TRUE))
  stepping(engine, clock, call)
}

# The frames with their points as columns, their sizes, and the vertex of each point.
clouds_of <- function(clouds, ids, default_ids) {
  if (!is.list(clouds) || is.data.frame(clouds)) refuse("clouds must be a list of matrices")
  frames <- lapply(unname(clouds), columns_of, "clouds")
  sizes <- vapply(frames, ncol, 0L)
  flat <- if (is.null(ids)) runs(default_ids(sizes), "ids", sizes) else named_runs(ids, "ids")
  if (any(sized(flat$sizes, length(sizes), "ids") != sizes)) refuse("there must be one id for each point")
  list(frames = frames, sizes = sizes, ids = sized(flat$items, sum(sizes), "ids"), labels = flat$labels)
}

slices_of <- function(array, name) {
  array <- numbers(array, name)
  shape <- sized(dim(array), 3, paste0("dim(", name, ")"))
  lapply(seq_len(shape[3]), function(k) matrix(array[, , k], shape[1], shape[2]))
}

zz_lifetimes <- function(engine, simplices, times) {
  flat <- runs(simplices, "vertices")
  clock <- clock_of(engine)
  is_integer64 <- if (is.list(times)) vapply(times, inherits, NA, "integer64")
  if (any(is_integer64)) from_integer64(unlist(lapply(times[is_integer64], unclass)), "times")
  when <- runs(times, "times", convert = function(part, name) to_times(clock, part, name))
  counts <- sized(when$sizes, length(flat$sizes), "times")
  stepping(engine, clock, .Call(C_lifetimes, engine$handle, flat$sizes, flat$items, counts, as.double(when$items)))
}

zz_moving_rips <- function(engine, positions, radius, ...) {
  frames <- slices_of(positions, "positions")
  zz_rips(engine, frames, radius, ids = lapply(frames, function(frame) seq_len(nrow(frame))), ...)
}

zz_rips <- function(engine, clouds, radius, ids = NULL, times = NULL, top_dim = NULL, join = "union", landmarks = NULL,
                    na_is_absent = FALSE) {
  clouds <- clouds_of(clouds, ids, function(sizes) seq_len(sum(sizes)))
  points <- if (length(clouds$frames)) do.call(cbind, clouds$frames) else matrix(0, 1, 0)
  landmarks <- optional_number(landmarks, "landmarks")
  if (isTRUE(landmarks < 1)) stop("landmarks must be 1 or more")
  clock <- clock_of(engine)
  when <- times_of(clock, times, length(clouds$sizes))
  building(engine, clock, clouds$labels, .Call(
    C_rips, engine$handle, points, clouds$sizes, clouds$ids, when, doubles(radius, "radius"), or_else(landmarks, 0),
    flags_of(na_is_absent = na_is_absent), optional_number(top_dim, "top_dim"), join_code(join)
  ))
}

zz_neighbours <- function(engine, clouds, k, ids = NULL, mutual = FALSE, cosine = FALSE, times = NULL, top_dim = NULL,
                          join = "union") {
  clouds <- clouds_of(if (is.array(clouds)) slices_of(clouds, "clouds") else clouds, ids, sequence)
  axes <- vapply(clouds$frames, nrow, 0L)
  clock <- clock_of(engine)
  when <- times_of(clock, times, length(clouds$sizes))
  building(engine, clock, clouds$labels, .Call(
    C_neighbours, engine$handle, as.double(unlist(clouds$frames)), clouds$sizes, axes, clouds$ids, when,
    one_number(k, "k"), flags_of(mutual = mutual, cosine = cosine), optional_number(top_dim, "top_dim"), join_code(join)
  ))
}

zz_oscillating_rips <- function(engine, points, eta, rho, top_dim = NULL, to_zero = FALSE) {
  stepping(engine, NULL, .Call(
    C_oscillating_rips, engine$handle, columns_of(points), one_number(eta, "eta"), one_number(rho, "rho"),
    optional_number(top_dim, "top_dim"), flag(to_zero, "to_zero")
  ))
}

pixels_of <- function(frames) {
  if (is.raw(frames)) frames <- structure(as.integer(frames), dim = dim(frames))
  frames <- as.array(numbers(frames, "frames"))
  if (anyNA(frames)) refuse("frames has NA at [", toString(arrayInd(which(is.na(frames))[1], dim(frames))), "]")
  frames
}

zz_images <- function(engine, frames, times = NULL, join = "union", threshold = NULL, below = FALSE,
                      connectivity = NULL) {
  frames <- pixels_of(frames)
  # R's first axis runs fastest and C's last, so C gets the axes in reverse: the frames come first.
  shape <- rev(dim(frames))
  clock <- clock_of(engine)
  when <- times_of(clock, times, shape[1])
  pixels <- if (is.null(threshold) && !flag(below, "below")) frames != 0 else as.double(frames)
  pixelwise <- c(or = "union", and = "intersection", counted_or = "counted_union", counted_and = "counted_intersection")
  is_pixelwise <- isTRUE(join %in% names(pixelwise))
  stepping(engine, clock, .Call(
    C_images, engine$handle, pixels, shape[1], shape[-1], when, optional_number(threshold, "threshold"),
    or_else(optional_number(connectivity, "connectivity"), 0), flags_of(below = below, pixelwise = is_pixelwise),
    join_code(if (is_pixelwise) pixelwise[[join]] else join)
  ))
}

zz_levelset <- function(engine, values, simplices = NULL, width = 0, positions = NULL) {
  # Dates and durations are levels as well as numbers are.
  clock <- clock_of(engine)
  shape <- if (is.null(dim(values))) length(values) else rev(dim(values))
  values <- to_times(clock, if (is.data.frame(values)) numbers(values, "values") else values, "values")
  width <- span_of(clock, width, "width")
  if (is.null(simplices) && !is.null(positions)) stop("positions are for the vertices of a mesh")
  if (is.null(simplices)) return(stepping(engine, clock, .Call(C_grid_levelset, engine$handle, values, shape, width)))
  points <- if (!is.null(positions)) columns_of(positions, "positions")
  if (!is.null(points) && (ncol(points) != length(values) || !all(is.finite(points)))) {
    stop("positions must have a row of finite numbers for each value")
  }
  flat <- runs(simplices, "vertices")
  if (!all(flat$items %in% seq_along(values))) stop("the vertices of the simplices must be positions in values")
  stepping(engine, clock, .Call(C_mesh_levelset, engine$handle, flat$sizes, flat$items - 1, values, width))
  if (!is.null(points)) stepping(engine, NULL, .Call(C_set_positions, engine$handle, points, NULL))
  invisible(engine)
}
