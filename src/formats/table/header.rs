//! Finds a table's header, its delimiter, and what each column means.

use crate::error::{ErrorKind, Result, fail, quoted};
use crate::formats::options::ReadOptions;
use crate::formats::place::on_line;
use crate::formats::roles::{Role, Vocabulary, is_degrees};
use crate::formats::steps::fzz::is_step;
use crate::formats::text::fields::Fields;
use crate::formats::text::lines::Lines;
use crate::formats::uses::Medium;
use crate::settings::Format;

/// A header is looked for in this many lines that are not blank or comments.
const SEARCH: usize = 32;
/// No header is longer.
const LONGEST: usize = 1 << 16;
pub(crate) const UNKNOWN: &str = "the file is in no format that zz reads: docs/other-formats.md shows how to bring in \
    such data as PDB, LAMMPS, OBJ, PLY or poses";
const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];

pub(crate) const WAY_OUT: &str = "no header names the columns (time, from, to; or start, end, from, to; or \
    time, id, x, y): name them with `columns`, as in time,from,to or time=Zeit,from=Von,to=An";

pub(crate) struct Header {
    pub format: Format,
    pub vocabulary: Vocabulary,
    pub delimiter: u8,
    /// The line of the header, or else of the first row.
    pub line: u64,
    pub has_headings: bool,
    /// The heading of each column, which is empty without a header.
    pub headings: Vec<String>,
    /// The columns that are used.
    pub columns: Vec<(Role, usize)>,
    /// Two columns of times with one heading, as pandas writes an index. They must agree.
    pub twins: Option<[usize; 2]>,
}

/// Whether the text starts with what a spreadsheet writes for a formula that failed.
pub(crate) fn is_error_cell(text: &str) -> bool {
    let errors = ["#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!"];
    errors.iter().any(|error| text.starts_with(error))
}

pub(crate) fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    (line.starts_with(['#', '%']) || line.starts_with("//")) && !is_error_cell(line)
}

/// A set of columns that makes a table.
struct Form {
    format: Format,
    needed: &'static [Role],
    optional: &'static [Role],
}

/// Unless the user has chosen a format, the first that fits is taken.
static FORMS: [Form; 5] = {
    use Role::*;
    [
        Form { format: Format::Tracks, needed: &[Time, X, Y], optional: &[Id, Z, Visible] },
        Form { format: Format::Contacts, needed: &[From, To, Start, End], optional: &[] },
        Form { format: Format::Contacts, needed: &[From, To, Time], optional: &[End] },
        Form { format: Format::Points, needed: &[X, Y], optional: &[Id, Z] },
        Form { format: Format::Graphs, needed: &[From, To, Time], optional: &[Weight] },
    ]
};

/// Whether a line that is no header looks like a row. Blanks also part the words of a title.
fn may_be_row(fields: &Fields, text: &str) -> bool {
    fields.len() > 1 && fields.delimiter != b' '
        || fields.len() > 2 && text.starts_with(char::is_numeric)
}

/// Whether a field is several numbers, as when blanks and tabs both part the columns.
fn is_several_numbers(field: &str) -> bool {
    field.contains(' ') && field.split_whitespace().all(|word| word.parse::<f64>().is_ok())
}

impl Header {
    pub fn heading(&self, role: Role) -> Option<&str> {
        let &(_, column) = self.columns.iter().find(|&&(other, _)| other == role)?;
        Some(&self.headings[column])
    }

    /// A column as a message names it.
    pub fn column_name(&self, role: Role) -> String {
        let column =
            self.columns.iter().find(|column| column.0 == role).map_or(0, |column| column.1);
        if self.has_headings {
            format!("the column {}", quoted(&self.headings[column]))
        } else {
            format!("column {}", column + 1)
        }
    }

    pub fn has_ends(&self) -> bool {
        self.heading(Role::End).is_some()
    }

    pub fn medium(&self) -> Medium {
        Medium::Table { has_ends: self.has_ends() }
    }

    /// Whether x and y are degrees of longitude and latitude.
    pub fn is_on_earth(&self, options: &ReadOptions) -> bool {
        let is_known = |role: Role| self.heading(role).is_some_and(is_degrees);
        options.on_earth().unwrap_or(is_known(Role::X) && is_known(Role::Y))
    }

    /// What `find` gives with the common headings if that suits the settings, and else with all.
    pub fn best(
        options: &ReadOptions,
        mut find: impl FnMut(Vocabulary) -> Result<Option<Self>>,
    ) -> Result<Option<Self>> {
        let suits = |header: &Self| options.check_use(header.format, header.medium()).is_ok();
        let common = find(Vocabulary::Common);
        match &common {
            Ok(Some(header)) if suits(header) => return common,
            Err(error) if error.kind() != ErrorKind::Parse => return common,
            _ => {}
        }
        match find(Vocabulary::Exports) {
            Ok(Some(header)) if suits(&header) || !matches!(common, Ok(Some(_))) => {
                Ok(Some(header))
            }
            _ => common,
        }
    }

    /// The header of a table, or `None` if the file is something else.
    pub fn find(
        lines: &mut Lines,
        options: &ReadOptions,
        vocabulary: Vocabulary,
    ) -> Result<Option<Self>> {
        let is_table = options.given_format().is_some() || options.has_columns();
        let mut searched = 0;
        // The last header that stands in a comment, which counts if there is no other.
        let mut commented = None::<Self>;
        let mut first_row = None;
        // Each is costly to make, and most files need one or none.
        let mut splitters = DELIMITERS.map(|delimiter| (delimiter, None));
        while let Some((number, line)) = lines.next()? {
            if line.trim().is_empty() || line.len() > LONGEST {
                continue;
            }
            if !is_table && is_step(&line) {
                return Ok(None);
            }
            let text = line.trim_start_matches(['#', '%', '/', ' ']);
            let occurs = |delimiter: u8| text.as_bytes().contains(&delimiter);
            for (delimiter, fields) in
                splitters.iter_mut().filter(|(delimiter, _)| occurs(*delimiter))
            {
                let fields = fields.get_or_insert_with(|| Fields::new(*delimiter));
                fields.split(text)?;
                if is_comment(&line) {
                    // A comment need not be a header at all, so it is never refused.
                    if let Ok(Some(header)) = Self::of_headings(fields, number, options, vocabulary)
                    {
                        commented = Some(header);
                    }
                    continue;
                }
                let header = if options.positions.is_empty() {
                    Self::of_headings(fields, number, options, vocabulary)
                } else {
                    Self::of_positions(fields, number, options)
                };
                if let Some(header) = header.map_err(on_line(number))? {
                    return Ok(Some(header));
                }
                if may_be_row(fields, text) {
                    first_row.get_or_insert(number);
                }
                // A header in a comment need not be parted as the rows are. The first row decides.
                if let Some(header) = &mut commented
                    && searched == 0
                    && !occurs(header.delimiter)
                    && fields.len() == header.headings.len()
                {
                    header.delimiter = *delimiter;
                }
            }
            searched += usize::from(!is_comment(&line));
            if searched == SEARCH {
                break;
            }
        }
        match first_row.or(is_table.then_some(1)).filter(|_| commented.is_none()) {
            Some(_) if searched == 0 => fail!(Parse, "line 1: the file is empty, and {WAY_OUT}"),
            Some(line) => fail!(Parse, "line {line}: {WAY_OUT}. Or else {UNKNOWN}"),
            None => Ok(commented),
        }
    }

    fn of_positions(fields: &Fields, line: u64, options: &ReadOptions) -> Result<Option<Self>> {
        let needed = options.positions.iter().rposition(Option::is_some).map_or(1, |last| last + 1);
        let has_blanks_too =
            fields.delimiter == b'\t' && fields.iter().take(needed).any(is_several_numbers);
        if fields.len() < needed || has_blanks_too {
            return Ok(None);
        }
        // The roles are given, so this line is a header only if it has no digit where numbers go.
        let is_wordy = |(k, role): (usize, &Option<Role>)| {
            role.is_none_or(|role| role.is_name() || !fields.get(k).contains(char::is_numeric))
        };
        let has_headings = options.positions.iter().enumerate().all(is_wordy);
        let headings =
            Vec::from_iter(fields.iter().map(|text| if has_headings { text } else { "" }));
        let header = Self::of_names(&headings, options, Vocabulary::Common)?;
        Ok(header.map(|header| Self { delimiter: fields.delimiter, line, has_headings, ..header }))
    }

    fn of_headings(
        fields: &Fields,
        line: u64,
        options: &ReadOptions,
        vocabulary: Vocabulary,
    ) -> Result<Option<Self>> {
        let headings = Vec::from_iter(fields.iter());
        let known = headings
            .iter()
            .filter(|heading| options.role_of(heading, vocabulary).is_some())
            .count();
        // Words parted by spaces may be a title that merely mentions the columns.
        let most_unknown = if vocabulary == Vocabulary::Common { 1 } else { known };
        if fields.delimiter == b' ' && headings.len() > known + most_unknown
            || !options.positions.is_empty()
        {
            return Ok(None);
        }
        let header = Self::of_names(&headings, options, vocabulary)?;
        Ok(header.map(|header| Self { delimiter: fields.delimiter, line, ..header }))
    }

    /// The table that has these headings, if they make one.
    pub fn of_names(
        headings: &[&str],
        options: &ReadOptions,
        vocabulary: Vocabulary,
    ) -> Result<Option<Self>> {
        // Each column's role, and its rank: of several columns with one role, the lowest rank wins.
        let role_of = |(column, heading): (usize, &&str)| match &options.positions[..] {
            [] => options.role_of(heading, vocabulary),
            positions => positions.get(column).copied().flatten().map(|role| (role, 0)),
        };
        let roles = Vec::from_iter(headings.iter().enumerate().map(role_of));
        let best = |role: Role| {
            roles.iter().flatten().filter(|found| found.0 == role).min_by_key(|(_, rank)| *rank)
        };
        let has = |role: &Role| best(*role).is_some();
        let fits = |form: &&Form| {
            options.table_format().is_none_or(|format| format == form.format)
                && form.needed.iter().all(has)
                && options.headings.iter().all(|(role, heading)| heading == "-" || has(role))
        };
        let Some(&Form { format, needed, optional }) = FORMS.iter().find(fits) else {
            if !options.positions.is_empty() {
                fail!(
                    InvalidArgument,
                    "the roles in `columns` do not make contacts, tracks or points"
                );
            }
            return Ok(None);
        };
        let mut columns = Vec::new();
        let mut twins = None;
        for role in needed.iter().chain(optional).copied().filter(has) {
            let winner = best(role);
            let places = Vec::from_iter((0..roles.len()).filter(|&k| roles[k].as_ref() == winner));
            match places[..] {
                [a, b]
                    if role == Role::Time
                        && options.positions.is_empty()
                        && headings[a] == headings[b] =>
                {
                    twins = Some([a, b])
                }
                [a, b, ..]
                    if role == Role::X
                        && options.positions.is_empty()
                        && headings[a] == headings[b] =>
                {
                    fail!(
                        Parse,
                        "there are several columns {}, but zz needs a row for each point, so {UNKNOWN}",
                        quoted(headings[a])
                    )
                }
                [a, b, ..] => {
                    let [a, b] = [a, b].map(|k| quoted(headings[k]));
                    let name = role.name();
                    fail!(
                        Parse,
                        "both {a} and {b} could be the column `{name}`: choose with `columns`, as in {name}=HEADING"
                    );
                }
                _ => {}
            }
            columns.push((role, places[0]));
        }
        let headings = headings.iter().map(|&heading| heading.into()).collect();
        Ok(Some(Self {
            format,
            vocabulary,
            delimiter: b',',
            line: 0,
            has_headings: true,
            headings,
            columns,
            twins,
        }))
    }
}
