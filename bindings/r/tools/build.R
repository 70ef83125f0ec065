# Compiles the Rust library to libzz.a. Makevars runs this in src/.
source("../tools/cargo.R")

check_version <- function() {
  found <- run_tool("rustc", "--version")
  writeLines(paste("Using", c(run_tool("cargo", "--version"), found)))
  needed <- gsub('"', "", manifest_value(readLines("rust/Cargo.toml"), "rust-version"))
  if (numeric_version(sub("^rustc ([0-9.]+).*", "\\1", found)) < needed) {
    stop("zz needs rustc ", needed, " or later, and this is ", found, ".", call. = FALSE)
  }
}

# On Windows the library must suit R's compiler, whatever Rust's default is there.
rust_target <- function() {
  if (.Platform$OS.type != "windows") return(NULL)
  uses_clang <- R.version$arch == "aarch64" || grepl("clang", Sys.getenv("R_COMPILED_BY"))
  paste0(R.version$arch, "-pc-windows-", if (uses_clang) "gnullvm" else "gnu")
}

# A tarball brings its crates, so cargo needs no network and writes nothing to the user's home.
use_bundled_crates <- function(work) {
  if (!file.exists("rust/vendor.tar.xz")) return(NULL)
  utils::untar("rust/vendor.tar.xz", exdir = work, tar = "internal")
  Sys.setenv(CARGO_HOME = file.path(work, "home"))
  c("--offline", "--config", 'source.crates-io.replace-with="bundled"',
    "--config", paste0("source.bundled.directory=", encodeString(file.path(work, "vendor"), quote = '"')))
}

build <- function() {
  check_version()
  work <- file.path(getwd(), "cargo-work")
  on.exit(unlink(work, recursive = TRUE))
  folder <- Sys.getenv("CARGO_TARGET_DIR", file.path(work, "target"))
  target <- rust_target()
  Sys.setenv(RUSTC = Sys.getenv("RUSTC", rust_tool("rustc")))
  # CRAN allows two jobs.
  run_tool("cargo", "rustc", "--release", "--lib", "--crate-type=staticlib", "--locked", "--no-default-features",
           "--features=readers,page",
           "--jobs=2", "--manifest-path=rust/Cargo.toml", "--target-dir", folder,
           if (length(target)) c("--target", target), use_bundled_crates(work))
  stopifnot(file.copy(paste(c(folder, target, "release", "libzz.a"), collapse = "/"), ".", overwrite = TRUE))
}

build()
