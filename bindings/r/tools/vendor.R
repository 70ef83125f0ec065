# Packs the crates that the library needs into the tarball, and credits their authors.
source("tools/cargo.R")

manifest <- "src/rust/Cargo.toml"
archive <- file.path(getwd(), "src/rust/vendor.tar.xz")

# The folder names of the crates that are compiled on the platforms of R.
needed_crates <- function() {
  targets <- c("x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu", "x86_64-apple-darwin", "aarch64-apple-darwin",
               "x86_64-pc-windows-gnu", "aarch64-pc-windows-gnullvm")
  tree <- run_tool("cargo", "tree", "--locked", "--no-default-features", "--features=readers,page",
                   "--edges=normal,build", "--prefix=none",
                   "--manifest-path", manifest, paste0("--target=", targets))
  unique(sub("^(\\S+) v(\\S+).*", "\\1-\\2", tree))
}

# Cargo wants a manifest for every crate of the lock file, but the sources only of those that it compiles.
trim <- function(crate, is_needed) {
  parts <- list.files(crate)
  unused <- if (is_needed) intersect(parts, c("tests", "benches", "examples")) else setdiff(parts, "Cargo.toml")
  unlink(file.path(crate, unused), recursive = TRUE)
  unlink(file.path(crate, setdiff(list.files(crate, "^[.]", all.files = TRUE, no.. = TRUE), ".cargo-checksum.json")),
         recursive = TRUE)
  if (!is_needed) {
    dir.create(file.path(crate, "src"))
    file.create(file.path(crate, "src", "lib.rs"))
  }
  # The checksum of the whole crate stays, and those of its files go.
  path <- file.path(crate, ".cargo-checksum.json")
  whole <- sub('.*"package":("[0-9a-f]+").*', "\\1", paste(readLines(path, warn = FALSE), collapse = ""))
  writeLines(paste0('{"files":{},"package":', whole, "}"), path)
}

credit <- function(crate) {
  lines <- readLines(file.path(crate, "Cargo.toml"), encoding = "UTF-8")
  value <- function(key) trimws(gsub('[]["]| <[^>]*>|,\\s*]$', "", gsub("\\s+", " ", manifest_value(lines, key))))
  authors <- value("authors")
  if (is.na(authors) || !nzchar(authors)) authors <- "its contributors"
  sprintf("%s, by %s\n  %s, %s", basename(crate), authors, value("license"), value("repository"))
}

vendor <- function() {
  dir.create(scratch <- tempfile())
  run_tool("cargo", "vendor", "--quiet", "--locked", "--versioned-dirs", "--respect-source-config",
           "--manifest-path", manifest, file.path(scratch, "vendor"))
  crates <- list.files(file.path(scratch, "vendor"), full.names = TRUE)
  is_needed <- basename(crates) %in% needed_crates()
  Map(trim, crates, is_needed)
  dir.create("inst", showWarnings = FALSE)
  heading <- "The package is built with these Rust crates. src/rust/vendor.tar.xz has their sources and licences.\n"
  writeLines(c(heading, vapply(crates[is_needed], credit, "")), "inst/AUTHORS", useBytes = TRUE)
  setwd(scratch)
  utils::tar(archive, "vendor", compression = "xz", tar = "internal")
}

# In a checkout the manifest is a link, and a tarball has its crates already.
if (!nzchar(Sys.readlink(manifest)) && !file.exists(archive)) invisible(vendor())
