//! Counts of what was dropped or assumed, and what every stage of reading has at hand.

use super::options::ReadOptions;
use super::place::Place;
use crate::filtration::Intake;
use std::fmt;

/// How often something happened, and where it did first.
#[derive(Default)]
pub(crate) struct NotedRows {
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
pub(crate) struct Context<'a> {
    pub options: &'a ReadOptions,
    pub sink: &'a mut dyn Intake,
    pub notes: &'a mut Vec<String>,
}
