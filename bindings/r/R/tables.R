# Files and data frames.

# A reader also takes any setting as a text.
reader_texts <- function(settings) {
  if (length(settings) && (is.null(names(settings)) || !all(nzchar(names(settings))))) stop("settings must be named")
  text_of <- function(value, name) {
    is_spelled <- (is.factor(value) || is.character(value)) && name != "columns"
    if (is_spelled) paste(value, collapse = ",") else setting_text(value, gsub("-", "_", name))
  }
  sprintf("%s=%s", names(settings), as.character(Map(text_of, settings, names(settings))))
}

# A column as C takes it: its ZZ_COLUMN_* of zz.h, its values and its texts.
c_column <- function(kind, values, texts = character()) {
  list(match(kind, c("numbers", "dates", "texts", "other", "durations", "zoned dates")) - 1, values, texts)
}

cells_of <- function(column) {
  if (inherits(column, "integer64")) {
    # Integers that doubles cannot hold are still good as names, if bit64 is there to write them.
    as_names <- function(error) if (isNamespaceLoaded("bit64")) as.character(column) else column
    column <- tryCatch(ids_of(column, "column"), error = as_names)
  }
  if (inherits(column, "Date")) return(c_column("dates", as.double(as.POSIXct(column))))
  if (inherits(column, "POSIXt")) return(c_column("zoned dates", as.double(as.POSIXct(column))))
  if (is_duration(column)) return(c_column("durations", seconds_of(column)))
  if (is_text(column) && is.null(dim(column))) {
    texts <- unique(as.character(column[!is.na(column)]))
    return(c_column("texts", match(column, texts) - 1, texts))
  }
  values <- if (is.null(dim(column))) tryCatch(doubles(column, "column"), error = function(e) NULL)
  if (is.null(values)) return(c_column("other", NULL, paste("values of class", class(column)[1])))
  c_column("numbers", values)
}

read_frame <- function(engine, frame, texts) {
  clock <- clock_of(engine)
  dates <- Filter(function(column) inherits(column, c("Date", "POSIXt")), as.list(frame))
  if (length(dates)) clock$zone <- if (all(vapply(dates, inherits, NA, "Date"))) "days" else zone_of(dates[[1]])
  headings <- as.character(names(frame))
  work(engine, clock, .Call(C_read_table, engine$handle, headings, lapply(frame, cells_of), nrow(frame), texts))
}

zz_read <- function(engine, path, ...) {
  texts <- reader_texts(list(...))
  notes <- if (is.data.frame(path)) {
    read_frame(engine, path, texts)
  } else {
    work(engine, clock_of(engine), .Call(C_read, engine$handle, sized(path.expand(path), 1, "path"), texts))
  }
  if (nzchar(notes)) message(notes)
  invisible(engine)
}
