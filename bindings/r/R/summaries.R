# Bars in the terms of their input, and as arrays for learning.

# Numbers as the dates or durations that they stand for.
as_given <- function(times, facts) {
  kind <- or_else(facts$time_kind, if (.Call(C_has_dates, facts$box)) "POSIXct")
  if (is.null(kind)) return(times)
  times[is.infinite(times)] <- NA
  if (kind == "Date") return(.Date(times))
  if (kind != "POSIXct") return(.difftime(times, kind))
  if (!identical(facts$zone, "days")) return(.POSIXct(times, or_else(facts$zone, "UTC")))
  if (all(times %% 86400 == 0, na.rm = TRUE)) .Date(times / 86400) else .POSIXct(times, "UTC")
}

zz_frame <- function(bars, vertices = TRUE) {
  facts <- facts_of(bars)
  frame <- plain(bars)
  frame[c("birth_time", "death_time")] <- lapply(frame[c("birth_time", "death_time")], as_given, facts)
  if (flag(vertices, "vertices") && .Call(C_has_simplices, facts$box)) {
    own <- numbers_of(bars, facts)
    rows <- .Call(C_vertices_at_birth, facts$box)
    named <- as_named(rows[2, ], facts)
    in_order <- order(named, method = "radix")
    wanted <- unique(own)
    owner <- structure(match(rows[1, in_order], wanted), levels = as.character(seq_along(wanted)), class = "factor")
    frame$vertices <- as_vertices(unname(split(named[in_order], owner))[match(own, wanted)])
  }
  frame
}

# A plain list would keep write.csv from writing its data frame.
as_vertices <- function(lists) structure(lists, class = c("zz_vertices", "list"))

`[.zz_vertices` <- function(x, ...) as_vertices(unclass(x)[...])

format.zz_vertices <- function(x, ...) {
  vapply(x, function(own) paste(format(own, scientific = FALSE, trim = TRUE, justify = "none"), collapse = " "), "")
}

# write.csv does not quote what this gives it, so texts that need quotes bring their own.
as.character.zz_vertices <- function(x, ...) {
  texts <- format(x)
  ifelse(grepl("[\",;\t\r\n]", texts), paste0("\"", gsub("\"", "\"\"", texts), "\""), texts)
}

# The dimensions of a result, whose summaries are of all its bars.
dimensions_of <- function(bars) {
  facts <- facts_of(bars)
  if (!identical(sort(bars$bar), seq_along(.Call(C_bars, facts$box, NULL)$dimension))) {
    refuse("give all the bars of one result: zz_engine can leave out short ones")
  }
  # Results that were saved before version 4 have their `max_dim` beside them.
  dims <- seq_len(max(.Call(C_dimensions, facts$box), facts$max_dim + 1)) - 1
  structure(dims, names = sprintf("H%d", dims))
}

zz_betti_curves <- function(bars, times = NULL) {
  facts <- facts_of(bars)
  if (is.null(times) && facts$has_times) stop("these bars have times: give those at which the curves are wanted")
  when <- if (is.null(times)) {
    # zz.h counts the complexes of a sequence from 0, and those that steps make from 1.
    as.double(seq_len(.Call(C_last_index, facts$box) + facts$is_sequence) - facts$is_sequence)
  } else {
    own_times(facts, times, "times")
  }
  do.call(cbind, lapply(dimensions_of(bars), function(dim) .Call(C_betti_curve, facts$box, dim, when)))
}

zz_finite_diagrams <- function(bars, end = NULL) {
  facts <- facts_of(bars)
  end <- if (!is.null(end)) sized(own_times(facts, end, "end"), 1, "end")
  lapply(dimensions_of(bars), function(dim) {
    ends <- .Call(C_finite_diagram, facts$box, dim, end) + offsets(facts)[["time"]]
    matrix(ends, ncol = 2, byrow = TRUE, dimnames = list(NULL, c("Birth", "Death")))
  })
}
