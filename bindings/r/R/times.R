# Times as numbers, dates or durations. Each keeps its own unit: days for Date, and seconds for POSIXct.

# For one call to add to: the `kind` of the engine's times, which is "Date", "POSIXct" or the unit of a difftime,
# and the `zone` of its dates. The call's own times add their `class`, and their `exact` bits if they are integer64.
clock_of <- function(engine) list2env(engine$state$clock, parent = emptyenv())

# Tells the engine what the times of the next call are. It refuses those that do not suit it.
declare <- function(engine, clock) {
  # ZZ_TIMES_* of zz.h. Plain numbers suit any other times here, so nothing is said of them.
  kind <- switch(or_else(clock$class, "plain"), plain = 0, POSIXct = 3, Date = 4, difftime = 5)
  .Call(C_declare_times, engine$handle, kind, as.double(clock$exact), or_else(clock$window, 0))
  if (kind == 5) .Call(C_set_time_unit, engine$handle, seconds_of(as.difftime(1, units = clock$kind)))
}

class_of_kind <- function(kind) if (!is.null(kind)) if (kind %in% c("Date", "POSIXct")) kind else "difftime"

is_duration <- function(value) inherits(value, c("difftime", "Duration"))

zone_of <- function(times) or_else(attr(times, "tzone"), "")

seconds_of <- function(value) if (isS4(value)) value@.Data else as.double(value, units = "secs")

in_unit <- function(duration, kind) {
  unit <- switch(kind, Date = "days", POSIXct = "secs", kind)
  if (isS4(duration)) duration <- as.difftime(seconds_of(duration), units = "secs")
  as.double(duration, units = unit)
}

# NULL for plain numbers.
class_of_times <- function(times) {
  if (inherits(times, "Date")) return("Date")
  if (inherits(times, "POSIXt")) return("POSIXct")
  if (is_duration(times)) "difftime"
}

# Plain numbers suit any other times, and are taken to be in their unit.
to_times <- function(clock, times, name) {
  if (inherits(times, "integer64")) {
    clock$exact <- c(clock$exact, unclass(times))
    return(as.double(from_integer64(times, name)))
  }
  kind <- class_of_times(times)
  if (is.null(kind)) {
    if (is.logical(times) && length(times)) refuse(name, " must be numbers, not of class logical")
    return(as.double(numbers(times, name)))
  }
  if (is.null(clock$kind)) clock$kind <- if (kind != "difftime") kind else if (isS4(times)) "secs" else units(times)
  if (kind == "POSIXct" && is.null(clock$zone)) clock$zone <- zone_of(times)
  if (is.null(clock$class)) clock$class <- kind
  if (kind != clock$class) refuse(name, " has the class ", kind, ", but the other times have the class ", clock$class)
  switch(kind, difftime = in_unit(times, clock$kind), POSIXct = as.double(as.POSIXct(times)), as.double(times))
}

times_of <- function(clock, times, count, name = "times") {
  if (!is.null(times)) sized(to_times(clock, times, name), count, name)
}

# A length of time, in the unit of the times that `clock` has had. It has a unit just if they have one.
span_of <- function(clock, span, name) {
  if (!is_duration(span)) {
    span <- one_number(span, name)
    is_unclear <- !is.null(clock$kind) && !(span %in% c(0, Inf))
    if (is_unclear) refuse("the times are dates or durations, so ", name, " needs a unit: give a difftime")
    return(span)
  }
  if (is.null(clock$kind)) refuse(name, " has a unit, but the times are plain numbers: give a number in their unit")
  one_number(in_unit(span, clock$kind), name)
}
