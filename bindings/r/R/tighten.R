# Tight cycles for bars that have been found already.

# The box of a new result. The engine takes no steps, and only lends its options and its way to be interrupted.
tightened <- function(facts, numbers, is_for_drawing, ...) {
  engine <- zz_engine(...)
  on.exit(zz_close(engine))
  work(engine, NULL, .Call(C_tighten, engine$handle, facts$box, numbers, is_for_drawing))
}

zz_tighten <- function(bars, rows = seq_len(nrow(bars)), ...) {
  facts <- facts_of(bars)
  if (is.logical(rows)) rows <- which(sized(rows, nrow(bars), "rows"))
  if (!all(numbers(rows, "rows") %in% seq_len(nrow(bars)))) refuse("rows must be among the ", nrow(bars), " rows")
  if (!length(rows)) return(bars)
  facts$box <- tightened(facts, numbers_of(bars, facts)[rows], FALSE, ...)
  facts$fingerprint <- .Call(C_facts, facts$box)$fingerprint
  bars$result <- rep(facts$fingerprint, nrow(bars))
  structure(bars, zz = facts)
}

zz_is_tight <- function(bars) {
  facts <- facts_of(bars)
  as.logical(.Call(C_are_tight, facts$box))[numbers_of(bars, facts) + 1]
}
