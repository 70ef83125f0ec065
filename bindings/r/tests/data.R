# Data as researchers hold it goes in, and results for other tools come out.
library(zz)

same <- function(a, b) stopifnot(isTRUE(all.equal(a, b, check.attributes = FALSE)))
fails <- function(code, words) stopifnot(grepl(words, tryCatch({ code; "" }, error = conditionMessage), fixed = TRUE))
bars <- function(engine) as.matrix(zz_finish(engine))
holes <- function(engine) c(t(as.matrix(subset(zz_finish(engine), dimension == 1))[, -1, drop = FALSE]))
square <- cbind(c(0, 1, 1, 0), c(0, 0, 1, 1))

# Every form of graphs has the bars of Rips.
set.seed(1)
points <- array(runif(30 * 2 * 4), c(30, 2, 4))
expected <- bars(zz_moving_rips(zz_engine(), points, 0.3))
stopifnot(sum(expected[, 1] == 1) > 3)
gaps <- lapply(1:4, function(k) stats::dist(points[, , k]))
near <- lapply(gaps, function(gap) unname(as.matrix(gap)) <= 0.3)
edges <- lapply(near, which, arr.ind = TRUE)
same(bars(zz_matrices(zz_engine(), gaps, threshold = 0.3, distances = TRUE)), expected)
same(bars(zz_matrices(zz_engine(), simplify2array(near))), expected)
same(bars(zz_matrices(zz_engine(), lapply(near, Matrix::Matrix, sparse = TRUE))), expected)
same(bars(zz_graphs(zz_engine(), edges)), expected)
named <- lapply(edges, function(pairs) data.frame(from = factor(paste0("v", pairs[, 1])), to = paste0("v", pairs[, 2]), weight = 2))
same(bars(zz_graphs(zz_engine(), named, threshold = 2)), expected)
nearest <- lapply(gaps, function(gap) cbind(rep(1:30, each = 3), c(apply(as.matrix(gap), 1, order)[2:4, ])))
same(bars(zz_neighbours(zz_engine(), points, 3)), bars(zz_graphs(zz_engine(), nearest)))
fails(zz_graphs(zz_engine(), near), "zz_matrices")

frames <- array(square, c(4, 2, 3))
same(holes(zz_moving_rips(zz_engine(), frames, c(0.5, 1.1, 2))), c(2, 3))
same(nrow(bars(zz_rips(zz_engine(), list(square), 1.1, landmarks = 2))), 2)
frames[3, 1, 2] <- NA
same(holes(zz_moving_rips(zz_engine(), frames, 1.1, na_is_absent = TRUE)), c(1, 2, 3, Inf))
fails(zz_moving_rips(zz_engine(), frames, 1.1), "frame 1, point 2")

grey <- array(sample(0:8, 12 * 12 * 2, TRUE), c(12, 12, 2))
same(bars(zz_images(zz_engine(), grey, threshold = 3)), bars(zz_images(zz_engine(), grey >= 3)))
between <- array(c(grey[, , 1], pmax(grey[, , 1], grey[, , 2]), grey[, , 2]) <= 6, c(12, 12, 3))
same(bars(zz_images(zz_engine(), grey, join = "counted_and", threshold = 6, below = TRUE, connectivity = 4)),
     bars(zz_images(zz_engine(), between, connectivity = 4)))
same(zz_steps(zz_snapshot(zz_engine(max_dim = 1), list(1:20))), 1350)
same(zz_steps(zz_snapshot(zz_engine(), list(1:200), top_dim = 1)), 20100)

# Names and dates come back.
names <- c("Al", "Bo", "Cy", "Zo\u00eb")
window <- as.difftime(5, units = "days")
for (days in list(as.Date("2024-03-01") + 0:3, as.POSIXct("2024-03-01 09:00", tz = "Asia/Tokyo") + 86400 * 0:3)) {
  table <- data.frame(date = days, source = factor(names), target = names[c(2:4, 1)])
  for (engine in list(zz_read(zz_engine(), table, window = window), zz_contacts(zz_engine(), table[2:3], days, window))) {
    found <- unserialize(serialize(zz_finish(engine), NULL))
    frame <- zz_frame(found)
    hole <- frame[frame$dimension == 1, ]
    stopifnot(identical(hole$birth_time, days[4]), hole$death_time == days[1] + window, identical(hole$vertices[[1]], names))
    same(is.na(frame$death_time), frame$alive)
    same(zz_betti_curves(found, days)[, "H1"], c(0, 0, 0, 1))
  }
}
table$target[2] <- NA
fails(zz_read(zz_engine(), table, window = window), "row 2: the column `to` is empty")
engine <- zz_engine()
fails(zz_contacts(engine, table[1, 2:3], 1, 1, top_dim = "two"), "top_dim")
ring <- zz_finish(zz_graphs(engine, list(cbind(1:4, c(2:4, 1)), cbind(1, 2))))
same(zz_frame(ring)$vertices[[nrow(ring)]], 1:4)
same(zz_betti_curves(ring), cbind(c(1, 3), c(1, 0)))
same(zz_finite_diagrams(ring), list(cbind(c(1, 2, 2), 3), cbind(1, 2)))
fails(zz_finite_diagrams(ring[1, ]), "all the bars")

# A periodic box: its rows span it.
across <- cbind(c(9.5, 0.5, 0.5, 9.5), c(0, 0, 1, 1))
for (box in list(c(10, 0), rbind(c(10, 0), c(3, 20)), list(c(10, 50)))) {
  stopifnot(identical(as.numeric(zz_finish(zz_rips(zz_engine(), list(across), 1.1, box = box))$dimension), c(0, 1)))
}
