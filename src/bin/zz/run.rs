//! From a job's file to its barcode, with progress on a terminal.

use crate::args::Job;
use crate::{Outcome, tell};
use std::io::{IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use zz::formats::{Format, Points, Reading, Source};
use zz::{Algorithm, Barcode, Intake, Options, Progress, Settings, Stage, Zigzag};

/// Leads an error's message with its file.
pub fn in_file(path: &Path) -> impl Fn(zz::Error) -> zz::Error {
    move |error| {
        if path == Path::new("-") { error.at("standard input") } else { error.at(path.display()) }
    }
}

pub fn open(path: &Path, options: &Settings) -> zz::Result<Source<'static>> {
    let source = if path == Path::new("-") {
        Source::new(std::io::stdin(), options)
    } else {
        Source::open(path, options)
    };
    source.map_err(in_file(path))
}

/// A line on the terminal that is rewritten while work goes on, and wiped when dropped.
struct ProgressLine {
    start: Instant,
    due: Duration,
    width: usize,
}

impl ProgressLine {
    fn show(&mut self, Progress { stage, done, total, .. }: Progress) {
        if self.start.elapsed() < self.due {
            return;
        }
        self.due = self.start.elapsed() + Duration::from_millis(200);
        let work = match (stage, total) {
            (Stage::Steps, _) => format!("{done} steps"),
            (_, 0) => "finishing".into(),
            _ => format!("finishing, {done} of {total}"),
        };
        let line = format!("zz: {work}, {} s", self.start.elapsed().as_secs());
        self.width = self.width.max(line.len());
        let _ = write!(std::io::stderr(), "\r{line:0$}", self.width);
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.width > 0 {
            let _ = write!(std::io::stderr(), "\r{:1$}\r", "", self.width);
        }
    }
}

/// A job whose file is open.
pub struct Run<'a> {
    job: &'a Job,
    source: Source<'static>,
    pub options: Options,
    /// Where the vertices are to be shown.
    pub positions: Option<Points>,
}

impl<'a> Run<'a> {
    pub fn new(job: &'a Job) -> Outcome<Self> {
        let (reading, mut options) = (job.settings()?, job.options()?);
        let source = open(&job.file, &reading)?;
        if source.format().is_cut_off() {
            // In the top dimension of a clique complex, bars only show where it was cut off.
            options.max_dim = options.max_dim.or(Some(reading.top_dim_for(None).saturating_sub(1)));
        }
        Ok(Self { job, source, options, positions: None })
    }

    pub fn format(&self) -> Format {
        self.source.format()
    }

    pub fn read(self, sink: &mut dyn Intake) -> zz::Result<Reading> {
        self.source.read(sink).map_err(in_file(&self.job.file))
    }

    /// Has the result keep what pictures need, and returns an engine to tighten the bars that are drawn.
    pub fn for_drawing(&mut self, is_tight: bool) -> Outcome<Zigzag> {
        let options = &mut self.options;
        // The wired route keeps no complexes, so it must tighten all bars as it ends.
        options.tight |= is_tight && (options.boundary || options.algorithm == Algorithm::Wired);
        options.keep_data = true;
        Ok(Zigzag::new(options)?)
    }

    pub fn collect(self) -> Outcome<(Barcode, Reading)> {
        let zigzag = Zigzag::new(&self.options)?;
        self.drive(zigzag)
    }

    /// Gives each bar to `receive` as it closes, and returns `state` as that has left it.
    pub fn stream<S: Send + 'static>(
        self,
        state: S,
        receive: fn(&mut S, &Barcode) -> Outcome,
    ) -> Outcome<S> {
        let mut zigzag = Zigzag::new(&self.options)?;
        // The callback must own what it uses, so it shares the state and its own failure.
        let shared = Arc::new(Mutex::new((state, Ok(()))));
        let in_callback = shared.clone();
        zigzag.on_bar(false, move |bar| {
            let (state, received) = &mut *in_callback.lock().expect("one thread has the state");
            *received = receive(state, &bar);
            if received.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        let driven = self.drive(zigzag);
        let shared = Arc::into_inner(shared).expect("the engine is gone");
        let (state, received) = shared.into_inner().expect("the callback has not panicked");
        // A failure to receive a bar cancels the engine, and is the better explanation.
        received.and(driven).map(|_| state)
    }

    fn drive(mut self, mut zigzag: Zigzag) -> Outcome<(Barcode, Reading)> {
        let line =
            || ProgressLine { start: Instant::now(), due: Duration::from_millis(500), width: 0 };
        let mut line = std::io::stderr().is_terminal().then(line);
        zigzag.on_progress(move |progress| {
            if let Some(line) = &mut line {
                line.show(progress);
            }
            ControlFlow::Continue(())
        })?;
        let positions = self.positions.take();
        let reading = zigzag.feed(|sink| self.read(sink))?;
        if let Some(points) = positions {
            zigzag.set_positions(&points.as_written())?;
        }
        let barcode = zigzag.finish()?;
        tell_notes(&reading);
        Ok((barcode, reading))
    }
}

pub fn tell_notes(reading: &Reading) {
    reading.notes.iter().for_each(|note| tell(format_args!("note: {note}")));
}
