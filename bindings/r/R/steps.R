# Steps, one at a time or in bulk. Each returns the engine, invisibly.

# Makes a call on the engine. Ctrl-C waits for the next report of progress, so that it cannot strike
# between the library and the bar callback. The call's `clock` stays unless it leaves no step.
work <- function(engine, clock, call) {
  state <- engine$state
  before <- state$clock
  suspendInterrupts({
    if (!is.null(clock)) {
      declare(engine, clock)
      state$clock <- Filter(Negate(is.null), list(kind = clock$kind, zone = clock$zone))
    }
    on.exit(if (!is_done && isTRUE(tryCatch(zz_steps(engine) == 0, error = identity))) state$clock <- before)
    is_done <- FALSE
    value <- call
    is_done <- TRUE
  })
  value
}

stepping <- function(engine, clock, call) {
  work(engine, clock, call)
  invisible(engine)
}

# The caller's vertices or cells as C numbers them, which differs once a builder has numbered them.
inward <- function(engine, items, name) {
  if (!.Call(C_is_positional, engine$handle)) return(items)
  if (any(items == 0, na.rm = TRUE)) refuse(name, " count from 1 here, as a builder or a file has numbered them")
  items - 1
}

op_codes <- function(ops, count) {
  if (is.factor(ops)) ops <- as.character(ops)
  if (is.character(ops)) {
    codes <- match(ops, c("d", "i", "d_with_cofaces", "i_with_faces")) - 1L
    if (anyNA(codes)) refuse("unknown op: ", ops[is.na(codes)][1])
    ops <- codes
  }
  sized(ids_of(ops, "ops"), count, "ops")
}

zz_insert <- function(engine, simplex, faces = FALSE, time = NULL) {
  zz_apply(engine, if (flag(faces, "faces")) "i_with_faces" else "i", simplex, length(simplex), time)
}

zz_delete <- function(engine, simplex, cofaces = FALSE, time = NULL) {
  zz_apply(engine, if (flag(cofaces, "cofaces")) "d_with_cofaces" else "d", simplex, length(simplex), time)
}

zz_apply <- function(engine, ops, simplices, sizes = NULL, times = NULL) {
  .Call(C_rows_done, engine$handle, TRUE)
  flat <- runs(simplices, "vertices", sizes)
  count <- length(flat$sizes)
  clock <- clock_of(engine)
  when <- times_of(clock, times, count)
  stepping(engine, clock, .Call(
    C_apply, engine$handle, op_codes(ops, count), flat$sizes, inward(engine, flat$items, "vertices"), when
  ))
}

zz_rows_done <- function(engine) .Call(C_rows_done, engine$handle, FALSE)

zz_insert_cell <- function(engine, id, dim, faces = NULL, coefficients = NULL, time = NULL) {
  zz_apply_cells(engine, TRUE, id, dim, faces, coefficients, length(faces), time)
}

zz_delete_cell <- function(engine, id, time = NULL) zz_apply_cells(engine, FALSE, id, 0, NULL, NULL, 0, time)

zz_apply_cells <- function(engine, ops, ids, dims, faces, coefficients = NULL, sizes = NULL, times = NULL) {
  .Call(C_rows_done, engine$handle, TRUE)
  flat <- runs(faces, "faces", sizes)
  count <- length(flat$sizes)
  if (!is.null(coefficients)) {
    signs <- runs(coefficients, "coefficients", sizes)
    sizes_differ <- any(sized(signs$sizes, count, "coefficients") != flat$sizes)
    if (sizes_differ) stop("there must be one coefficient for each face")
    coefficients <- sized(signs$items, length(flat$items), "coefficients")
  }
  ids <- inward(engine, sized(ids_of(ids, "ids"), count, "ids"), "cells")
  clock <- clock_of(engine)
  when <- times_of(clock, times, count)
  stepping(engine, clock, .Call(
    C_apply_cells, engine$handle, op_codes(ops, count), ids, sized(ids_of(dims, "dims"), count, "dims"),
    flat$sizes, inward(engine, flat$items, "cells"), coefficients, when
  ))
}

zz_set_time <- function(engine, time) {
  clock <- clock_of(engine)
  when <- times_of(clock, sized(time, 1, "time"), 1, "time")
  stepping(engine, clock, .Call(C_set_time, engine$handle, when))
}

zz_next_complex <- function(engine) stepping(engine, NULL, .Call(C_next_complex, engine$handle))

zz_snapshot <- function(engine, simplices, join = NULL, time = NULL, top_dim = NULL, ...) {
  flat <- runs(simplices, "vertices")
  clock <- clock_of(engine)
  when <- times_of(clock, time, 1, "time")
  stepping(engine, clock, .Call(
    C_snapshot, engine$handle, flat$sizes, inward(engine, flat$items, "vertices"), when,
    setting_texts(join = join, top_dim = top_dim, ...)
  ))
}
