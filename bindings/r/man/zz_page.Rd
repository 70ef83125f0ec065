\name{zz_page}
\alias{zz_page}
\title{A Page with the Bars beside the Data}
\description{
  Writes one HTML file that works offline, in which a click on a bar follows its cycle through time. It is made of the
  whole result, whichever rows are selected, and counts vertices and indices from 0.
}
\usage{
zz_page(bars, file = tempfile(fileext = ".html"), title = "Barcode", row = NULL,
        tight = TRUE)
}
\arguments{
  \item{bars}{A \code{\link{zz_barcode}}.}
  \item{file}{A path: the file, which is replaced.}
  \item{title}{One text: the heading.}
  \item{row}{A whole number: the row of the bar that is followed at first. By default it is the longest hole.}
  \item{tight}{\code{FALSE} to draw the cycles as they are, without \code{\link{zz_tighten}}.}
}
\value{The path of the file, which \code{\link{browseURL}} opens.}
\examples{
bars <- zz_finish(zz_levelset(zz_engine(min_length = 10), volcano))
file.size(zz_page(bars, title = "Maunga Whau")) > 0
}
