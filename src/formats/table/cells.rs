//! The cells of a table, gathered into columns of numbers and vertices.

use super::header::Header;
use super::names::{Names, is_missing};
use crate::barcode::Labels;
use crate::error::{Result, fail, quoted};
use crate::filtration::{Fact, Intake};
use crate::formats::notes::NotedRows;
use crate::formats::options::ReadOptions;
use crate::formats::place::Place;
use crate::formats::roles::{Role, Vocabulary, is_track};
use crate::formats::text::numbers::{Clock, Numbers};
use crate::host::{Buf, NONE};
use crate::settings::{DateOrder, Format, Times};
use crate::times::TimeKind;

#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    Text(&'a str),
    /// NaN is a missing value.
    Number(f64),
    /// Seconds since 1970, and whether it has a zone.
    Date(f64, Clock),
}

pub(crate) struct Table {
    pub header: Header,
    /// Where each row is.
    pub places: Buf<Place>,
    /// By role. A column that the table lacks is empty, and a missing coordinate is NaN.
    numbers: [Buf<f64>; Role::COUNT],
    vertices: [Buf<u32>; Role::COUNT],
    /// The rows that have no id, rising.
    pub nameless: Buf<usize>,
    pub labels: Option<Labels>,
    pub times: TimeKind,
}

impl Table {
    pub fn numbers(&self, role: Role) -> &[f64] {
        &self.numbers[role as usize]
    }

    pub fn vertices(&self, role: Role) -> &[u32] {
        &self.vertices[role as usize]
    }

    /// A vertex as the file has it.
    pub fn shown(&self, vertex: u32) -> String {
        self.labels
            .as_ref()
            .and_then(|labels| labels.get(vertex as usize))
            .map_or_else(|| vertex.to_string(), quoted)
    }

    /// Tells the sink what the vertices and the times stand for.
    pub fn describe(&self, sink: &mut dyn Intake, options: &ReadOptions) -> Result<()> {
        if self.header.heading(Role::X).is_some() && self.header.heading(Role::Id).is_none() {
            sink.describe(Fact::Positional);
        }
        if !self.places.is_empty() {
            sink.declare_times(self.times, options.unit_seconds)?;
        }
        self.labels.as_ref().map_or(Ok(()), |labels| sink.set_labels(&mut labels.iter()))
    }
}

/// A table that is being filled.
pub(crate) struct TableBuilder {
    pub table: Table,
    numbers: Numbers,
    names: Names,
    /// The other reading of each date that may have its month first, with its column and row.
    month_first: Buf<(Role, usize, f64)>,
    hidden: NotedRows,
    /// Whether an id that marks a missing value is no name.
    marks_untracked: bool,
}

impl TableBuilder {
    pub fn new(header: Header, options: &ReadOptions) -> Self {
        let numbers = Numbers::new(options, header.delimiter);
        let marks_untracked =
            options.names.is_none() && header.heading(Role::Id).is_some_and(is_track);
        let table = Table {
            header,
            places: Buf::new(),
            numbers: Default::default(),
            vertices: Default::default(),
            nameless: Buf::new(),
            labels: None,
            times: TimeKind::Numbers,
        };
        Self {
            table,
            numbers,
            names: Names::new(options.names),
            month_first: Buf::new(),
            hidden: NotedRows::default(),
            marks_untracked,
        }
    }

    /// Adds the row that has `cell(k)` in column k.
    pub fn push<'a>(&mut self, cell: impl Fn(usize) -> Cell<'a>, place: Place) -> Result<()> {
        let is_hidden = |&(role, k): &(Role, usize)| match cell(k) {
            _ if role != Role::Visible => false,
            Cell::Text(text) => text.eq_ignore_ascii_case("false") || text == "0",
            Cell::Number(number) | Cell::Date(number, _) => number == 0.0,
        };
        if self.table.header.columns.iter().any(is_hidden) {
            self.hidden.add(place);
            return Ok(());
        }
        for at in 0..self.table.header.columns.len() {
            let (role, k) = self.table.header.columns[at];
            let cell = match cell(k) {
                Cell::Number(number) | Cell::Date(number, _) if number.is_nan() => Cell::Text(""),
                cell => cell,
            };
            match role {
                Role::Visible => Ok(()),
                _ if role.is_name() => self.push_name(role, cell, place),
                _ => self
                    .number(role, cell, place)
                    .and_then(|number| Ok(self.table.numbers[role as usize].push(number)?)),
            }
            .map_err(|error| error.at(place))?;
        }
        Ok(self.table.places.push(place)?)
    }

    fn push_name(&mut self, role: Role, cell: Cell, place: Place) -> Result<()> {
        // Trackers mark the points that they could not link.
        let is_untracked = |text: &str| self.marks_untracked && is_missing(text);
        let name = match cell {
            Cell::Text(text) if role == Role::Id && (text.is_empty() || is_untracked(text)) => {
                self.table.nameless.push(self.table.places.len()).map(|()| NONE)?
            }
            Cell::Text("") => fail!(Parse, "the column `{}` is empty", role.name()),
            Cell::Text(text) => self.names.add(text, place)?,
            Cell::Number(number) => self.names.add(&number.to_string(), place)?,
            Cell::Date(..) => fail!(InvalidArgument, "the column `{}` has dates", role.name()),
        };
        Ok(self.table.vertices[role as usize].push(name)?)
    }

    fn number(&mut self, role: Role, cell: Cell, place: Place) -> Result<f64> {
        // A data frame has 20240131 as a number, and it may be a date all the same.
        if let Cell::Number(number) = cell
            && role.is_time()
            && self.numbers.may_have_dates_as_numbers()
            && number.fract() == 0.0
            && (1e6..1e8).contains(&number)
        {
            return self.number(role, Cell::Text(&number.to_string()), place);
        }
        let is_endless =
            |text: &str| ["", "inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(text));
        Ok(match (role, cell) {
            (Role::End, Cell::Text(text)) if is_endless(text) => f64::INFINITY,
            (Role::End, Cell::Number(f64::INFINITY) | Cell::Date(f64::INFINITY, _)) => {
                f64::INFINITY
            }
            (Role::X | Role::Y | Role::Z, Cell::Text(text))
                if is_missing(text) && (text == "#N/A" || !text.starts_with('#')) =>
            {
                f64::NAN
            }
            (_, Cell::Text("")) => fail!(Parse, "the column `{}` is empty", role.name()),
            (_, Cell::Text(text)) if role.is_time() => {
                let (time, other) = self.numbers.time(text, place)?;
                self.month_first
                    .extend(other.map(|other| (role, self.table.places.len(), other)))?;
                time
            }
            (_, Cell::Text(text)) => self.numbers.coordinate(text, place)?,
            (_, Cell::Number(number) | Cell::Date(number, _)) if number.is_infinite() => {
                fail!(
                    Parse,
                    "the column `{}` has {number}, which is not a finite number",
                    role.name()
                )
            }
            (_, Cell::Number(time) | Cell::Date(time, _)) if role.is_time() => {
                let clock = if let Cell::Date(_, clock) = cell { clock } else { Clock::Number };
                self.numbers
                    .require_clock(clock, place, || format!("`{}`", role.name()))
                    .map(|()| time)?
            }
            (_, Cell::Number(number)) => number,
            (_, Cell::Date(..)) => fail!(InvalidArgument, "the column `{}` has dates", role.name()),
        })
    }

    pub fn finish(self, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Table> {
        let Self { mut table, numbers, names, month_first, hidden, .. } = self;
        numbers.finish(options.window.map_or(0.0, |window| window.length))?;
        if let Some((order, place)) = numbers.deciding_order()? {
            let first = if order == DateOrder::Mdy { "month" } else { "day" };
            notes.push(format!(
                "all dates are read with the {first} first, as that on {place} must be"
            ));
            for &(role, row, time) in month_first.iter().filter(|_| order == DateOrder::Mdy) {
                table.numbers[role as usize][row] = time;
            }
        }
        table.times = numbers.kind_of_dates().unwrap_or(table.times);
        let (vertices, labels) = names.finish(notes)?;
        for name in table.vertices.iter_mut().flat_map(|column| column.iter_mut()) {
            *name = vertices.get(*name as usize).map_or(NONE, |&vertex| vertex);
        }
        table.labels = labels;
        note_columns(&table, options, notes)?;
        if numbers.has_written_dates {
            notes.push(
                "dates are read as seconds since 1970, in UTC where they have no offset".into(),
            );
        }
        hidden.note(notes, "rows left out as they are marked as not visible");
        Ok(table)
    }
}

/// Refuses a length of time whose unit would have to be guessed.
fn check_units(has_dates: bool, options: &ReadOptions) -> Result<()> {
    match (has_dates, options.times) {
        (false, Times::Dates) => {
            fail!(InvalidArgument, "`times` is dates, but this table's are plain numbers")
        }
        (true, Times::Numbers) => {
            fail!(InvalidArgument, "`times` is numbers, but this table has dates")
        }
        (true, _) if options.unit.is_some() => {
            fail!(InvalidArgument, "`unit` is for times that are numbers, but this table has dates")
        }
        _ => (),
    }
    for (name, length) in [("window", options.window), ("bin", options.bin)] {
        match length.map(|length| length.has_unit) {
            Some(false) if has_dates => fail!(
                InvalidArgument,
                "the times are dates, so `{name}` needs a unit, as in 20s, 2h or 5d"
            ),
            Some(true) if !has_dates => fail!(
                InvalidArgument,
                "`{name}` is a duration, but the times are plain numbers: set their `unit`, as in s or ms, or give a plain number"
            ),
            _ => (),
        }
    }
    Ok(())
}

/// Says which columns are used.
fn note_columns(table: &Table, options: &ReadOptions, notes: &mut Vec<String>) -> Result<()> {
    if table.places.is_empty() {
        notes.push("the table has no rows".into());
    } else if table.header.format != Format::Points {
        check_units(table.times.has_unit(), options)?;
    }
    let Header { headings, columns, has_headings, format, .. } = &table.header;
    let unused = (0..headings.len()).filter(|&k| columns.iter().all(|column| column.1 != k));
    let unused = Vec::from_iter(unused.filter_map(|k| match has_headings {
        true => (!headings[k].is_empty()).then(|| quoted(&headings[k])),
        false => (k >= options.positions.len()).then(|| format!("column {}", k + 1)),
    }));
    if !unused.is_empty() {
        let more = if unused.len() > 16 {
            format!(" and {} more", unused.len() - 16)
        } else {
            String::new()
        };
        notes.push(format!(
            "these columns are not used: {}{more}",
            unused[..unused.len().min(16)].join(", ")
        ));
    }
    if table.header.vocabulary == Vocabulary::Exports {
        let roles = Vec::from_iter(
            columns.iter().map(|&(role, k)| format!("{} is {}", role.name(), quoted(&headings[k]))),
        );
        notes.push(format!("{}: `columns` chooses others", roles.join(", ")));
    }
    if *format == Format::Tracks && table.vertices(Role::Id).is_empty() {
        notes.push("there is no column `id`, so each row is a point of its own".into());
    }
    Ok(())
}
