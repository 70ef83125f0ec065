//! Which settings a file has a use for.

use super::options::ReadOptions;
use crate::error::Result;
use crate::settings::{Format, Use};

/// How a file is stored.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Medium {
    Array,
    Text,
    /// In a file or in memory. Contacts may have a column of ends.
    Table {
        has_ends: bool,
    },
}

impl ReadOptions {
    /// The builder that a format goes to, if any, and what a message calls the format.
    fn builder(&self, format: Format, medium: Medium) -> (Option<Use>, &'static str) {
        let (builder, name) = match format {
            Format::Auto | Format::Fzz | Format::Gudhi => return (None, "made of steps"),
            Format::Contacts if medium == (Medium::Table { has_ends: true }) => {
                (Use::EdgeIntervals, "contacts with an end")
            }
            Format::Contacts => (Use::Contacts, "contacts"),
            Format::Tracks | Format::Xyz if self.neighbours.is_some() => {
                (Use::Neighbours, "points with times and `neighbours`")
            }
            Format::Tracks | Format::Xyz => (Use::Rips, "points with times"),
            Format::Points => (Use::OscillatingRips, "points without times"),
            Format::Graphs => (Use::Graphs, "graphs"),
            Format::Matrices => (Use::Graphs, "matrices"),
            Format::Images => (Use::Images, "images"),
            Format::Field => (Use::Levelset, "a field"),
            Format::Mesh => (Use::Levelset, "a mesh"),
            Format::Lifetimes => (Use::Lifetimes, "lifetimes"),
            Format::Snapshots => (Use::Snapshot, "snapshots"),
        };
        (Some(builder), name)
    }

    /// Refuses a setting that would be ignored.
    pub fn check_use(&self, format: Format, medium: Medium) -> Result<()> {
        let (builder, name) = self.builder(format, medium);
        let is_table = matches!(medium, Medium::Table { .. });
        let has_points = matches!(format, Format::Tracks | Format::Points);
        let uses = [
            (Use::File, true),
            (Use::Text, medium != Medium::Array),
            (Use::Named, is_table || matches!(format, Format::Lifetimes | Format::Snapshots)),
            (Use::Table, is_table),
            (Use::TimedTable, is_table && format != Format::Points),
            (Use::PointTable, is_table && has_points),
            (Use::Trajectory, (format, medium) == (Format::Tracks, Medium::Text)),
            (Use::Mesh, format == Format::Mesh),
        ];
        let uses =
            Vec::from_iter(uses.into_iter().filter(|own| own.1).map(|own| own.0).chain(builder));
        let stored = if medium == Medium::Array { "an array: " } else { "" };
        self.check_uses(&uses, format_args!("this file is {stored}{name}"))
    }
}
