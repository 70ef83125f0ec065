# Arguments as the library's settings. Their names, types and defaults come from its tables.

zz_settings <- function(user = NULL) {
  lines <- strsplit(strsplit(.Call(C_describe, if (!is.null(user)) sized(as.character(user), 1, "user")), "\n")[[1]], "\t")
  columns <- c("name", "type", "default", "choices", "help")
  data.frame(lapply(structure(seq_along(columns), names = columns), function(k) vapply(lines, `[`, "", k)))
}

# The type of each setting by its name, once it has been asked for.
known <- new.env(parent = emptyenv())

setting_type <- function(name) {
  if (is.null(known$types)) known$types <- structure(zz_settings()$type, names = zz_settings()$name)
  if (name %in% names(known$types)) known$types[[name]] else "text"
}

# A number keeps all its digits.
number_text <- function(values) paste(sprintf("%.17g", values), collapse = ",")

# The entries of a matrix row by row, and those of an array or a list frame by frame.
by_rows <- function(value) {
  if (is.list(value)) return(unlist(lapply(value, by_rows)))
  if (length(dim(value)) < 2) value else as.vector(aperm(value, c(2, 1, seq_along(dim(value))[-(1:2)])))
}

# A value as the command line gives it.
setting_text <- function(value, name) {
  switch(setting_type(name),
    flag = if (flag(value, name)) "yes" else "no",
    whole = format(one_number(value, name), scientific = FALSE, digits = 17),
    number = if (is_duration(value)) paste0(number_text(seconds_of(value)), "s") else number_text(one_number(value, name)),
    numbers = number_text(doubles(by_rows(value), name)),
    paste0(if (!is.null(names(value)) && name == "columns") paste0(names(value), "="), value, collapse = ",")
  )
}

# The settings that are not NULL, as a named vector of texts.
setting_texts <- function(...) {
  settings <- Filter(Negate(is.null), list(...))
  if (length(settings) && (is.null(names(settings)) || !all(nzchar(names(settings))))) refuse("settings must be named")
  structure(vapply(seq_along(settings), function(k) setting_text(settings[[k]], names(settings)[k]), ""),
            names = as.character(names(settings)))
}
