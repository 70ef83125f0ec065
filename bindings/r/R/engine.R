# The engine, and what the C code calls back.

zz_engine <- function(field = NULL, max_dim = NULL, min_length = NULL, boundary = NULL, representatives = NULL,
                      algorithm = NULL, threads = NULL, memory_cap = NULL, verify = NULL, on_bar = NULL,
                      keep_bars = FALSE, on_progress = NULL, tight = NULL, shrink = NULL, keep_data = NULL, ...) {
  state <- list2env(list(clock = list(), on_bar = on_bar, on_progress = on_progress), parent = emptyenv())
  options <- setting_texts(
    field = field, max_dim = max_dim, min_length = min_length, boundary = boundary, representatives = representatives,
    algorithm = algorithm, threads = threads, memory_cap = memory_cap, verify = verify, tight = tight, shrink = shrink,
    keep_data = keep_data, ...
  )
  handle <- .Call(C_new, options, !is.null(on_bar), flag(keep_bars, "keep_bars"), state)
  structure(list(handle = handle, state = state), class = "zz_engine")
}

zz_close <- function(engine) invisible(.Call(C_close, engine$handle))

zz_steps <- function(engine) .Call(C_steps, engine$handle)

zz_betti <- function(engine, dim) {
  vapply(numbers(dim, "dim"), function(one) work(engine, NULL, .Call(C_betti, engine$handle, one)), 0)
}

zz_living <- function(engine) work(engine, NULL, new_barcode(.Call(C_result, engine$handle, FALSE), engine$state))

zz_finish <- function(engine) work(engine, NULL, new_barcode(.Call(C_result, engine$handle, TRUE), engine$state))

print.zz_engine <- function(x, ...) {
  state <- tryCatch(paste(format(zz_steps(x), scientific = FALSE), "steps>"), error = function(e) "closed>")
  cat("<zz engine:", state, "\n")
  invisible(x)
}

raise <- function(message, status) {
  stop(errorCondition(message, status = status, class = c(paste0("zz_", status), "zz_error")))
}

tell_of_bar <- function(state, box) state$on_bar(new_barcode(box, state))

# Anything but NULL cancels.
tell_of_progress <- function(state, numbers) allowInterrupts({
  .Call(C_check_interrupt)
  stage <- c("steps", "finish")[numbers[1] + 1]
  if (!is.null(state$on_progress) && isTRUE(state$on_progress(stage, numbers[2], numbers[3]))) TRUE
})

enclose <- function(box, ...) list2env(list(box = box), parent = emptyenv())
