//! Recognises what a file holds, and hands it to its reader.

use super::arrays;
use super::arrays::npy::{self, Npy};
use super::notes::Context;
use super::options::ReadOptions;
use super::points::{Points, off, xyz};
use super::reading::Reading;
use super::roles::Vocabulary;
use super::steps::{fzz, gudhi, lists};
use super::table::build::build_table;
use super::table::header::{Header, UNKNOWN, is_comment};
use super::table::{rows, tracks};
use super::text::lines::Lines;
use super::text::stream;
use super::uses::Medium;
use crate::error::{Error, ErrorKind, Result, fail};
use crate::filtration::{Fact, Intake, Origin, StepsIgnored};
use crate::host::hash_of;
use crate::settings::{Format, Options, Settings, Use};
use std::io::Read;
use std::path::Path;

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
    #[cfg(feature = "tiff")]
    Tiff(Box<dyn Read + 'a>),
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
    let may_be_anything = options.given_format().is_none() && !options.has_columns();
    match options.given_format() {
        Some(format @ (Format::Fzz | Format::Gudhi)) => return Ok((format, Layout::Steps)),
        Some(format @ (Format::Lifetimes | Format::Snapshots)) => {
            return Ok((format, Layout::Lists));
        }
        Some(Format::Matrices | Format::Images | Format::Field) => {
            fail!(Parse, "byte 0: this is not an array in the .npy format")
        }
        Some(Format::Xyz) => return Ok((or_points(Format::Tracks), Layout::Xyz)),
        given
            if given == Some(Format::Mesh)
                || may_be_anything && lines.look_ahead(off::recognise)? =>
        {
            return Ok((or_points(Format::Mesh), Layout::Off));
        }
        _ => {}
    }
    // A title above steps, or the comment of a trajectory, may mention the headings of a table.
    let has_steps = may_be_anything && lines.look_ahead(fzz::begin_soon)?;
    let found = Header::best(options, |vocabulary| match vocabulary {
        Vocabulary::Exports if has_steps => Ok(None),
        _ => lines.look_ahead(|lines| Header::find(lines, options, vocabulary)),
    });
    // A comment that names x and y is no header, if the settings ask for frames and the rest is a trajectory.
    let may_be_comment = |header: &Header| header.format == Format::Points && options.has_radius();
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
        Ok(None) if !has_steps && !lines.look_ahead(fzz::may_be_faulty_steps)? => {
            fail!(Parse, "line 1: {UNKNOWN}")
        }
        Ok(None) => Ok((lines.look_ahead(fzz::recognise)?, Layout::Steps)),
    }
}

#[cfg(feature = "tiff")]
fn open_tiff<'a>(reader: Box<dyn Read + 'a>, options: &ReadOptions) -> Result<(Format, Body<'a>)> {
    match options.given_format().unwrap_or(if options.given.contains(&"width") {
        Format::Field
    } else {
        Format::Images
    }) {
        format @ (Format::Images | Format::Field) => Ok((format, Body::Tiff(reader))),
        _ => fail!(InvalidArgument, "this is a TIFF, so its `format` is images or field"),
    }
}

#[cfg(not(feature = "tiff"))]
fn open_tiff<'a>(_: Box<dyn Read + 'a>, _: &ReadOptions) -> Result<(Format, Body<'a>)> {
    fail!(
        Unavailable,
        "this is a TIFF, which the command reads: or else load it as an array, and give that to `images`"
    )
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
    pub fn open(path: impl AsRef<Path>, settings: &Settings) -> Result<Self> {
        let cannot = |error| Error::new(ErrorKind::Io, format!("cannot open the file: {error}"));
        let source = Self::new(std::fs::File::open(&path).map_err(cannot)?, settings)?;
        Ok(Self { path: Some(hash_of(&path.as_ref())), ..source })
    }

    /// Reads as much of a stream as it takes to know its format.
    pub fn new(reader: impl Read + 'a, settings: &Settings) -> Result<Self> {
        let options = &ReadOptions::new(settings)?;
        let (start, reader) = stream::open(reader)?;
        let (format, body) = if start.starts_with(npy::MAGIC) {
            let array = Npy::new(reader)?;
            (arrays::format_of(&array, options)?, Body::Array(array))
        } else if [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"]
            .iter()
            .any(|magic| start.starts_with(*magic))
        {
            open_tiff(reader, options)?
        } else if options.given_format().is_none()
            && [&b"ITEM: "[..], b"ply\n", b"ply\r"].iter().any(|magic| start.starts_with(magic))
        {
            // These have lines that look like the header of a table.
            fail!(Parse, "line 1: {UNKNOWN}")
        } else if start.starts_with(b"PK\x03\x04") {
            fail!(
                Parse,
                "line 1: this is a zip archive or a spreadsheet: save it as CSV, or an array as .npy"
            )
        } else {
            let mut lines = Lines::new(reader, options.code_page);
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
    pub fn read(self, sink: &mut dyn Intake) -> Result<Reading> {
        let Self { body, options, format, path } = self;
        let mut notes = Vec::new();
        match &body {
            Body::Text(_, Layout::Empty) => {
                // An empty file may have been meant for any reader, but no builder has anything to do.
                let uses = [Use::File, Use::Text, Use::Named, Use::Table];
                options.check_uses(&uses, "this file is empty")?
            }
            Body::Text(_, Layout::Table(header)) => options.check_use(format, header.medium())?,
            Body::Text(..) => options.check_use(format, Medium::Text)?,
            _ => options.check_use(format, Medium::Array)?,
        }
        if options.skip > 0 {
            notes.push(format!("lines skipped at the start: {}", options.skip));
        }
        let context = &mut Context { options: &options, sink, notes: &mut notes };
        let points = match body {
            #[cfg(feature = "tiff")]
            Body::Tiff(reader) => arrays::tiff::read(reader, format, context).map(|()| None)?,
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
                context.sink.begin(Origin::Builder)?;
                context.sink.describe(Fact::Positional);
                points.build(format, context)?;
                Some(points)
            }
            Body::Text(mut lines, Layout::Steps | Layout::Empty) => {
                if let Some(path) = path {
                    context.sink.begin(Origin::File(path))?;
                }
                let read = if format == Format::Gudhi { gudhi::read } else { fzz::read };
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
        let sink = &mut StepsIgnored { options: &Options::default(), within: None };
        let context = &mut Context { options: &self.options, sink, notes: &mut Vec::new() };
        tracks::frames(&mut rows::read(&mut lines, header, context)?, context)
    }
}

impl std::fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Source").field("format", &self.format).finish_non_exhaustive()
    }
}
