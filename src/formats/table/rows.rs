//! The lines of a table, sorted into rows and what only looks like them.

use super::cells::{Cell, Table, TableBuilder};
use super::header::{Header, is_comment};
use crate::error::{Result, fail, quoted};
use crate::formats::notes::{Context, NotedRows};
use crate::formats::options::ReadOptions;
use crate::formats::place::{Place, on_line};
use crate::formats::roles::{Role, Vocabulary};
use crate::formats::text::fields::Fields;
use crate::formats::text::lines::Lines;
use crate::formats::text::numbers::Numbers;
use crate::settings::is_unit;

/// A quoted field may span this many lines. Past that, its closing quote is taken to be missing.
const LONGEST_RECORD: u64 = 100;

const UNITS: [&str; 26] = [
    "nm", "um", "µm", "μm", "micron", "microns", "mm", "cm", "km", "meter", "meters", "metre",
    "metres", "ft", "px", "pixel", "pixels", "deg", "degree", "degrees", "°", "å", "frames", "utc",
    "a.u.", "-",
];

/// Whether a line that is about to be passed over has a number wherever a row has one.
fn looks_like_row(header: &Header, fields: &Fields) -> bool {
    let mut trial = Numbers::new(&ReadOptions::default(), fields.delimiter);
    let place = Place::Line(0);
    header.columns.iter().all(|&(role, k)| match role {
        Role::End | Role::Visible => true,
        _ if role.is_name() => !fields.get(k).is_empty(),
        _ if role.is_time() => trial.time(fields.get(k), place).is_ok(),
        _ => trial.coordinate(fields.get(k), place).is_ok(),
    })
}

/// Whether a line has a unit or another heading wherever a row has a number.
fn continues_header(header: &Header, fields: &Fields) -> bool {
    let columns =
        header.columns.iter().filter(|column| !column.0.is_name() && column.0 != Role::Visible);
    let mut cells = columns
        .map(|column| fields.get(column.1).to_lowercase())
        .filter(|text| !text.is_empty())
        .peekable();
    let is_heading = |text: String| {
        let is_word = is_unit(&text) || UNITS.contains(&text.as_str()) || text.contains("yy");
        is_word
            || text.starts_with(['(', '[']) && text.contains(char::is_alphabetic)
            || text.contains(['(', '[', '\u{fffd}']) && !text.contains(char::is_numeric)
            || Role::of_heading(&text, Vocabulary::Exports).is_some()
                && !text.contains(char::is_numeric)
    };
    cells.peek().is_some() && cells.all(is_heading)
}

/// A short row may have lost a field anywhere, and a long one may have split a number. `first` has
/// the fields of the first row, without and with the empty ones at its end.
fn check_width(
    header: &Header,
    fields: &Fields,
    first: [usize; 2],
    options: &ReadOptions,
) -> Result<()> {
    let needed = header.columns.iter().map(|column| column.1 + 1).max().unwrap_or(0);
    let width = header.headings.len();
    let has_free_end = options.positions.last() == Some(&None);
    let [least, most] = match header.has_headings {
        true => [width; 2],
        false if has_free_end => [needed, usize::MAX],
        false => first,
    };
    if fields.len() > most || fields.written() < least {
        let found = fields.len().max(fields.written().min(width));
        let may_vary = !header.has_headings && found >= needed;
        let way_out =
            if may_vary { ": if only unused fields differ, end `columns` with -" } else { "" };
        fail!(Parse, "the row has {found} fields, but the table has {width} columns{way_out}");
    }
    match header.twins {
        Some([a, b]) if fields.get(a) != fields.get(b) => {
            fail!(
                Parse,
                "the two columns {} differ: choose with `columns`",
                quoted(&header.headings[a])
            )
        }
        _ => Ok(()),
    }
}

/// Refuses a line above the table that may be part of it.
fn check_title(header: &Header, fields: &Fields, line: &str) -> Result<()> {
    if header.has_headings && looks_like_row(header, fields) {
        fail!(Parse, "this looks like a row, but the header is below it, on line {}", header.line);
    }
    if !header.has_headings && line.contains(char::is_numeric) {
        let (found, width) = (fields.len(), header.headings.len());
        fail!(
            Parse,
            "the row has {found} fields, but the table has {width} columns: `skip` passes over the first lines"
        );
    }
    Ok(())
}

pub(crate) fn read(lines: &mut Lines, header: Header, context: &mut Context) -> Result<Table> {
    let mut fields = Fields::new(header.delimiter);
    let mut rows = TableBuilder::new(header, context.options);
    let starts_with_name =
        rows.table.header.columns.iter().any(|&(role, k)| k == 0 && role.is_name());
    let (mut first, mut passed) = (None, NotedRows::default());
    while let Some((number, line)) = lines.next()? {
        context.sink.poll(16 + line.len())?;
        let (header, place) = (&rows.table.header, Place::Line(number));
        if line.trim().is_empty() || number == header.line && header.has_headings {
            continue;
        }
        fields.split(&line)?;
        if is_comment(&line) {
            let is_tight = !line.trim_start().trim_start_matches(['#', '%', '/']).starts_with(' ');
            if starts_with_name && is_tight && looks_like_row(header, &fields) {
                fail!(
                    Parse,
                    "{place}: {} may be a name or start a comment: quote it, or put a space after the mark",
                    quoted(fields.get(0))
                );
            }
            continue;
        }
        if number < header.line {
            check_title(header, &fields, &line).map_err(on_line(number))?;
            if !header.has_headings && fields.len() > 0 {
                passed.add(place);
            }
            continue;
        }
        while fields.is_open {
            match lines.next()? {
                Some((next, more)) if next - number < LONGEST_RECORD => fields.add_line(&more)?,
                _ => fail!(Parse, "{place}: a quote is opened and not closed"),
            }
        }
        if fields.len() == 0 || fields.iter().eq(header.headings.iter().map(String::as_str)) {
            continue;
        }
        if first.is_none() && continues_header(header, &fields) {
            passed.add(place);
            continue;
        }
        let first = *first.get_or_insert([fields.len(), fields.written()]);
        check_width(header, &fields, first, context.options).map_err(on_line(number))?;
        rows.push(|k| Cell::Text(fields.get(k)), place)?;
    }
    let table = rows.finish(context.options, context.notes)?;
    passed.note(context.notes, "lines of headings or units passed over");
    Ok(table)
}
