# The engine, and what the C code calls back.

zz_engine <- function(field = 2, max_dim = NULL, min_length = 0, boundary = FALSE, representatives = TRUE,
                      algorithm = c("auto", "wired", "batch"), threads = 0, memory_cap = 0, verify = FALSE,
                      on_bar = NULL, keep_bars = FALSE, on_progress = NULL, tight = FALSE, shrink = TRUE,
                      keep_data = TRUE) {
  route <- match(match.arg(algorithm), c("auto", "wired", "batch")) - 1
  state <- list2env(list(clock = list(), on_bar = on_bar, on_progress = on_progress), parent = emptyenv())
  flags <- list(boundary = boundary, representatives = representatives, verify = verify, on_bar = !is.null(on_bar),
                keep_bars = keep_bars, tight = tight, shrink = shrink, keep_data = keep_data)
  switches <- c(one_number(field, "field"), route, one_number(threads, "threads"), mapply(flag, flags, names(flags)))
  handle <- .Call(C_new, switches, optional_number(max_dim, "max_dim"), one_number(min_length, "min_length"),
                  one_number(memory_cap, "memory_cap"), state)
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
