# Barcodes and diagrams.

dimension_colours <- function(dims) grDevices::palette.colors(8)[dims %% 8 + 1]

dimension_legend <- function(corner, dims, ...) {
  dims <- unique(dims)
  if (length(dims)) graphics::legend(corner, paste0("H", dims), col = dimension_colours(dims), bty = "n", ...)
}

# The range of an axis that shows these times, even if they are all one or there are none.
limits_of <- function(times, margin) {
  if (length(unique(times)) > 1) grDevices::extendrange(times, f = margin) else or_else(times, 0) + c(-1, 1)
}

plot.zz_barcode <- function(x, xlab = if (isTRUE(attr(x, "zz")$has_times)) "time" else "index", ...) {
  bars <- as.matrix(x, rising = FALSE)
  alive <- is.infinite(bars[, "Death"])
  limits <- limits_of(c(bars[, "Birth"], bars[!alive, "Death"], if (!isTRUE(attr(x, "zz")$has_times)) x$death), 0.05)
  if (any(bars[, "Death"] < bars[, "Birth"])) limits <- rev(limits)
  rows <- seq_len(nrow(bars))
  colours <- dimension_colours(bars[, "dimension"])
  graphics::plot(NULL, xlim = limits, ylim = c(nrow(bars) + 1, 0), xlab = xlab, ylab = "", yaxt = "n", ...)
  graphics::segments(bars[, "Birth"], rows, ifelse(alive, limits[2], bars[, "Death"]), rows, col = colours, lwd = 2)
  if (any(alive)) graphics::text(rep(limits[2], sum(alive)), rows[alive], ">", col = colours[alive])
  dimension_legend("bottomleft", bars[, "dimension"], lwd = 2)
  invisible(x)
}

zz_plot_diagram <- function(bars, ...) {
  ends <- as.matrix(bars, rising = FALSE)
  times <- ends[, c("Birth", "Death")]
  limits <- limits_of(times[is.finite(times)], 0.08)
  if (.Call(C_times_fall, facts_of(bars)$box)) limits <- rev(limits)
  alive <- is.infinite(ends[, "Death"])
  graphics::plot(NULL, xlim = limits, ylim = limits, xlab = "birth", ylab = "death", ...)
  graphics::abline(0, 1, col = "grey70")
  if (any(alive)) graphics::abline(h = limits[2], col = "grey70", lty = 2)
  graphics::points(ends[, "Birth"], ifelse(alive, limits[2], ends[, "Death"]),
                   col = dimension_colours(ends[, "dimension"]), pch = ifelse(alive, 17, 16))
  dimension_legend("bottomright", ends[, "dimension"], pch = 16)
  invisible(bars)
}
