\name{zz_settings}
\alias{zz_settings}
\title{The Settings of an Engine or a Builder}
\description{Lists them as the library knows them. An argument that is \code{NULL} has the default shown here.}
\usage{
zz_settings(user = NULL)
}
\arguments{
  \item{user}{One text: \code{"engine"}, or a builder such as \code{"rips"} or \code{"edge_intervals"}. By default
    all settings are listed.}
}
\value{A data frame with the texts \code{name}, \code{type}, \code{default}, \code{choices} and \code{help}.}
\examples{
zz_settings("contacts")[c("name", "type", "default")]
}
