# Cycles as coordinates, components and pictures.
library(zz)

same <- function(a, b) stopifnot(isTRUE(all.equal(a, b, check.attributes = FALSE)))
fails <- function(code, words) stopifnot(grepl(words, tryCatch({ code; "" }, error = conditionMessage), fixed = TRUE))
last_bar <- function(engine) utils::tail(unserialize(serialize(zz_finish(engine), NULL)), 1)
# The lines of a picture in the colour of a cycle, and its titles.
drawn <- function(code) {
  grDevices::pdf(path <- tempfile(), compress = FALSE, useKerning = FALSE)
  code
  grDevices::dev.off()
  lines <- readLines(path, warn = FALSE)
  list(cycles = sum(grepl("^0.835 0.369 0.000", lines, useBytes = TRUE)), titles = sum(grepl("\\((time|index) ", lines, useBytes = TRUE)))
}
square <- cbind(c(0, 1, 1, 0), c(0, 0, 1, 1))

ring <- last_bar(zz_moving_rips(zz_engine(), array(c(square, square + 5), c(4, 2, 2)), 1.1))
same(zz_geometry(ring, index = 2)[, 2, ], (square + 5)[zz_cycles(ring, index = 2)[[1]]$simplices[, 2], ])
same(zz_geometry(ring, time = 1), zz_geometry(ring, index = 1))
same(drawn(zz_plot_cycle(ring, frames = 6)), list(2, 2))
fails(zz_geometry(ring, index = 3), "outside the bar [1, 2]")

image <- array(1, c(5, 8, 1))
image[2, 6, 1] <- 0
hole <- last_bar(zz_images(zz_engine(tight = TRUE), image))
same(apply(zz_geometry(hole), 3, mean), c(2, 6))
same(drawn(zz_plot_cycle(hole, image = function(time) image[, , time], zoom = TRUE)), list(1, 1))

for (sides in list(9, c(9, 11), c(9, 11, 13))) {
  distance <- function(places) sqrt(colSums((t(places) - (sides + 1) / 2)^2))
  field <- array(distance(expand.grid(lapply(sides, seq_len))), sides)
  bars <- zz_finish(zz_levelset(zz_engine(min_length = 2), field))
  cells <- zz_geometry(bars, nrow(bars), time = 2.5)
  stopifnot(abs(distance(matrix(cells, ncol = length(sides))) - 2.5) < 0.2, drawn(zz_plot_cycle(bars, nrow(bars)))$cycles > 0)
}

corners <- rbind(0, c(1, 0, 1), c(0, 1, 2), c(1, 1, 3))
same(zz_geometry(last_bar(zz_levelset(zz_engine(), corners[, 3], t(utils::combn(4, 3)), positions = corners)))[, , 3], matrix(1.5, 4, 2))
network <- last_bar(zz_set_positions(zz_graphs(zz_engine(), list(cbind(1:4, c(2:4, 1)))), square))
same(zz_geometry(network)[1, , ], square[1:2, ])

groups <- zz_finish(zz_contacts(zz_engine(), cbind(c("Al", "Cy", "Di", "Bo"), c("Bo", "Di", "Ed", "Cy")), c(0, 0, 0, 5), 10))
same(zz_components(groups, which(groups$death_time == 5), time = 2), list(c("Al", "Bo"), c("Cy", "Di", "Ed")))
fails(zz_geometry(groups), "give positions")
same(drawn(same(zz_plot_diagram(groups), groups))$titles, 0)

# The page, and the vertices of rows in any order
engine <- zz_graphs(zz_engine(cycle_dims = 1), list(cbind(c(1, 2, 3, 4, 7), c(2, 3, 4, 1, 8))))
bars <- zz_finish(engine)
page <- paste(readLines(zz_page(bars, title = "<b>", row = 3), warn = FALSE), collapse = "")
stopifnot(startsWith(page, "<!DOCTYPE html>"), grepl("\\u003cb>", page, fixed = TRUE))
fails(zz_page(bars, title = 1), "title must be one text")
same(unclass(zz_frame(bars[c(3, 1, 3), ])$vertices), list(1:4, numeric(), 1:4))

# Bars are tightened once they have been seen, also after saving and among selected rows.
town <- as.matrix(expand.grid(1:6, 1:6))
loose <- unserialize(serialize(zz_finish(zz_rips(zz_engine(), list(town), 1.1)), NULL))
sizes <- function(bars) vapply(which(bars$dimension == 1), function(row) nrow(zz_cycles(bars, row)[[1]]$simplices), 0)
tight <- zz_tighten(loose, 2, verify = TRUE)
stopifnot(max(sizes(loose)) > 4, !any(zz_is_tight(loose)), identical(sizes(tight), rep(4, 25)),
          identical(zz_is_tight(tight), loose$dimension == 1), isTRUE(all.equal(tight, loose)),
          identical(sizes(zz_tighten(loose[20:26, ])), rep(4, 7)), identical(zz_tighten(loose, integer()), loose),
          inherits(tryCatch(zz_tighten(loose, 27), error = identity), "error"))
