//! The command line.

use crate::flags::Flags;
use std::path::PathBuf;
use zz::{Options, Settings};

/// Zigzag persistence with representatives.
#[derive(clap::Parser)]
#[command(name = "zz", version)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print `dim birth death` lines, sorted
    Barcode(Listing),
    /// Print each bar with its cycles, as one JSON object a line
    Reps(Listing),
    /// Time the steps, the finish and a walk over all representatives
    Bench(Job),
    /// Check bars and representatives against their definition
    Verify {
        #[command(flatten)]
        job: Job,
        /// The output of `zz reps`, or `-`. Without it, the bars are computed here
        bars: Option<PathBuf>,
        /// The given bars are a selection, not the whole barcode
        #[arg(long, requires = "bars")]
        partial: bool,
    },
    /// Draw the barcode, and one bar's cycle over time, as SVG; with -o FILE.html, as a page to explore
    Plot(Picture),
}

#[derive(clap::Args)]
pub struct Listing {
    #[command(flatten)]
    pub job: Job,
    /// Print each bar as it closes, unsorted, and keep none
    #[arg(long)]
    pub stream: bool,
}

#[derive(clap::Args)]
pub struct Picture {
    #[command(flatten)]
    pub job: Job,
    /// The bar whose cycle is drawn, as its line in `zz barcode`, from 0 [default: the longest of dimension 1]
    #[arg(long, value_name = "N")]
    pub bar: Option<usize>,
    /// The number of frames in the strip
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = clap::value_parser!(u8).range(1..=48))]
    pub frames: u8,
    /// A table with the columns id, x and y, for input that has no coordinates of its own
    #[arg(long, value_name = "FILE")]
    pub points: Option<PathBuf>,
    /// Draw the cycle as it is first found, and not a tight one
    #[arg(long, conflicts_with = "tight")]
    pub loose: bool,
}

#[derive(clap::Args)]
pub struct Job {
    /// The input, which may be gzipped, or `-` for standard input
    pub file: PathBuf,
    /// Write here, whole or not at all, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    options: Flags<Options>,
    /// Tables: reduce every cell, even those that cannot change a reported bar
    #[arg(long)]
    no_shrink: bool,
    /// Stop with an error if the engine needs more than this many MiB
    #[arg(long, value_name = "MIB")]
    memory_cap: Option<u64>,
    #[command(flatten)]
    settings: Flags<Settings>,
}

impl Job {
    pub fn options(&self) -> zz::Result<Options> {
        let mut options = self.options.value()?;
        (options.shrink, options.keep_data) = (!self.no_shrink, false);
        options.memory_cap = self.memory_cap.map(|mib| mib.saturating_mul(1 << 20));
        Ok(options)
    }

    pub fn settings(&self) -> zz::Result<Settings> {
        self.settings.value()
    }

    pub fn radius(&self) -> Option<f64> {
        self.settings.text_of("radius")?.parse().ok()
    }
}
