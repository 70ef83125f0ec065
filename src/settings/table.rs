//! How a table of settings is declared, and what it tells of each.

use super::value::{Kind, Type, choice};

choice! {
    /// What a setting can be for: an engine, a builder, or a kind of file.
    Use {
        /// An engine, in every language.
        Engine = "engine",
        /// An engine, as a flag of the command.
        Command = "command",
        /// [`Zigzag::snapshot`](crate::Zigzag::snapshot), and a list of snapshots.
        Snapshot = "snapshot",
        /// [`builders::rips`](crate::builders::rips).
        Rips = "rips",
        /// Rips complexes of the caller's arrays, and not of a file.
        RipsArrays = "rips-arrays",
        /// [`builders::neighbours`](crate::builders::neighbours).
        Neighbours = "neighbours",
        /// [`builders::oscillating_rips`](crate::builders::oscillating_rips).
        OscillatingRips = "oscillating-rips",
        /// [`builders::graphs`](crate::builders::graphs) and [`builders::matrices`](crate::builders::matrices).
        Graphs = "graphs",
        /// [`builders::contacts`](crate::builders::contacts).
        Contacts = "contacts",
        /// [`builders::edge_intervals`](crate::builders::edge_intervals).
        EdgeIntervals = "edge-intervals",
        /// [`builders::images`](crate::builders::images).
        Images = "images",
        /// The builders of level sets.
        Levelset = "levelset",
        /// [`builders::lifetimes`](crate::builders::lifetimes).
        Lifetimes = "lifetimes",
        /// Any file or table.
        File = "file",
        /// A file of text.
        Text = "text",
        /// A table or a list of simplices, whose vertices may have names.
        Named = "named",
        /// A table.
        Table = "table",
        /// A table with times.
        TimedTable = "timed-table",
        /// A table of points.
        PointTable = "point-table",
        /// An xyz file.
        Trajectory = "trajectory",
        /// A file with a mesh.
        Mesh = "mesh",
    }
}

impl Use {
    /// The use with this name, such as `rips` or `edge_intervals`.
    pub fn named(name: &str) -> crate::error::Result<Self> {
        Self::parse("the use of a setting", name)
    }

    /// The input that it stands for, as a message or the command's help names it.
    pub fn description(self) -> &'static str {
        match self {
            Self::Engine | Self::Command => "an engine",
            Self::Trajectory => "an xyz file",
            Self::Snapshot => "snapshots",
            Self::Rips => "points with times and a radius",
            Self::RipsArrays => "arrays of points",
            Self::Neighbours => "points with times and `neighbours`",
            Self::OscillatingRips => "points without times",
            Self::Graphs => "graphs",
            Self::Contacts => "contacts without an end",
            Self::EdgeIntervals => "contacts with an end",
            Self::Images => "images",
            Self::Levelset => "level sets",
            Self::Lifetimes => "lifetimes",
            Self::File => "a file",
            Self::Text => "text",
            Self::Named => "a table or a list of simplices",
            Self::Table => "a table",
            Self::TimedTable => "a table with times",
            Self::PointTable => "a table of points",
            Self::Mesh => "a mesh",
        }
    }
}

/// One row of a table of settings.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Setting {
    /// Its name. On the command line, `-` stands for `_`.
    pub name: &'static str,
    /// What it means, in a sentence or two.
    pub help: &'static str,
    /// Its type.
    pub kind: Kind,
    /// For a choice, its words.
    pub choices: &'static [&'static str],
    /// What it is for.
    pub uses: &'static [Use],
    pub(super) default: fn() -> Option<f64>,
}

impl Setting {
    /// Its default as a number, if it has one: 0 or 1 for a flag, and the position of a choice.
    pub fn default_number(&self) -> Option<f64> {
        (self.default)()
    }

    /// Its default as the command line would give it, if it has one.
    pub fn default_text(&self) -> Option<String> {
        self.default_number().map(|number| match self.kind {
            Kind::Flag => ["no", "yes"][number as usize].into(),
            Kind::Choice => self.choices[number as usize].into(),
            _ => number.to_string(),
        })
    }

    /// What it is for, in words.
    pub fn uses_text(&self) -> String {
        Vec::from_iter(self.uses.iter().map(|one| one.description())).join(", or ")
    }
}

/// The name of a field, without the `r#` that a keyword such as `box` needs.
pub(super) const fn plain(name: &'static str) -> &'static str {
    if let [b'r', b'#', ..] = name.as_bytes() { name.split_at(2).1 } else { name }
}

/// Declares a struct of settings, its default, a setter for each, and the table that describes them.
/// A row reads `name: type = default, for uses;`, under one line of help. Other fields may follow `..`.
macro_rules! settings {
    (
        $(#[$doc:meta])*
        pub struct $struct:ident {
            $(#[doc = $help:literal] $vis:vis $name:ident: $type:ty = $default:expr, for $($use:ident)|+;)*
            ..
            $($(#[$own:meta])* $other_vis:vis $other:ident: $other_type:ty,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct $struct {
            $(#[doc = $help] $vis $name: $type,)*
            $($(#[$own])* $other_vis $other: $other_type,)*
            /// The names of those that a setter has been called for.
            pub(crate) given: Vec<&'static str>,
        }

        impl Default for $struct {
            fn default() -> Self {
                Self { $($name: $default,)* $($other: Default::default(),)* given: Vec::new() }
            }
        }

        impl $struct {
            /// All of them.
            pub const TABLE: &[$crate::settings::Setting] = &[$($crate::settings::Setting {
                name: $crate::settings::table::plain(stringify!($name)),
                help: $help.trim_ascii(),
                kind: <$type as $crate::settings::value::Type>::KIND,
                choices: <$type as $crate::settings::value::Type>::CHOICES,
                uses: &[$($crate::settings::Use::$use),+],
                default: || <$type as $crate::settings::value::Type>::as_number(&$default),
            }),*];

            $(
                #[doc = $help]
                #[must_use]
                pub fn $name(mut self, value: <$type as $crate::settings::value::Type>::Given) -> Self {
                    self.$name = value.into();
                    self.note_given($crate::settings::table::plain(stringify!($name)));
                    self
                }
            )*

            fn note_given(&mut self, name: &'static str) {
                if !self.given.contains(&name) {
                    self.given.push(name);
                }
            }

            /// Returns whether there is a setting of this name. A value that is refused changes nothing.
            fn assign(&mut self, name: &str, value: $crate::settings::Value) -> $crate::error::Result<bool> {
                match &name.replace('-', "_")[..] {
                    $(own if own == $crate::settings::table::plain(stringify!($name)) => {
                        self.$name = value.read(name)?;
                        self.note_given($crate::settings::table::plain(stringify!($name)));
                    })*
                    _ => return Ok(false),
                }
                Ok(true)
            }
        }
    };
}
pub(super) use settings;
