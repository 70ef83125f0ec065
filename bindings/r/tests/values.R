# Values with a class or a unit are converted rightly or refused by name, and each row has its own cycle.
library(zz)

same <- function(a, b) stopifnot(isTRUE(all.equal(a, b, check.attributes = FALSE)))
fails <- function(code, words) stopifnot(grepl(words, tryCatch({ code; "" }, error = conditionMessage), fixed = TRUE))
holes <- function(engine) c(as.matrix(subset(zz_finish(engine), dimension == 1))[, -1])
vertices <- function(bars, row) sort(unique(c(zz_cycles(bars, row)[[1]]$simplices)))
ring <- cbind(1:4, c(2:4, 1))
square <- cbind(c(0, 1, 1, 0), c(0, 0, 1, 1))
days <- as.Date("1970-01-01") + 1:4
ten_days <- as.difftime(10, units = "days")
# As the package bit64 keeps them, from their high and low halves.
integer64 <- function(low, high = 0) {
  halves <- rbind(low, high)[if (.Platform$endian == "little") 1:2 else 2:1, ]
  structure(readBin(writeBin(as.integer(halves), raw()), "double", length(low)), class = "integer64")
}

# Dates and durations
same(holes(zz_contacts(zz_engine(), ring, days - days[1], ten_days)), c(3, 10))
same(holes(zz_contacts(zz_engine(), ring, as.POSIXlt(days), ten_days)), c(4, 11) * 86400)
same(holes(zz_edge_intervals(zz_engine(), ring, days - days[1], as.difftime(rep(240, 4), units = "hours"))), c(3, 10))
same(holes(zz_edge_intervals(zz_engine(), ring, days, c(9, Inf, Inf, Inf))), c(4, 9))
fails(zz_contacts(zz_engine(), ring, 1:4, ten_days), "window has a unit, but the times are plain numbers")
fails(zz_edge_intervals(zz_engine(), ring, days, as.POSIXct(days + 9)), "ends has the class POSIXct")
fails(zz_lifetimes(zz_engine(), list(1, 2), list(days[1], as.POSIXct(days[2]))), "times has the class POSIXct")
fails(zz_insert(zz_insert(zz_engine(), 1, time = days[1]), 2, time = Sys.time()), "other times are dates in days")
fails(zz_cycles(zz_finish(zz_insert(zz_engine(), 1, time = days[1])), time = Sys.time()), "class POSIXct")
write.csv(data.frame(from = ring[, 1], to = ring[, 2], time = days), path <- tempfile(), row.names = FALSE)
same(holes(suppressMessages(zz_read(zz_engine(), path, window = ten_days, isolated = FALSE))), c(4, 11) * 86400)
writeLines(c("time,from,to", "1,1,2"), path)
fails(zz_read(zz_engine(), path, window = ten_days), "set their `unit`")

# 64-bit integers, factors, vectors where one number is due, and all the digits of a setting
pairs <- data.frame(from = 1:4, to = 1:4)
pairs$to <- integer64(c(2:4, 1))
same(holes(zz_contacts(zz_engine(), pairs, integer64(1:4), integer64(10))), c(4, 11))
fails(zz_contacts(zz_engine(), ring, integer64(1:4, 4e8), 1e9), "times: 1717986918400000001 and")
fails(zz_insert_cell(zz_engine(), integer64(1, 2^21), 0), "ids: a value is too large")
fails(zz_contacts(zz_engine(), ring, 1:4, factor(10)), "window must be numbers, not of class factor")
fails(zz_contacts(zz_engine(), ring, 1:4, c(1, 9)), "window must be one number")
fails(zz_contacts(zz_engine(), ring, 1:4, 9, isolated = NA), "isolated must be TRUE or FALSE")
fails(zz_snapshot(zz_engine(), list(factor(5:6), 7)), "vertices must be numbers, not of class factor")
fails(zz_rips(zz_engine(), list(square), factor(1.2)), "radius must be numbers")
fails(zz_rips(zz_engine(), list(data.frame(x = 1:4, y = days)), 1), "clouds must be numbers, not of class Date")
fails(zz_oscillating_rips(zz_engine(), square, c(1, 9), 2), "eta must be one number")
fails(zz_levelset(zz_engine(), 1:3, width = structure(1, class = "units")), "width must be numbers, not of class units")
fails(zz_images(zz_engine(), matrix(c("0.0", "1"))), "frames must be numbers")
fails(zz_images(zz_engine(), matrix(c(1, NaN))), "frames has NA at [2, 1]")
fails(zz_engine(field = factor(3)), "field must be numbers")
writeLines(c("time,x,y", "0,0,2", "0,2,0", "0,4,2", "0,2,4"), path)
same(holes(suppressMessages(zz_read(zz_engine(), path, radius = sqrt(8)))), c(0, Inf))
writeLines(c("time,x,y", "0,0,1", "0,1,0", "0,2,1", "0,1,2"), path)
same(vertices(zz_finish(suppressMessages(zz_read(zz_engine(), path, radius = sqrt(2)))), 2), 1:4)

# Vertices keep their numbers after a builder, refused or not
engine <- zz_oscillating_rips(zz_engine(), square, 1, 1.2, to_zero = FALSE)
fails(zz_insert(engine, 0), "vertices count from 1 here")
bars <- zz_finish(zz_insert(zz_insert(zz_set_time(engine, 0.5), 100), c(4, 101), faces = TRUE))
stopifnot(100 %in% vertices(bars, which(bars$birth_time == 0.5)))
engine <- zz_engine()
fails(zz_oscillating_rips(engine, square, 2, 1), "multipliers")
same(vertices(zz_finish(zz_insert(engine, 7)), 1), 7)

# Defaults and diagrams
everyone <- t(combn(4, 2))
same(max(zz_finish(zz_contacts(zz_engine(), everyone, rep(0, 6), 1))$dimension), 0)
bars <- zz_finish(zz_oscillating_rips(zz_engine(), cbind(c(0, 2)), 1, 1))
same(as.matrix(bars, rising = FALSE)[1, ], c(0, 2, 0))
same(as.matrix(bars)[1, ], c(0, -2, 0))

# Rows of two barcodes with the same bars
hole <- function(shift) zz_finish(zz_contacts(zz_engine(), ring + shift, 1:4, 9, isolated = FALSE))
a <- hole(0)
b <- hole(10)
stopifnot(identical(a, hole(0)), isTRUE(all.equal(a, b)))
replaced <- a
replaced[2, ] <- b[2, ]
# dplyr::bind_rows also keeps the attributes of the first.
for (joined in list(rbind.data.frame(a[1, ], b[2, ]), replaced)) {
  same(vertices(joined, 1), vertices(a, 1))
  fails(zz_cycles(joined, 2), "row 2 is from another barcode")
}
same(vertices(rbind.data.frame(b[1, ], b[2, ]), 2), 11:14)

# Bars that an earlier release saved have no column `result`
old <- readRDS("bars-v1.rds")
same(vertices(old, 2), 1:4)
old[1, 1:5] <- old[2, 1:5]
fails(zz_cycles(old, 1), "from another barcode")

# A result is saved once, however many parts have it
bars <- zz_finish(zz_apply(zz_engine(), rep(TRUE, 5000), matrix(1:5000)))
parts <- serialize(split(bars[1:50, ], 1:50), NULL)
stopifnot(length(parts) < length(serialize(bars, NULL)))
same(vertices(unserialize(parts)[[50]], 1), 50)
