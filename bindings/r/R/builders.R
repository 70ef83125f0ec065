# Each builder makes a whole filtration and returns the engine, invisibly. Points are rows.

# The points as columns, which is how C reads them.
columns_of <- function(points, name = "points") t(as.matrix(doubles(points, name)))

# Calls a builder whose vertices may have names. They must not outlast the call.
building <- function(engine, clock, labels, call) {
  if (is.null(labels)) return(stepping(engine, clock, call))
  .Call(C_set_labels, engine$handle, labels)
  on.exit(try(.Call(C_set_labels, engine$handle, character()), silent = TRUE))
  stepping(engine, clock, call)
}

# The frames with their points as columns, their sizes, and the vertex of each point.
clouds_of <- function(clouds, ids, default_ids) {
  if (!is.list(clouds) || is.data.frame(clouds)) refuse("clouds must be a list of matrices")
  # Named columns go by their names, if each frame has the same ones.
  axes <- if (length(clouds)) colnames(clouds[[1]])
  aligned <- function(cloud) if (is_reordering(colnames(cloud), axes)) cloud[, axes, drop = FALSE] else cloud
  frames <- lapply(lapply(unname(clouds), aligned), columns_of, "clouds")
  sizes <- vapply(frames, ncol, 0L)
  flat <- if (is.null(ids)) runs(default_ids(sizes), "ids", sizes) else named_runs(ids, "ids", as_they_come = TRUE)
  if (any(sized(flat$sizes, length(sizes), "ids") != sizes)) refuse("there must be one id for each point")
  list(frames = frames, sizes = sizes, ids = sized(flat$items, sum(sizes), "ids"), labels = flat$labels)
}

slices_of <- function(array, name) {
  array <- numbers(array, name)
  shape <- sized(dim(array), 3, paste0("dim(", name, ")"))
  lapply(seq_len(shape[3]), function(k) matrix(array[, , k], shape[1], shape[2]))
}

zz_lifetimes <- function(engine, simplices, times, ...) {
  flat <- runs(simplices, "vertices")
  clock <- clock_of(engine)
  when <- runs(times, "times", convert = function(part, name) to_times(clock, part, name))
  counts <- sized(when$sizes, length(flat$sizes), "times")
  stepping(engine, clock, .Call(
    C_lifetimes, engine$handle, flat$sizes, flat$items, counts, as.double(when$items), setting_texts(...)
  ))
}

zz_moving_rips <- function(engine, positions, radius, ...) {
  frames <- slices_of(positions, "positions")
  zz_rips(engine, frames, radius, ids = lapply(frames, function(frame) seq_len(nrow(frame))), ...)
}

zz_rips <- function(engine, clouds, radius, ids = NULL, times = NULL, top_dim = NULL, join = NULL, landmarks = NULL,
                    na_is_absent = NULL, ...) {
  clouds <- clouds_of(clouds, ids, function(sizes) seq_len(sum(sizes)))
  points <- if (length(clouds$frames)) do.call(cbind, clouds$frames) else matrix(0, 1, 0)
  settings <- setting_texts(
    radii = doubles(radius, "radius"), top_dim = top_dim, join = join, landmarks = landmarks,
    nan_is_absent = if (!is.null(na_is_absent)) flag(na_is_absent, "na_is_absent"), ...
  )
  clock <- clock_of(engine)
  when <- times_of(clock, times, length(clouds$sizes))
  building(engine, clock, clouds$labels, .Call(C_rips, engine$handle, points, clouds$sizes, clouds$ids, when, settings))
}

zz_neighbours <- function(engine, clouds, k, ids = NULL, mutual = NULL, cosine = NULL, times = NULL, top_dim = NULL,
                          join = NULL, ...) {
  clouds <- clouds_of(if (is.array(clouds)) slices_of(clouds, "clouds") else clouds, ids, sequence)
  axes <- vapply(clouds$frames, nrow, 0L)
  clock <- clock_of(engine)
  when <- times_of(clock, times, length(clouds$sizes))
  building(engine, clock, clouds$labels, .Call(
    C_neighbours, engine$handle, as.double(unlist(clouds$frames)), clouds$sizes, axes, clouds$ids, when,
    setting_texts(neighbours = one_number(k, "k"), mutual = mutual, cosine = cosine, top_dim = top_dim, join = join, ...)
  ))
}

zz_oscillating_rips <- function(engine, points, eta, rho, top_dim = NULL, to_zero = NULL, ...) {
  settings <- setting_texts(eta = eta, rho = rho, top_dim = top_dim, to_zero = to_zero, ...)
  stepping(engine, clock_of(engine), .Call(C_oscillating_rips, engine$handle, columns_of(points), settings))
}

pixels_of <- function(frames) {
  if (is.raw(frames)) frames <- structure(as.integer(frames), dim = dim(frames))
  frames <- as.array(numbers(frames, "frames"))
  if (anyNA(frames)) refuse("frames has NA at [", toString(arrayInd(which(is.na(frames))[1], dim(frames))), "]")
  frames
}

zz_images <- function(engine, frames, times = NULL, join = NULL, threshold = NULL, below = NULL, connectivity = NULL,
                      ...) {
  settings <- setting_texts(join = join, threshold = threshold, below = below, connectivity = connectivity, ...)
  frames <- pixels_of(frames)
  # R's first axis runs fastest and C's last, so C gets the axes in reverse: the frames come first.
  shape <- rev(dim(frames))
  clock <- clock_of(engine)
  when <- times_of(clock, times, shape[1])
  pixels <- if (is.null(threshold) && !isTRUE(below != 0)) frames != 0 else as.double(frames)
  stepping(engine, clock, .Call(C_images, engine$handle, pixels, shape[1], shape[-1], when, settings))
}

zz_levelset <- function(engine, values, simplices = NULL, width = NULL, positions = NULL, ...) {
  # Dates and durations are levels as well as numbers are.
  clock <- clock_of(engine)
  shape <- if (is.null(dim(values))) length(values) else rev(dim(values))
  values <- to_times(clock, if (is.data.frame(values)) numbers(values, "values") else values, "values")
  settings <- setting_texts(width = if (!is.null(width)) span_of(clock, width, "width"), ...)
  if (is.null(simplices) && !is.null(positions)) stop("positions are for the vertices of a mesh")
  if (is.null(simplices)) {
    return(stepping(engine, clock, .Call(C_grid_levelset, engine$handle, values, shape, settings)))
  }
  points <- if (!is.null(positions)) columns_of(positions, "positions")
  if (!is.null(points) && (ncol(points) != length(values) || !all(is.finite(points)))) {
    stop("positions must have a row of finite numbers for each value")
  }
  flat <- runs(simplices, "vertices")
  if (!all(flat$items %in% seq_along(values))) stop("the vertices of the simplices must be positions in values")
  stepping(engine, clock, .Call(C_mesh_levelset, engine$handle, flat$sizes, flat$items - 1, values, settings))
  if (!is.null(points)) stepping(engine, NULL, .Call(C_set_positions, engine$handle, points, NULL))
  invisible(engine)
}
