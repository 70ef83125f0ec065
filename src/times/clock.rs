//! The rules by which numbers, dates and durations may be mixed. Every package follows these.

use super::rounding::check_integers;
use crate::error::{Result, fail};
use crate::host::Buf;

/// What the times of a filtration stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeKind {
    /// Nothing is said, so they suit any others.
    #[default]
    Unknown,
    /// Plain numbers.
    Numbers,
    /// Dates without a zone, as seconds since 1970.
    Dates,
    /// Dates with a zone, as seconds since 1970 in UTC.
    ZonedDates,
    /// Dates, as days since 1970.
    Days,
    /// Durations.
    Durations,
}

impl TimeKind {
    /// All kinds, in the order of their numbers in C and in a saved result.
    pub(crate) const ALL: [Self; 6] =
        [Self::Unknown, Self::Numbers, Self::Dates, Self::ZonedDates, Self::Days, Self::Durations];

    fn name(self) -> &'static str {
        match self {
            Self::Unknown | Self::Numbers => "numbers",
            Self::Dates => "dates in seconds",
            Self::ZonedDates => "dates with a zone",
            Self::Days => "dates in days",
            Self::Durations => "durations",
        }
    }

    /// Whether they are seconds since 1970.
    pub(crate) fn is_date(self) -> bool {
        matches!(self, Self::Dates | Self::ZonedDates)
    }

    pub(crate) fn has_unit(self) -> bool {
        !matches!(self, Self::Unknown | Self::Numbers)
    }

    /// The seconds that 1 stands for, if the kind says.
    pub(crate) fn seconds(self) -> Option<f64> {
        self.has_unit().then_some(if self == Self::Days { 86_400.0 } else { 1.0 })
    }

    /// Refuses a length that has a unit where the times have none, or the other way round.
    pub(crate) fn check_length(self, name: &str, length: f64, has_unit: bool) -> Result<()> {
        if has_unit != self.has_unit() && length != f64::INFINITY {
            let way_out = match has_unit {
                true => "give a number in their unit",
                false => "give a duration, such as 2h, or convert the times to numbers",
            };
            fail!(
                InvalidArgument,
                "{name} does not suit times that are {}: {way_out}",
                self.name()
            );
        }
        Ok(())
    }
}

/// What the caller has said of an engine's times so far, which later ones must agree with.
#[derive(Clone, Copy, Default)]
pub(crate) struct Clock {
    pub kind: TimeKind,
    /// The seconds that 1 stands for, where that is not as the kind says.
    pub unit: Option<f64>,
    /// The last time, if it was an integer that a double may not hold.
    last_exact: Option<i64>,
}

impl Clock {
    pub fn of_kind(self, kind: TimeKind) -> Self {
        Self { kind, ..self }
    }

    /// The clock once times of this kind have followed. See [`Zigzag::declare_times`](crate::Zigzag::declare_times).
    pub fn then(self, kind: TimeKind, exact: &[i64], window: f64) -> Result<Self> {
        let kind = if kind == TimeKind::Unknown { self.kind } else { kind };
        if ![TimeKind::Unknown, kind].contains(&self.kind) {
            fail!(
                InvalidArgument,
                "these are {}, but the other times are {}",
                kind.name(),
                self.kind.name()
            );
        }
        check_integers(&Buf::collect(self.last_exact.iter().chain(exact).copied())?, window)?;
        Ok(Self { kind, last_exact: exact.last().copied().or(self.last_exact), ..self })
    }
}
