# Bars as a data frame, and their cycles.

# What is added to the indices of zz.h, and to its times if they are only indices.
offsets <- function(facts) c(index = facts$is_sequence, time = facts$is_sequence && !facts$has_times) + 0

facts_of <- function(bars) {
  if (is.null(attr(bars, "zz"))) refuse("these are not bars of zz, or they have lost their representatives")
  attr(bars, "zz")
}

# Times as zz.h has them for this result. Those of a table are seconds, even if they were days.
own_times <- function(facts, times, name) {
  if (is.null(facts$time_kind) && inherits(times, "Date") && .Call(C_has_dates, facts$box)) times <- as.POSIXct(times)
  to_times(list2env(list(kind = facts$time_kind, class = class_of_kind(facts$time_kind))), times, name) - offsets(facts)[["time"]]
}

own_index <- function(facts, bar, index) {
  index <- one_number(index, "index")
  if (!isTRUE(bar$birth <= index && index <= bar$death)) {
    raise(sprintf("index %s is outside the bar [%.0f, %.0f]", format(index), bar$birth, bar$death), "out_of_range")
  }
  index - offsets(facts)[["index"]]
}

# The vertices of zz.h as the caller knows them.
as_named <- function(vertices, facts) {
  labels <- .Call(C_labels, facts$box, vertices)
  shifted <- vertices + facts$shift
  if (is.null(labels)) shifted else ifelse(is.na(labels), sprintf("%.0f", shifted), labels)
}

new_barcode <- function(box, state) {
  facts <- c(.Call(C_facts, box), list(box = box, time_kind = state$clock$kind, zone = state$clock$zone))
  bars <- .Call(C_bars, box, NULL)
  if (facts$is_sequence) {
    offset <- offsets(facts)[c("index", "index", "time", "time")]
    bars[2:5] <- Map(`+`, bars[2:5], unname(offset))
  }
  bars$bar <- seq_along(bars$dimension)
  # Tools that join data frames keep the attributes of the first, so each row says where it is from.
  bars$result <- rep(facts$fingerprint, length(bars$bar))
  structure(bars, row.names = .set_row_names(length(bars$bar)), class = c("zz_barcode", "data.frame"), zz = facts)
}

`[.zz_barcode` <- function(x, ...) {
  part <- NextMethod()
  if (!is.data.frame(part)) return(part)
  has_all_columns <- identical(names(part), names(x))
  if (has_all_columns) structure(part, zz = attr(x, "zz")) else structure(part, zz = NULL, class = "data.frame")
}

plain <- function(x) {
  if (!inherits(x, "zz_barcode")) return(x)
  x <- structure(x, zz = NULL, class = "data.frame")
  x[names(x) != "result"]
}

rbind.zz_barcode <- function(...) do.call(rbind, lapply(list(...), plain))

# Barcodes with the same bars are equal, whatever their cycles.
all.equal.zz_barcode <- function(target, current, ...) all.equal(plain(target), plain(current), ...)

# A row's bar as its result has it. Rows without the column `result` are known by their ends.
bar_of <- function(bars, row, facts) {
  if (length(row) != 1 || !(numbers(row, "row") %in% seq_len(nrow(bars)))) {
    refuse("row must be one of the ", nrow(bars), " rows")
  }
  row <- one_number(row, "row")
  number <- bars[["bar"]][row]
  if (is.null(number)) refuse("these bars have lost the column `bar`, which leads to their cycles")
  mark <- bars[["result"]][row]
  # A row from elsewhere may have a number that this result lacks, or none.
  own <- tryCatch(.Call(C_bars, facts$box, number - 1),
                  zz_out_of_range = function(e) NULL, error = function(e) if (!is.na(number)) stop(e))
  own[c("birth", "death")] <- lapply(own[c("birth", "death")], `+`, offsets(facts)[["index"]])
  is_own <- if (!is.null(facts$fingerprint) && !is.null(mark)) {
    identical(as.character(mark), facts$fingerprint)
  } else {
    ends <- intersect(c("dimension", "birth", "death", "alive"), names(bars))
    all(is.na(mark)) && all(vapply(ends, function(end) isTRUE(own[[end]] == bars[[end]][row]), NA))
  }
  if (!is_own || is.null(own$dimension)) {
    refuse("row ", row, " is from another barcode: rows that are joined lose their representatives")
  }
  c(own, number = number - 1)
}

# The number of each row's bar. Rows that carry this result's mark need not be compared with its bars one by one.
numbers_of <- function(bars, facts) {
  is_marked <- bars[["result"]] %in% facts$fingerprint & !is.na(c(bars[["bar"]], NA)[seq_len(nrow(bars))])
  for (row in setdiff(seq_len(nrow(bars)), which(is_marked))) bar_of(bars, row, facts)
  bars[["bar"]] - 1
}

zz_cycles <- function(bars, row = 1, index = NULL, time = NULL, compact = FALSE) {
  facts <- facts_of(bars)
  if (!is.null(index) && !is.null(time)) stop("give an index or a time, not both")
  bar <- bar_of(bars, row, facts)
  offset <- offsets(facts)
  all <- .Call(C_cycles, facts$box, bar$number, flag(compact, "compact"),
               if (!is.null(index)) own_index(facts, bar, index),
               if (!is.null(time)) sized(own_times(facts, time, "time"), 1, "time"))
  simplices <- matrix(as_named(all$vertices, facts), ncol = bar$dimension + 1, byrow = TRUE)
  ends <- cumsum(all$size)
  lapply(seq_along(ends), function(k) {
    terms <- seq_len(all$size[k]) + ends[k] - all$size[k]
    cycle <- list(first = all$first[k] + offset[["index"]], last = all$last[k] + offset[["index"]],
                  start_time = all$start_time[k] + offset[["time"]], end_time = all$end_time[k] + offset[["time"]])
    if (length(all$cells)) {
      cycle$cells <- all$cells[terms] + facts$shift
    } else {
      cycle$simplices <- simplices[terms, , drop = FALSE]
    }
    c(cycle, list(coefficients = all$coefficients[terms]))
  })
}

as.matrix.zz_barcode <- function(x, rising = NULL, tool = c("TDA", "TDAstats"), ...) {
  if (match.arg(tool) == "TDAstats") {
    # Its plots look for these names, and end where the last bar does.
    bars <- structure(as.matrix(x), dimnames = list(NULL, c("dimension", "birth", "death")))
    facts <- facts_of(x)
    ends <- unlist(lapply(unique(bars[, 1]), function(dim) .Call(C_finite_diagram, facts$box, dim, NULL)))
    bars[is.infinite(bars[, 3]), 3] <- max(ends, -Inf) + offsets(facts)[["time"]]
    return(bars)
  }
  bars <- cbind(dimension = x$dimension, Birth = x$birth_time, Death = x$death_time)[!x$boundary, , drop = FALSE]
  box <- attr(x, "zz")$box
  # The bars may have lost their result, and can then only speak for themselves.
  times_fall <- any(bars[, "Death"] < bars[, "Birth"]) || isTRUE(tryCatch(.Call(C_times_fall, box), error = identity))
  if (!times_fall) return(bars)
  if (is.null(rising) || flag(rising, "rising")) {
    bars[, -1] <- ifelse(is.finite(bars[, -1]), 0 - bars[, -1], Inf)
  }
  bars
}

print.zz_barcode <- function(x, n = 20, ...) {
  facts <- attr(x, "zz")
  cat("A zigzag barcode of ", nrow(x), " bars over Z", facts$field, "\n", sep = "")
  ends <- if (isTRUE(facts$has_times)) c("birth_time", "death_time") else c("birth", "death", "alive")
  if (nrow(x) > 0) print(utils::head(x[c("dimension", ends, if (any(x$boundary)) "boundary")], n), ...)
  if (nrow(x) > n) cat("... and", nrow(x) - n, "more\n")
  invisible(x)
}
