# Cycles as coordinates and components.

zz_set_positions <- function(engine, positions, vertices = seq_len(nrow(positions))) {
  points <- columns_of(positions, "positions")
  vertices <- inward(engine, sized(ids_of(vertices, "vertices"), ncol(points), "vertices"), "vertices")
  stepping(engine, NULL, .Call(C_set_positions, engine$handle, points, vertices))
}

# Times as zz.h has them: those that are given, or else `count` from the bar's life.
times_in <- function(facts, bar, time, count = 1) {
  if (is.null(time)) c(.Call(C_moments, facts$box, bar$number, count)) else own_times(facts, time, "time")
}

# Cells by corners by axes. A grid has its axes in R's order, and counts from 1.
geometry_of <- function(facts, bar, index, time) {
  cells <- aperm(.Call(C_geometry, facts$box, bar$number, index, time))
  if (.Call(C_is_grid, facts$box)) cells[, , rev(seq_len(dim(cells)[3])), drop = FALSE] + 1 else cells
}

zz_geometry <- function(bars, row = 1, index = NULL, time = NULL) {
  facts <- facts_of(bars)
  bar <- bar_of(bars, row, facts)
  if (is.null(index)) return(geometry_of(facts, bar, NULL, sized(times_in(facts, bar, time), 1, "time")))
  if (!is.null(time)) stop("give an index or a time, not both")
  geometry_of(facts, bar, own_index(facts, bar, index), NULL)
}

zz_components <- function(bars, row = 1, time = NULL) {
  facts <- facts_of(bars)
  bar <- bar_of(bars, row, facts)
  members <- .Call(C_components, facts$box, bar$number, sized(times_in(facts, bar, time), 1, "time"))
  unname(split(as_named(members[2, ], facts), members[1, ]))
}

zz_page <- function(bars, file = tempfile(fileext = ".html"), title = "Barcode", row = NULL, tight = TRUE) {
  facts <- facts_of(bars)
  if (!is.character(title) || length(title) != 1 || is.na(title)) refuse("title must be one text")
  page <- .Call(C_page, facts$box, title, if (!is.null(row)) bar_of(bars, row, facts)$number, flag(tight, "tight"))
  writeBin(page, file)
  file
}
