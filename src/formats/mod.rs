//! Users' files turned into steps. `docs/formats.md` describes each format.
//!
//! ```
//! use zz::formats::{ReadOptions, Source};
//!
//! let text = "i 0\ni 1\ni 0 1\n";
//! let mut zigzag = zz::Zigzag::new(&Default::default())?;
//! zigzag.feed(|sink| Source::new(text.as_bytes(), &ReadOptions::default())?.read(sink))?;
//! assert_eq!(zigzag.finish()?.len(), 2);
//! # Ok::<(), zz::Error>(())
//! ```

mod arrays;
mod columns;
mod dates;
mod durations;
mod fields;
mod gudhi;
mod header;
mod lines;
mod lists;
mod names;
mod network;
mod notes;
mod npy;
mod numbers;
mod off;
mod options;
mod points;
mod roles;
mod rows;
mod steps;
mod stream;
mod table;
mod tracks;
mod uses;
mod xyz;

pub use columns::{Column, read_columns};
pub use options::{Format, ReadOptions};
pub use points::Points;

use crate::error::{Error, ErrorKind, Result, fail};
use crate::host::hash_of;
use crate::sink::Sink;
use crate::zigzag::{EngineAccess, Origin};
use header::{Header, is_comment};
use lines::Lines;
use notes::Context;
use npy::Npy;
use roles::Vocabulary;
use std::io::Read;
use std::path::Path;
use table::Table;

/// What a reader learnt besides the steps.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// What the reader assumed or passed over, in words for the user.
    pub notes: Vec<String>,
    /// The points of a file with coordinates.
    pub points: Option<Points>,
}

/// How the lines of a file are laid out.
enum Layout {
    /// Nothing but blank lines and comments.
    Empty,
    Steps,
    Table(Header),
    Xyz,
    Off,
    Lists,
}

enum Body<'a> {
    Text(Lines<'a>, Layout),
    Array(Npy<'a>),
}

fn is_empty(lines: &mut Lines) -> Result<bool> {
    while let Some((_, line)) = lines.next()? {
        if !line.trim().is_empty() && !is_comment(&line) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn recognise(lines: &mut Lines, options: &ReadOptions) -> Result<(Format, Layout)> {
    // Meshes and trajectories can be read for their points alone.
    let or_points =
        |format| if options.eta.or(options.rho).is_some() { Format::Points } else { format };
    let may_be_anything = options.format.is_none() && !options.has_columns();
    match options.format {
        Some(format @ (Format::Fzz | Format::Gudhi)) => return Ok((format, Layout::Steps)),
        Some(format @ (Format::Lifetimes | Format::Snapshots)) => {
            return Ok((format, Layout::Lists));
        }
        Some(Format::Matrices | Format::Images | Format::Field) => {
            fail!(Parse, "byte 0: this is not an array in the .npy format")
        }
        _ if options.is_xyz => return Ok((or_points(Format::Tracks), Layout::Xyz)),
        given
            if given == Some(Format::Mesh)
                || may_be_anything && lines.look_ahead(off::recognise)? =>
        {
            return Ok((or_points(Format::Mesh), Layout::Off));
        }
        _ => {}
    }
    // A title above steps, or the comment of a trajectory, may mention the headings of a table.
    let has_steps = may_be_anything && lines.look_ahead(steps::begin_soon)?;
    let found = Header::best(options, |vocabulary| match vocabulary {
        Vocabulary::Exports if has_steps => Ok(None),
        _ => lines.look_ahead(|lines| Header::find(lines, options, vocabulary)),
    });
    // A comment that names x and y is no header, if the settings ask for frames and the rest is a trajectory.
    let may_be_comment =
        |header: &Header| header.format == Format::Points && options.radii.is_some();
    match found {
        Ok(Some(header)) if !(may_be_comment(&header) && lines.look_ahead(xyz::recognise)?) => {
            Ok((header.format, Layout::Table(header)))
        }
        Ok(Some(_)) => Ok((Format::Tracks, Layout::Xyz)),
        Err(error) if error.kind() != ErrorKind::Parse => Err(error),
        _ if !options.has_columns() && lines.look_ahead(xyz::recognise)? => {
            Ok((or_points(Format::Tracks), Layout::Xyz))
        }
        Err(error) => Err(error),
        Ok(None) if lines.look_ahead(is_empty)? => Ok((Format::Fzz, Layout::Empty)),
        Ok(None) => Ok((lines.look_ahead(steps::recognise)?, Layout::Steps)),
    }
}

/// Gives a table to the builder that it calls for.
fn build_table(mut table: Table, context: &mut Context) -> Result<Option<Points>> {
    crate::builders::require_fresh(context.sink)?;
    let format = table.header.format;
    let has_points = matches!(format, Format::Tracks | Format::Points);
    let points = has_points.then(|| tracks::frames(&mut table, context)).transpose()?;
    table.describe(context.sink)?;
    match &points {
        Some(points) => points.build(format, context)?,
        None => network::build(&table, context)?,
    }
    Ok(points)
}

/// A file whose format has been recognised. Errors name the line.
pub struct Source<'a> {
    body: Body<'a>,
    options: ReadOptions,
    format: Format,
    /// The hash of its path, by which an engine knows a file that it has begun to read before.
    path: Option<u64>,
}

impl<'a> Source<'a> {
    /// Opens a file, which may be compressed with gzip.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let cannot = |error| Error::new(ErrorKind::Io, format!("cannot open the file: {error}"));
        let source = Self::new(std::fs::File::open(&path).map_err(cannot)?, options)?;
        Ok(Self { path: Some(hash_of(&path.as_ref())), ..source })
    }

    /// Reads as much of a stream as it takes to know its format.
    pub fn new(reader: impl Read + 'a, options: &ReadOptions) -> Result<Self> {
        let (start, reader) = stream::open(reader)?;
        let (format, body) = if start.starts_with(npy::MAGIC) {
            let array = Npy::new(reader)?;
            (arrays::format_of(&array, options)?, Body::Array(array))
        } else {
            let mut lines = Lines::new(&start, reader, options.encoding)?;
            while lines.number < options.skip && lines.next()?.is_some() {}
            let (format, layout) = recognise(&mut lines, options)?;
            (format, Body::Text(lines, layout))
        };
        Ok(Self { body, options: options.clone(), format, path: None })
    }

    /// The format that was given or recognised.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Sends the file's steps to `sink`. After an error in a file of steps, those before it
    /// have been sent.
    pub fn read(self, sink: &mut dyn Sink) -> Result<Reading> {
        let Self { body, options, format, path } = self;
        let mut notes = Vec::new();
        match &body {
            Body::Text(_, Layout::Empty) => options.check_use_as(format, None, "empty")?,
            Body::Text(_, Layout::Table(header)) => options.check_use(format, Some(header))?,
            Body::Array(_) if options.skip > 0 => {
                fail!(InvalidArgument, "`skip` is for text, but this file is an array")
            }
            _ => options.check_use(format, None)?,
        }
        if options.skip > 0 {
            notes.push(format!("lines skipped at the start: {}", options.skip));
        }
        let context = &mut Context { options: &options, sink, notes: &mut notes };
        let points = match body {
            Body::Array(array) => arrays::read(array, format, context)?,
            Body::Text(mut lines, Layout::Table(header)) => {
                build_table(rows::read(&mut lines, header, context)?, context)?
            }
            Body::Text(mut lines, Layout::Off) => Some(off::read(&mut lines, format, context)?),
            Body::Text(mut lines, Layout::Lists) => {
                lists::read(&mut lines, format, context)?;
                None
            }
            Body::Text(mut lines, Layout::Xyz) => {
                let points = xyz::read(&mut lines, context)?;
                crate::builders::require_fresh(context.sink)?;
                EngineAccess::set_positional(context.sink);
                points.build(format, context)?;
                Some(points)
            }
            Body::Text(mut lines, Layout::Steps | Layout::Empty) => {
                if let Some(path) = path {
                    EngineAccess::announce(context.sink, Origin::File(path))?;
                }
                let read = if format == Format::Gudhi { gudhi::read } else { steps::read };
                read(&mut lines, context.sink, context.notes)?;
                None
            }
        };
        Ok(Reading { notes, points })
    }

    /// Reads a table with coordinates for its points alone.
    pub fn read_points(self) -> Result<Points> {
        let (Body::Text(mut lines, Layout::Table(header)), Format::Tracks | Format::Points) =
            (self.body, self.format)
        else {
            fail!(Parse, "this is not a table with the columns x and y");
        };
        let sink = &mut crate::sink::Discard(None);
        let context = &mut Context { options: &self.options, sink, notes: &mut Vec::new() };
        tracks::frames(&mut rows::read(&mut lines, header, context)?, context)
    }
}

impl std::fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Source").field("format", &self.format).finish_non_exhaustive()
    }
}

/// Leads an error's message with its line.
fn on_line(line: u64) -> impl Fn(Error) -> Error {
    move |error| error.at(format_args!("line {line}"))
}

/// A user's text, quoted, escaped and cut short for a message.
fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
