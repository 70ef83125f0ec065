library(zz)

same <- function(a, b) stopifnot(isTRUE(all.equal(a, b, check.attributes = FALSE)))
fails <- function(code, words) stopifnot(grepl(words, tryCatch({ code; "" }, error = conditionMessage), fixed = TRUE))
rows <- function(...) matrix(c(...), ncol = 3, byrow = TRUE)
intervals <- function(bars) cbind(bars$dimension, bars$birth, bars$death)
diagram <- function(engine) as.matrix(zz_finish(engine))
fresh <- function() zz_engine(max_dim = 1, verify = TRUE)

ops <- rep(c("i", "d"), c(7, 3))
simplices <- list(0, 1, 2, 0:1, c(0, 2), 1:2, 0:2, 0:2, 1:2, 0:1)
expected <- rows(0, 1, 10, 0, 2, 3, 0, 3, 4, 0, 10, 10, 1, 6, 6, 1, 8, 8)
triangle <- function(...) zz_finish(zz_apply(zz_engine(...), ops, simplices))
square <- cbind(c(0, 1, 1, 0), c(0, 0, 1, 1))
ring <- cbind(1:4, c(2:4, 1))
sides <- cbind(c(1, 1, 2, 3), c(2, 4, 3, 4))

# Steps in and cycles out
for (algorithm in c("wired", "batch")) {
  bars <- triangle(field = 3, algorithm = algorithm, verify = TRUE)
  same(intervals(bars), expected)
  holes <- unserialize(serialize(subset(bars, dimension == 1), NULL))
  invisible(gc())
  for (cycles in list(zz_cycles(holes, 2), zz_cycles(holes, 2, index = 8), zz_cycles(holes, 2, time = 8.5))) {
    same(cycles[[1]][c("first", "last", "simplices")], list(8, 8, cbind(c(0, 0, 1), c(1, 2, 2))))
  }
  same(nrow(zz_cycles(holes, compact = TRUE)[[1]]$simplices), 3)
}
same(colnames(as.matrix(bars)), c("dimension", "Birth", "Death"))
same(as.matrix(bars)[c(1, 5), ], rows(0, 1, Inf, 1, 6, 7))
same(capture.output(print(bars, n = 1))[c(1, 4)], c("A zigzag barcode of 6 bars over Z3", "... and 5 more"))
pdf(NULL)
plot(zz_finish(zz_engine()))
plot(bars)
stopifnot(par("usr")[1] < 1, par("usr")[2] > 10)

# Options and flat vectors
same(intervals(zz_finish(zz_apply(zz_engine(), ops == "i", unlist(simplices), lengths(simplices)))), expected)
same(nrow(triangle(max_dim = 0, min_length = 3)), 1)
same(sum(triangle(boundary = TRUE)$boundary), 3)
fails(triangle(memory_cap = 100), "memory cap")
fails(zz_cycles(triangle(representatives = FALSE)), "no representatives")
fails(zz_cycles(rbind(bars[1, ], triangle(max_dim = 0)[2, ]), 2), "lost their representatives")

# A square with a diagonal has two tight triangles
for (shrink in c(TRUE, FALSE)) {
  edges <- list(1:2, 2:3, 3:4, c(1, 4), c(1, 3))
  holes <- subset(zz_finish(zz_snapshot(zz_engine(tight = TRUE, shrink = shrink), edges)), dimension == 1)
  holes <- unserialize(serialize(holes, NULL))
  same(vapply(1:2, function(bar) nrow(zz_cycles(holes, bar)[[1]]$simplices), 0), c(3, 3))
}
fails(zz_engine(tight = TRUE, representatives = FALSE), "nothing to tighten")
last_index <- function(...) max(zz_finish(zz_levelset(zz_engine(...), matrix(1:9, 3)))$death)
stopifnot(last_index() == 8, last_index(shrink = FALSE) == 8, last_index(count_steps = TRUE) > 18)

# A refusal is an error, and the engine goes on
engine <- zz_insert(zz_engine(), 0)
same(tryCatch(zz_insert(engine, 0:1), zz_missing_face = function(e) substr(conditionMessage(e), 1, 28)), "step 1: cannot insert [0, 1]")
for (vertex in list(-1, 1.5, NA, 2^32)) fails(zz_insert(engine, vertex), "whole numbers")
fails(zz_insert(engine, factor("a")), "must be numbers")
fails(zz_apply(engine, c(TRUE, TRUE), list(1)), "ops has 2 entries")
fails(zz_images(engine, diag(2)), "nothing else")
same(intervals(zz_finish(zz_apply(engine, ops[-1], simplices[-1]))), expected)
fails(zz_steps(unserialize(serialize(engine, NULL))), "not an open zz engine")
zz_close(engine)
fails(zz_insert(engine, 1), "not an open zz engine")

# Times, snapshots and cells
engine <- zz_delete(zz_insert(zz_engine(), 1:3, faces = TRUE, time = 0.5), 1:3, time = 2)
same(diagram(zz_delete(zz_set_time(engine, 3), 1, cofaces = TRUE)), rows(0, 0.5, Inf, 1, 2, 3))
engine <- zz_next_complex(zz_snapshot(zz_snapshot(zz_engine(), ring[1:3, ]), ring[2:4, ], "counted_union"))
bars <- zz_finish(zz_insert(engine, 9))
same(intervals(bars), rows(0, 1, 4, 0, 4, 4, 1, 2, 2))
same(zz_cycles(bars, 3, index = 2)[[1]]$simplices, sides)
engine <- zz_insert_cell(zz_insert_cell(zz_engine(3), 2^40, 0), 1, 0)
zz_insert_cell(engine, 2, 1, c(1, 2^40), c(1, -1))
same(zz_cycles(zz_finish(zz_delete_cell(engine, 2)), 3)[[1]]$cells, c(1, 2^40))

# Builders and files
same(diagram(zz_moving_rips(fresh(), array(c(square, square / 2), c(4, 2, 2)), 1.2, times = 5:6)), rows(0, 5, Inf, 1, 5, 6))
same(zz_cycles(zz_finish(zz_rips(fresh(), list(as.data.frame(square)), 1.2)), 2)[[1]]$simplices, sides)
same(zz_cycles(zz_finish(zz_oscillating_rips(fresh(), square, 1, 1.2, to_zero = FALSE)), 3)[[1]]$simplices, sides)
days <- as.Date("1970-01-01") + 1:4
same(diagram(zz_contacts(fresh(), ring, days, as.difftime(96, units = "hours"), isolated = FALSE)), rows(0, 1, 8, 1, 4, 5))
same(diagram(zz_edge_intervals(fresh(), ring, rep(0, 4), c(3, Inf, Inf, Inf))), rows(0, 0, Inf, 1, 0, 3))
hole <- zz_cycles(zz_finish(zz_images(fresh(), array(1:24 != 5, c(3, 4, 2)))), 2)[[1]]
same(arrayInd(hole$cells, c(7, 9)), cbind(c(4, 3, 5, 4), c(3, 4, 4, 5)))
same(diagram(zz_levelset(fresh(), rbind(c(0, 2, 1), c(0, 2, 1)))), rows(0, 0, 2, 0, 1, 2))
same(zz_cycles(zz_finish(zz_levelset(fresh(), c(0, 2, 1), ring[1:2, ], 0.5)), 2)[[1]]$simplices, matrix(3))
same(diagram(zz_lifetimes(fresh(), list(7), list(1:3))), rows(0, 1, 2, 0, 3, Inf))
writeLines(c("time;from;to", "1,5;Bo;Al"), path <- tempfile())
same(zz_cycles(zz_finish(zz_read(zz_engine(), path, window = 2)), 2)[[1]]$simplices, cbind(c("Al", "Bo")))

# Streaming, and jumps out of a callback
closed <- list()
engine <- zz_apply(zz_engine(on_bar = function(bar) closed[[length(closed) + 1]] <<- bar), ops[1:7], simplices[1:7])
same(c(length(closed), zz_betti(engine, 0:1), nrow(zz_living(engine))), c(3, 1, 0, 1))
same(nrow(zz_cycles(closed[[3]])[[1]]$simplices), 3)
engine <- zz_engine(on_bar = function(bar) if (bar$death == 3) stop("from the callback"), keep_bars = TRUE)
fails(zz_apply(engine, ops[1:4], simplices[1:4]), "from the callback")
# Had the error jumped over the library, the engine would still be busy.
same(intervals(zz_finish(zz_apply(engine, ops[-(1:4)], simplices[-(1:4)]))), expected)
engine <- zz_engine(on_bar = function(bar) zz_insert(engine, 9))
fails(zz_apply(engine, ops, simplices), "another call")
fails(triangle(on_progress = function(stage, done, total) TRUE), "cancelled")

# Ctrl-C stops long work
set.seed(1)
sent <- FALSE
engine <- zz_engine(on_progress = function(stage, done, total) {
  if (done > 0 && !sent) sent <<- tools::pskill(Sys.getpid(), tools::SIGINT)
  FALSE
})
same(tryCatch(zz_moving_rips(engine, array(runif(2e6), c(1000, 2, 1000)), 0.03), interrupt = function(i) "stopped"), "stopped")
stopifnot(zz_steps(zz_insert(engine, 0)) == 1)
