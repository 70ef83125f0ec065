# The caller's data as the vectors that C reads. A value is converted as it is meant, or refused by name.

# An error that does not show the private function that it comes from.
refuse <- function(...) stop(..., call. = FALSE)

or_else <- function(value, default) if (length(value)) value[[1]] else default

sized <- function(values, count, name) {
  if (length(values) != count) refuse(sprintf("%s has %.0f entries, not %.0f", name, length(values), count))
  values
}

from_integer64 <- function(values, name, must_be_exact = FALSE) {
  converted <- .Call(C_from_integer64, values, must_be_exact)
  if (is.character(converted)) refuse(name, ": ", converted)
  structure(converted, dim = attr(values, "dim"))
}

# Numbers or truth values without a class. Factors, dates and values with a unit would be taken for
# whatever they keep inside.
numbers <- function(values, name, must_be_exact = FALSE) {
  if (inherits(values, "integer64")) return(from_integer64(values, name, must_be_exact))
  if (is.data.frame(values)) {
    columns <- lapply(unname(values), numbers, name, must_be_exact)
    return(matrix(c(numeric(), unlist(columns, use.names = FALSE)), nrow(values), sum(vapply(columns, NCOL, 0))))
  }
  if (isS4(values) && !is.atomic(values)) values <- as.matrix(values)
  has_unit <- inherits(values, c("units", "Period", "Duration", "Interval"))
  if (length(values) && (has_unit || !(is.numeric(values) || is.logical(values)))) {
    refuse(name, " must be numbers, not of class ", if (is.object(values)) class(values)[1] else mode(values))
  }
  if (is.object(values)) structure(as.double(values), dim = dim(values)) else values
}

ids_of <- function(values, name) numbers(values, name, must_be_exact = TRUE)

doubles <- function(values, name) {
  values <- numbers(values, name)
  structure(as.double(values), dim = dim(values))
}

one_number <- function(value, name) {
  value <- doubles(value, name)
  if (length(value) != 1) refuse(name, " must be one number")
  value[[1]]
}

flag <- function(value, name) {
  is_flag <- length(value) == 1 && (is.logical(value) || is.numeric(value)) && !is.na(value)
  if (!is_flag) refuse(name, " must be TRUE or FALSE")
  value != 0
}

# Sizes and items: from a list, from the rows of a matrix, or from items that are flat already.
# `convert` takes each part that has a class.
runs <- function(items, name, sizes = NULL, convert = ids_of) {
  if (!is.null(sizes)) return(list(sizes = ids_of(sizes, "sizes"), items = convert(items, name)))
  if (is.data.frame(items) || is.matrix(items)) {
    rows <- if (is.data.frame(items)) do.call(cbind, lapply(unname(items), convert, name)) else convert(items, name)
    count <- nrow(items)
    # A data frame without columns gives NULL, which `matrix` does not take.
    return(list(sizes = rep(length(rows) / max(count, 1), count), items = t(matrix(c(rows, integer()), count))))
  }
  if (!is.list(items)) refuse("give a list or a matrix, or a flat vector with its sizes")
  # Joining the parts would drop their classes.
  has_class <- vapply(items, is.object, NA)
  items <- unclass(items)
  items[has_class] <- lapply(items[has_class], convert, name)
  list(sizes = lengths(items), items = convert(unlist(items, use.names = FALSE), name))
}

# Whether some labels are the wanted ones in another order.
is_reordering <- function(labels, wanted) {
  length(labels) == length(wanted) && !anyDuplicated(labels) && setequal(labels, wanted) && any(labels != wanted)
}

is_text <- function(values) is.character(values) || is.factor(values)

# `runs` of vertices. If there is any text, all are names, which come back as `labels`: sorted, or in the order in
# which they come.
named_runs <- function(items, name, as_they_come = FALSE) {
  if (!is_text(items) && !(is.list(items) && any(vapply(items, is_text, NA)))) return(runs(items, name))
  text <- function(part, name) {
    if (anyNA(part)) refuse(name, " has a missing value")
    structure(if (is_text(part)) as.character(part) else sprintf("%.15g", ids_of(part, name)), dim = dim(part))
  }
  flat <- runs(if (is.list(items) && !is.data.frame(items)) lapply(items, text, name) else items, name, convert = text)
  labels <- unique(enc2utf8(c(flat$items)))
  if (!as_they_come) labels <- sort(labels, method = "radix")
  list(sizes = flat$sizes, items = match(flat$items, labels) - 1, labels = labels)
}
