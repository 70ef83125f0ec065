# As bulk.c. The time includes making the data frame of bars.
library(zz)
fans <- 0:127499
lag <- 5000L
steps <- outer(1:8 <= 4, fans >= lag, `|`)
terms <- outer(1:16 <= 8, fans >= lag, `|`)
offsets <- as.integer(c(2, 0, 2, 1, 2, 0, 1, 2, 0, 1, 2, 0, 2, 0, 1, 0)) - lag * (1:16 > 8)
ops <- c(rep(TRUE, 3), rep(1:8 <= 4, length(fans))[steps])
sizes <- as.integer(c(1, 1, 2, rep(c(1, 2, 2, 3, 3, 2, 2, 1), length(fans))[steps]))
vertices <- c(0L, 1L, 0L, 1L, outer(offsets, fans, `+`)[terms])

seconds <- system.time(bars <- zz_finish(zz_apply(zz_engine(), ops, vertices, sizes)))[["elapsed"]]
cat(seconds, nrow(bars), "\n")
