//! A table that is in memory, such as a data frame.

use super::build::build_table;
use super::cells::{Cell, TableBuilder};
use super::header::{Header, WAY_OUT};
use crate::error::{Result, fail, quoted};
use crate::filtration::Intake;
use crate::formats::notes::Context;
use crate::formats::options::ReadOptions;
use crate::formats::place::Place;
use crate::formats::reading::Reading;
use crate::formats::roles::Role;
use crate::formats::text::fields::trimmed;
use crate::formats::text::numbers::Clock;
use crate::settings::Settings;
use crate::times::TimeKind;

/// The cells of one column. NaN is a missing value.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Column<'a> {
    /// Numbers.
    Numbers(&'a [f64]),
    /// Dates without a zone, as seconds since 1970.
    Dates(&'a [f64]),
    /// Dates with a zone, as seconds since 1970 in UTC.
    ZonedDates(&'a [f64]),
    /// Durations, as seconds.
    Durations(&'a [f64]),
    /// Positions in a list of texts, which are read as those of a file are.
    Texts(&'a [f64], &'a [&'a str]),
    /// Values of another type, with its name. The table is refused if it needs them.
    Other(&'a str),
}

impl<'a> Column<'a> {
    fn cell(self, row: usize) -> Cell<'a> {
        match self {
            Self::Numbers(values) | Self::Durations(values) => Cell::Number(values[row]),
            Self::Dates(values) => Cell::Date(values[row], Clock::Local),
            Self::ZonedDates(values) => Cell::Date(values[row], Clock::Zoned),
            Self::Texts(at, texts) if !at[row].is_nan() => {
                Cell::Text(trimmed(texts[at[row] as usize]))
            }
            _ => Cell::Text(""),
        }
    }

    fn check(self, rows: usize) -> Result<()> {
        match self {
            Self::Other(kind) => {
                fail!(InvalidArgument, "it holds {kind}, and not numbers, dates or texts")
            }
            Self::Numbers(values)
            | Self::Dates(values)
            | Self::ZonedDates(values)
            | Self::Durations(values)
            | Self::Texts(values, _)
                if values.len() != rows =>
            {
                fail!(InvalidArgument, "it has {} rows, but the table has {rows}", values.len())
            }
            Self::Texts(at, texts) if at.iter().any(|&at| at < 0.0 || at >= texts.len() as f64) => {
                fail!(InvalidArgument, "a position is not that of one of its {} texts", texts.len())
            }
            _ => Ok(()),
        }
    }
}

/// Reads `rows` rows of columns with their headings, as [`Source::read`](crate::formats::Source::read) reads
/// a table in a file. Errors and notes count rows from 1.
pub fn read_columns(
    sink: &mut dyn Intake,
    columns: &[(&str, Column)],
    rows: usize,
    settings: &Settings,
) -> Result<Reading> {
    let options = &ReadOptions::new(settings)?;
    let headings = Vec::from_iter(columns.iter().map(|column| trimmed(column.0)));
    let Some(header) =
        Header::best(options, |vocabulary| Header::of_names(&headings, options, vocabulary))?
    else {
        fail!(Parse, "{WAY_OUT}");
    };
    if options.skip > 0 || options.encoding.is_some() {
        fail!(InvalidArgument, "`skip` is for files, and so is `encoding`");
    }
    options.check_use(header.format, header.medium())?;
    for &(_, k) in &header.columns {
        columns[k]
            .1
            .check(rows)
            .map_err(|error| error.at(format_args!("the column {}", quoted(headings[k]))))?;
    }
    if let Some([first, _]) = header.twins {
        fail!(Parse, "there are two columns {}", quoted(headings[first]));
    }
    let has_durations = header.columns.iter().any(|&(role, k)| {
        matches!((role, columns[k].1), (Role::Time | Role::Start, Column::Durations(_)))
    });
    let (mut table, mut notes) = (TableBuilder::new(header, options), Vec::new());
    if has_durations {
        table.table.times = TimeKind::Durations;
    }
    for row in 0..rows {
        sink.poll(16)?;
        table.push(|k| columns[k].1.cell(row), Place::Row(row as u64 + 1))?;
    }
    let table = table.finish(options, &mut notes)?;
    let points = build_table(table, &mut Context { options, sink, notes: &mut notes })?;
    Ok(Reading { notes, points })
}
