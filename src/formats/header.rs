//! Finds a table's header, its delimiter, and what each column means.

use super::fields::Fields;
use super::lines::Lines;
use super::steps::is_step;
use super::{Format, ReadOptions, on_line, quoted};
use crate::error::{Result, fail};

/// A header is looked for in this many lines that are not blank or comments.
const SEARCH: usize = 32;
/// No header is longer.
const LONGEST: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Time,
    Start,
    End,
    From,
    To,
    Id,
    X,
    Y,
    Z,
}

impl Role {
    pub const NAMES: [(&str, Self); 9] = {
        use Role::*;
        [
            ("time", Time),
            ("start", Start),
            ("end", End),
            ("from", From),
            ("to", To),
            ("id", Id),
            ("x", X),
            ("y", Y),
            ("z", Z),
        ]
    };

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn is_name(self) -> bool {
        matches!(self, Self::From | Self::To | Self::Id)
    }

    /// The role that a heading commonly stands for. A unit in brackets is ignored.
    fn of_heading(heading: &str) -> Option<Self> {
        let word = heading
            .split(['(', '['])
            .next()?
            .to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "");
        let of_pair = ["id", "node", "vertex", "person", "name", "user", "agent"]
            .iter()
            .find_map(|stem| word.strip_prefix(stem));
        Some(match (word.as_str(), of_pair) {
            ("t" | "time" | "timestamp" | "date" | "datetime" | "frame" | "step", _) => Self::Time,
            ("start" | "begin" | "onset" | "starttime" | "tstart" | "startdate", _) => Self::Start,
            ("end" | "stop" | "terminus" | "endtime" | "tend" | "enddate", _) => Self::End,
            ("from" | "source" | "src" | "sender" | "u" | "i" | "a", _) | (_, Some("1" | "a")) => {
                Self::From
            }
            ("to" | "target" | "dst" | "receiver" | "v" | "j" | "b", _) | (_, Some("2" | "b")) => {
                Self::To
            }
            ("track" | "trackid" | "sensor" | "sensorid" | "particle" | "point" | "label", _)
            | (_, Some("" | "id")) => Self::Id,
            ("x", _) => Self::X,
            ("y", _) => Self::Y,
            ("z", _) => Self::Z,
            _ => return None,
        })
    }
}

pub(super) struct Header {
    pub format: Format,
    pub delimiter: u8,
    /// The line of the header, or 0 if there is none.
    pub line: u64,
    /// The heading of each column, which is empty without a header.
    pub headings: Vec<String>,
    /// The columns that are used.
    pub columns: Vec<(Role, usize)>,
}

/// Whether the text starts with what a spreadsheet writes for a formula that failed.
pub(super) fn is_error_cell(text: &str) -> bool {
    let errors = ["#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!"];
    errors.iter().any(|error| text.starts_with(error))
}

pub(super) fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    (line.starts_with(['#', '%']) || line.starts_with("//")) && !is_error_cell(line)
}

/// The format that these roles make, and those of them that it uses.
fn format_of(has: impl Fn(Role) -> bool, wanted: Option<Format>) -> Option<(Format, Vec<Role>)> {
    use Role::*;
    let forms: [(Format, &[Role], &[Role]); 4] = [
        (Format::Tracks, &[Time, X, Y], &[Id, Z]),
        (Format::Contacts, &[From, To, Start, End], &[]),
        (Format::Contacts, &[From, To, Time], &[End]),
        (Format::Points, &[X, Y], &[Id, Z]),
    ];
    let fits = |form: &&(Format, &[Role], _)| {
        wanted.is_none_or(|format| format == form.0) && form.1.iter().all(|&role| has(role))
    };
    let (format, needed, optional) = forms.iter().find(fits)?;
    Some((*format, needed.iter().chain(*optional).copied().filter(|&role| has(role)).collect()))
}

impl Header {
    pub fn has_ends(&self) -> bool {
        self.columns.iter().any(|column| column.0 == Role::End)
    }

    /// The header of a table, or `None` if the file is made of steps.
    pub fn find(lines: &mut Lines, options: &ReadOptions) -> Result<Option<Self>> {
        let is_table = options.format.is_some()
            || !options.positions.is_empty()
            || !options.headings.is_empty();
        let (mut searched, mut commented, mut first_row) = (0, None, None);
        // Each is costly to make, and most files need one or none.
        let mut splitters = [b'\t', b';', b',', b'|', b' '].map(|delimiter| (delimiter, None));
        while let Some((number, line)) = lines.next()? {
            if line.trim().is_empty() || line.len() > LONGEST {
                continue;
            }
            if !is_table && is_step(&line) {
                return Ok(None);
            }
            let text = line.trim_start_matches(['#', '%', '/', ' ']);
            for (delimiter, fields) in
                splitters.iter_mut().filter(|s| text.as_bytes().contains(&s.0))
            {
                let fields = fields.get_or_insert_with(|| Fields::new(*delimiter));
                fields.split(text)?;
                if is_comment(&line) {
                    commented =
                        Self::of_headings(fields, number, options).ok().flatten().or(commented);
                } else if let Some(header) =
                    Self::of_line(fields, number, options).map_err(on_line(number))?
                {
                    return Ok(Some(header));
                } else if fields.len() > 1 && fields.delimiter != b' '
                    || fields.len() > 2 && text.starts_with(char::is_numeric)
                {
                    first_row.get_or_insert(number);
                }
            }
            searched += usize::from(!is_comment(&line));
            if searched == SEARCH {
                break;
            }
        }
        if commented.is_none() && (is_table || first_row.is_some()) {
            fail!(
                Parse,
                "line {}: no header names the columns (time, from, to; or start, end, from, to; or \
                 time, id, x, y): name them with `columns`, as in time,from,to or time=Zeit,from=Von,to=An",
                first_row.unwrap_or(1)
            );
        }
        Ok(commented)
    }

    fn of_line(fields: &Fields, line: u64, options: &ReadOptions) -> Result<Option<Self>> {
        if options.positions.is_empty() {
            return Self::of_headings(fields, line, options);
        }
        if fields.len()
            < options.positions.iter().rposition(Option::is_some).map_or(1, |last| last + 1)
        {
            return Ok(None);
        }
        // The roles are given, so this line is a header only if it has no digit where numbers go.
        let is_wordy = |(k, role): (usize, &Option<Role>)| {
            role.is_none_or(|role| role.is_name() || !fields.get(k).contains(char::is_numeric))
        };
        let is_header = options.positions.iter().enumerate().all(is_wordy);
        let headings =
            (0..fields.len()).map(|k| if is_header { fields.get(k) } else { "" }.into()).collect();
        match Self::of_roles(
            &options.positions,
            headings,
            fields.delimiter,
            if is_header { line } else { 0 },
            options,
        )? {
            None => fail!(
                InvalidArgument,
                "the roles in `columns` do not make contacts, tracks or points"
            ),
            header => Ok(header),
        }
    }

    fn of_headings(fields: &Fields, line: u64, options: &ReadOptions) -> Result<Option<Self>> {
        let role_of = |heading: &str| {
            let given = options
                .headings
                .iter()
                .find(|given| given.1.to_lowercase() == heading.to_lowercase());
            let is_free = |role: &Role| options.headings.iter().all(|given| given.0 != *role);
            given.map(|given| given.0).or(Role::of_heading(heading).filter(is_free))
        };
        let roles: Vec<_> = fields.iter().map(role_of).collect();
        // Words parted by spaces may be a title that merely mentions the columns.
        let is_prose = fields.delimiter == b' ' && roles.iter().flatten().count() + 1 < roles.len();
        if is_prose || options.headings.iter().any(|given| !roles.contains(&Some(given.0))) {
            return Ok(None);
        }
        Self::of_roles(
            &roles,
            fields.iter().map(String::from).collect(),
            fields.delimiter,
            line,
            options,
        )
    }

    fn of_roles(
        roles: &[Option<Role>],
        headings: Vec<String>,
        delimiter: u8,
        line: u64,
        options: &ReadOptions,
    ) -> Result<Option<Self>> {
        let Some((format, used)) = format_of(|role| roles.contains(&Some(role)), options.format)
        else {
            return Ok(None);
        };
        let mut columns = Vec::new();
        for role in used {
            let mut places = (0..roles.len()).filter(|&k| roles[k] == Some(role));
            columns.extend(places.next().map(|k| (role, k)));
            if let (Some(second), Some(&(_, first))) = (places.next(), columns.last()) {
                let ([a, b], name) = ([first, second].map(|k| quoted(&headings[k])), role.name());
                fail!(
                    Parse,
                    "both {a} and {b} could be the column `{name}`: choose with `columns`, as in {name}=HEADING"
                );
            }
        }
        Ok(Some(Self { format, delimiter, line, headings, columns }))
    }
}
