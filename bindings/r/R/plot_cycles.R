# A cycle over its data.

cycle_colour <- "#d55e00"

# ZZ_DATA_* of zz.h.
data_parts <- c(points = 0, edges = 1, grid = 2)

# Rows of coordinates in the plane. Space is seen from above and aside.
flattened <- function(places) {
  if (ncol(places) < 3) return(cbind(places, 0)[, 1:2, drop = FALSE])
  rightwards <- c(0.83, -0.56, 0)
  upwards <- c(0.26, 0.37, 0.89)
  places[, 1:3, drop = FALSE] %*% cbind(rightwards, upwards, deparse.level = 0)
}

# The corners of all cells as rows, each cell's followed by NA.
outline_of <- function(cells) {
  rows <- array(NA_real_, dim(cells)[c(2, 1, 3)] + c(1, 0, 0))
  rows[-dim(rows)[1], , ] <- aperm(cells, c(2, 1, 3))
  flattened(matrix(rows, ncol = dim(cells)[3]))
}

title_of <- function(given, facts) {
  if (is.object(given)) format(given) else paste(if (facts$has_times) "time" else "index", format(given, digits = 4))
}

# The corners of the box around a grid, whose pixels reach half a unit to each side.
corners_of <- function(grid) {
  sides <- lapply(dim(as.array(grid)), function(side) c(0.5, side + 0.5))
  flattened(as.matrix(expand.grid(sides)))
}

# All that is drawn of one moment, in the plane.
view_of <- function(facts, bar, time, image) {
  data <- lapply(data_parts, function(code) .Call(C_data, facts$box, code, time))
  cells <- geometry_of(facts, bar, NULL, time)
  given <- as_given(time + offsets(facts)[["time"]], facts)
  view <- list(title = title_of(given, facts), corners = dim(cells)[2], cycle = outline_of(cells), grid = data$grid,
               asp = if (dim(cells)[3] > 1) 1 else NA)
  if (!is.null(data$points)) view$points <- flattened(t(data$points))
  if (length(data$edges)) view$edges <- outline_of(aperm(data$edges))
  if (!is.null(image)) {
    picture <- if (is.function(image)) image(given) else image
    if (!identical(dim(as.array(picture)), dim(view$grid))) refuse("image must have the shape of the data's images")
    view$grid <- picture
  }
  if (!is.null(view$grid)) view$box <- corners_of(view$grid)
  view
}

# An image or a strip. Of a grid in space, only the box is drawn.
draw_grid <- function(grid, box) {
  shades <- grDevices::colorRampPalette(c("#fafafa", "#7d9bb4"))(64)
  if (length(dim(grid)) == 2) {
    graphics::image(0:nrow(grid) + 0.5, 0:ncol(grid) + 0.5, grid + 0, col = shades, add = TRUE,
                    useRaster = identical(grDevices::dev.capabilities("rasterImage")$rasterImage, "yes"))
  } else if (length(dim(grid)) == 1) {
    graphics::image(0:length(grid) + 0.5, c(-1, 1), matrix(grid + 0), col = shades, add = TRUE)
  } else {
    # The edges of the box join the corners that differ along one axis.
    ends <- which(outer(0:7, 0:7, function(a, b) a < b & bitwXor(a, b) %in% c(1, 2, 4)), arr.ind = TRUE)
    graphics::lines(box[c(rbind(ends[, 1], ends[, 2], NA)), ], col = "grey80")
  }
}

draw_view <- function(view, limits, has_axes, ...) {
  graphics::plot(NULL, xlim = limits[, 1], ylim = limits[, 2], asp = view$asp, xlab = "", ylab = "",
                 main = view$title, axes = has_axes, ...)
  if (!is.null(view$grid)) draw_grid(view$grid, view$box)
  if (!is.null(view$edges)) graphics::lines(view$edges, col = "#cfd8e0")
  if (!is.null(view$points)) {
    graphics::points(view$points, pch = 16, cex = if (nrow(view$points) < 500) 0.6 else 0.25, col = "#33475b")
  }
  switch(min(view$corners, 3),
         graphics::points(view$cycle, pch = 16, cex = 1.6, col = cycle_colour),
         graphics::lines(view$cycle, lwd = 2.5, col = cycle_colour),
         graphics::polygon(view$cycle, border = cycle_colour, lwd = 0.5))
  graphics::box()
}

# The range of each axis, as a column, that all views share.
common_limits <- function(views, zoom) {
  shown <- function(view) if (zoom) view$cycle else rbind(view$cycle, view$points, view$box)
  widened <- function(along) grDevices::extendrange(r = range(along, na.rm = TRUE), f = if (zoom) 0.25 else 0)
  apply(do.call(rbind, lapply(views, shown)), 2, widened)
}

zz_plot_cycle <- function(bars, row = 1, time = NULL, frames = 1, image = NULL, zoom = FALSE, tight = TRUE, ...) {
  facts <- facts_of(bars)
  bar <- bar_of(bars, row, facts)
  if (flag(tight, "tight")) facts$box <- tightened(facts, bar$number, TRUE)
  times <- times_in(facts, bar, time, one_number(frames, "frames"))
  views <- lapply(times, view_of, facts = facts, bar = bar, image = image)
  if (!length(views)) stop("a strip needs at least one time")
  limits <- common_limits(views, flag(zoom, "zoom"))
  if (length(views) > 1) {
    before <- graphics::par(mfrow = c(ceiling(length(views) / 6), min(length(views), 6)), mar = c(0.5, 0.5, 2, 0.5))
    on.exit(graphics::par(before))
  }
  for (view in views) draw_view(view, limits, length(views) == 1, ...)
  invisible(bars)
}
