//! Where in the input something is, and counts of what was dropped or assumed.

use super::ReadOptions;
use std::fmt;

/// Counted from 1.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    Line(u64),
    /// Of a table in memory.
    Row(u64),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Row(number) => write!(f, "row {number}"),
        }
    }
}

/// How often something happened, and where it did first.
#[derive(Default)]
pub(super) struct NotedRows {
    count: u64,
    first: Option<Place>,
}

impl NotedRows {
    pub fn add(&mut self, place: Place) {
        self.count += 1;
        self.first.get_or_insert(place);
    }

    pub fn note(&self, notes: &mut Vec<String>, what: impl fmt::Display) {
        let Some(place) = self.first else { return };
        notes.push(match self.count {
            1 => format!("{what}: 1, on {place}"),
            count => format!("{what}: {count}, such as on {place}"),
        });
    }
}

/// What every stage of reading has at hand.
pub(super) struct Context<'a> {
    pub options: &'a ReadOptions,
    pub sink: &'a mut dyn crate::sink::Sink,
    pub notes: &'a mut Vec<String>,
}
