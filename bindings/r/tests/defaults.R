# Ordinary uses give what they seem to, or are refused.
library(zz)

same <- function(a, b) stopifnot(isTRUE(all.equal(a, b, check.attributes = FALSE)))
fails <- function(code, words) stopifnot(grepl(words, tryCatch({ code; "" }, error = conditionMessage), fixed = TRUE))
holes <- function(engine) sum(zz_finish(engine)$dimension == 1)
ring <- cbind(1:4, c(2:4, 1))
square <- cbind(x = c(0, 1, 1, 0), y = c(0, 0, 1, 1))
in_days <- function(count) as.difftime(count, units = "days")

# A length has a unit just if the times have one, in every call. The hole lasts two days.
days <- as.Date("2024-03-01") + 1:4
for (times in list(days, as.POSIXct(days), as.difftime(24 * 1:4, units = "hours"))) {
  table <- data.frame(time = times, from = ring[, 1], to = ring[, 2])
  for (build in list(function(engine, window) zz_contacts(engine, ring, times, window),
                     function(engine, window) suppressMessages(zz_read(engine, table, window = window)))) {
    fails(build(zz_engine(), 5), "needs a unit")
    fails(build(zz_engine(min_length = 2), in_days(5)), "min_length does not suit")
    same(vapply(2:3, function(count) holes(build(zz_engine(min_length = in_days(count)), in_days(5))), 0), c(1, 0))
  }
}
fails(zz_contacts(zz_engine(min_length = in_days(2)), ring, 1:4, 5), "min_length does not suit")

# Rows and columns go by their names, and the names of points are numbered as they come
gaps <- as.matrix(dist(`rownames<-`(square, letters[1:4])))
near <- function(matrices) zz_matrices(zz_engine(), matrices, threshold = 1.1, distances = TRUE)
shuffled <- gaps[c(2, 1, 3, 4), ]
same(c(holes(near(list(shuffled))), holes(near(list(as.data.frame(shuffled))))), c(1, 1))
same(holes(near(array(shuffled, c(4, 4, 1), c(dimnames(shuffled), list(NULL))))), 1)
fails(near(list(`rownames<-`(gaps, LETTERS[1:4]))), "other names than its columns")
names <- c("west", "south, or \"so\"", "east", "north")
wide <- square * rep(c(1, 0.9), each = 4)
bars <- zz_finish(zz_rips(zz_engine(), list(wide, wide[, 2:1]), 1.1, ids = list(names, names)))
same(zz_cycles(bars, 2)[[1]]$simplices[1, ], names[1:2])
same(zz_geometry(bars, 2, 2), zz_geometry(bars, 2, 1))

# Results go into other tools
frame <- zz_frame(bars)
write.csv(frame[2, ], path <- tempfile())
same(read.csv(path)$vertices, paste(frame$vertices[[2]], collapse = " "))
same(as.matrix(bars, tool = "TDAstats"), cbind(0:1, 1, 3))
same(colnames(as.matrix(bars, tool = "TDAstats")), c("dimension", "birth", "death"))
same(names(zz_finite_diagrams(zz_finish(zz_images(zz_engine(), array(1, c(2, 2, 1)))))), c("H0", "H1"))
