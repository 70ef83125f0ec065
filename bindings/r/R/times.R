# Times as numbers, dates or durations. Each keeps its own unit: days for Date, and seconds for POSIXct.

# A copy of what the engine knows of its times, for one call to add to: their `kind`, which is "Date",
# "POSIXct" or the unit of a difftime, the `zone` of its dates, and the `last` if it was a 64-bit integer.
clock_of <- function(engine) list2env(engine$state$clock, parent = emptyenv())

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
to_times <- function(clock, times, name, window = 0) {
  if (inherits(times, "integer64")) {
    bits <- c(clock$last, unclass(times))
    converted <- utils::tail(from_integer64(bits, name, window), length(times))
    clock$last <- utils::tail(bits, 1)
    return(converted)
  }
  kind <- class_of_times(times)
  if (is.null(kind)) {
    if (is.logical(times) && length(times)) refuse(name, " must be numbers, not of class logical")
    return(as.double(numbers(times, name)))
  }
  if (is.null(clock$kind)) clock$kind <- if (kind != "difftime") kind else if (isS4(times)) "secs" else units(times)
  if (kind == "POSIXct" && is.null(clock$zone)) clock$zone <- zone_of(times)
  known <- if (clock$kind %in% c("Date", "POSIXct")) clock$kind else "difftime"
  if (kind != known) refuse(name, " has the class ", kind, ", but the other times have the class ", known)
  switch(kind, difftime = in_unit(times, clock$kind), POSIXct = as.double(as.POSIXct(times)), as.double(times))
}

times_of <- function(clock, times, count, name = "times", window = 0) {
  if (!is.null(times)) sized(to_times(clock, times, name, window), count, name)
}

# A length of time, in the unit of the times that `clock` has had.
span_of <- function(clock, span, name) {
  if (!is_duration(span)) return(one_number(span, name))
  if (is.null(clock$kind)) refuse(name, " has a unit, but the times are plain numbers: give a number in their unit")
  one_number(in_unit(span, clock$kind), name)
}
