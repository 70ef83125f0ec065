//! The settings of a file, as the readers use them.

use super::roles::{Role, Vocabulary};
use crate::error::{Result, fail, quoted};
use crate::settings::{Duration, Format, Settings, Value, choose};
use encoding_rs::Encoding;

/// The caller's settings, with `encoding` and `columns` taken apart.
#[derive(Clone, Default)]
pub(crate) struct ReadOptions {
    settings: Settings,
    pub code_page: Option<&'static Encoding>,
    /// The seconds in the setting `unit`.
    pub unit_seconds: Option<f64>,
    /// The role of each column in turn, for a table without a header.
    pub positions: Vec<Option<Role>>,
    /// Roles with the headings of their columns, or with `-` if no column has them.
    pub headings: Vec<(Role, String)>,
    /// Whether `columns` has the roles `lon` and `lat`.
    has_degrees: bool,
}

impl std::ops::Deref for ReadOptions {
    type Target = Settings;

    fn deref(&self) -> &Settings {
        &self.settings
    }
}

impl ReadOptions {
    pub fn new(settings: &Settings) -> Result<Self> {
        if let Some(bin) = settings.bin.filter(|bin| !bin.length.is_normal() || bin.length < 0.0) {
            fail!(InvalidArgument, "`bin` must be above 0 and finite, not {}", bin.length);
        }
        let code_page = match &settings.encoding {
            Some(label) => match Encoding::for_label_no_replacement(label.as_bytes()) {
                None => fail!(InvalidArgument, "{} is not a known encoding", quoted(label)),
                known => known,
            },
            None => None,
        };
        let (positions, headings) = (Vec::new(), Vec::new());
        let mut options = Self {
            settings: settings.clone(),
            code_page,
            positions,
            headings,
            has_degrees: false,
            unit_seconds: None,
        };
        if let Some(unit) = &settings.unit {
            let Ok(Duration { length: seconds, has_unit: true }) =
                Value::Text(&format!("1{unit}")).read("unit")
            else {
                fail!(
                    InvalidArgument,
                    "`unit` is a unit of time from ns to w, such as ms or d, not {}",
                    quoted(unit)
                );
            };
            options.unit_seconds = Some(seconds);
            for length in options.settings.window.iter_mut().chain(&mut options.settings.bin) {
                *length = length.counted_in(seconds);
            }
        }
        for item in settings.columns.iter().flat_map(|columns| columns.split(',')) {
            options.add_column(item.trim())?;
        }
        if !options.positions.is_empty() && !options.headings.is_empty() {
            fail!(
                InvalidArgument,
                "`columns` gives either every role in turn, or role=heading pairs"
            );
        }
        Ok(options)
    }

    fn add_column(&mut self, item: &str) -> Result<()> {
        let mut role = |word: &str| {
            let (name, role) =
                Role::NAMES[choose("columns", word, &Role::NAMES.map(|known| known.0))?];
            self.has_degrees |= matches!(name, "lon" | "lat");
            Result::<Role>::Ok(role)
        };
        match item.split_once('=') {
            Some((word, heading)) => {
                self.headings.push((role(word.trim())?, heading.trim().into()))
            }
            None if item == "-" => self.positions.push(None),
            None => self.positions.push(Some(role(item)?)),
        }
        Ok(())
    }

    /// The format, unless it is to be recognised.
    pub fn given_format(&self) -> Option<Format> {
        Some(self.format).filter(|&format| format != Format::Auto)
    }

    pub fn has_radius(&self) -> bool {
        self.radius.is_some() || self.radii.is_some()
    }

    /// Whether positions are on the Earth, if the settings say.
    pub fn on_earth(&self) -> Option<bool> {
        self.earth.or(self.has_degrees.then_some(true))
    }

    pub fn has_columns(&self) -> bool {
        self.columns.is_some()
    }

    /// The kind of table that the settings ask for.
    pub fn table_format(&self) -> Option<Format> {
        self.given_format().or(self.threshold.or(self.share).map(|_| Format::Graphs))
    }

    /// The role of a heading, with its rank. `columns` comes before the known headings.
    pub fn role_of(&self, heading: &str, vocabulary: Vocabulary) -> Option<(Role, usize)> {
        let given = self
            .headings
            .iter()
            .find(|given| given.1 != "-" && given.1.to_lowercase() == heading.to_lowercase());
        let is_free = |found: &(Role, usize)| self.headings.iter().all(|given| given.0 != found.0);
        given.map(|given| (given.0, 0)).or(Role::of_heading(heading, vocabulary).filter(is_free))
    }
}
