//! Tests of what is built: the libraries, through C and C++ programs, and the command.

mod c;
#[cfg(feature = "cli")]
mod command;
