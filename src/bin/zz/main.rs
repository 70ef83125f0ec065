//! The `zz` command: translation only.

mod args;
mod bench;
mod flags;
mod output;
mod plot;
mod print;
mod recorded;
mod run;
mod sorter;
mod verify;

use args::{Args, Command};
use clap::Parser;
use std::io::Write;
use std::process::ExitCode;

/// Why the command stops.
#[derive(Debug, thiserror::Error)]
enum Stop {
    #[error(transparent)]
    Input(#[from] zz::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] std::io::Error),
}

type Outcome<T = ()> = Result<T, Stop>;

fn invalid(message: impl Into<String>) -> zz::Error {
    zz::Error::new(zz::ErrorKind::InvalidArgument, message.into())
}

/// Writes a line to standard error, which may be closed.
fn tell(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "zz: {message}");
}

fn is_closed_pipe(error: &std::io::Error) -> bool {
    // Windows has a further code for it, to which Rust gives no kind.
    const ERROR_PIPE_NOT_CONNECTED: i32 = 233;
    error.kind() == std::io::ErrorKind::BrokenPipe
        || cfg!(windows) && error.raw_os_error() == Some(ERROR_PIPE_NOT_CONNECTED)
}

fn main() -> ExitCode {
    let outcome = match Args::parse().command {
        Command::Barcode(listing) => print::barcode(&listing),
        Command::Reps(listing) => print::reps(&listing),
        Command::Bench(job) => bench::bench(&job),
        Command::Verify { job, bars, partial } => verify::verify(&job, bars.as_deref(), partial),
        Command::Plot(picture) => plot::plot(&picture),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has seen enough, as with `| head`.
        Err(Stop::Output(error)) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(stop) => {
            tell(stop);
            ExitCode::FAILURE
        }
    }
}
