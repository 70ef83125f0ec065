//! Lengths of time, with or without a unit.

use super::value::{Kind, Type};
use crate::error::{Result, fail, quoted};

struct Unit {
    names: &'static [&'static str],
    /// The unit is `seconds / parts` long. Dividing last makes 9 ms the double nearest to 0.009.
    seconds: f64,
    parts: f64,
}

static UNITS: [Unit; 8] = [
    Unit { names: &["ns"], seconds: 1.0, parts: 1e9 },
    Unit { names: &["us", "µs", "μs"], seconds: 1.0, parts: 1e6 },
    Unit { names: &["ms"], seconds: 1.0, parts: 1e3 },
    Unit { names: &["s", "sec", "secs", "second", "seconds"], seconds: 1.0, parts: 1.0 },
    Unit { names: &["m", "min", "mins", "minute", "minutes"], seconds: 60.0, parts: 1.0 },
    Unit { names: &["h", "hr", "hrs", "hour", "hours"], seconds: 3600.0, parts: 1.0 },
    Unit { names: &["d", "D", "day", "days"], seconds: 86_400.0, parts: 1.0 },
    Unit { names: &["w", "W", "week", "weeks"], seconds: 604_800.0, parts: 1.0 },
];

fn unit_named(name: &str) -> Option<&'static Unit> {
    UNITS.iter().find(|unit| unit.names.contains(&name))
}

/// A length of time: a number in the unit of the times, or a number of seconds.
#[derive(Clone, Copy, Debug)]
pub struct Duration {
    pub(crate) length: f64,
    pub(crate) has_unit: bool,
}

/// The seconds in a text such as `2h`, `1.5 days` or `1h 30min`.
fn seconds(mut text: &str) -> Option<f64> {
    let mut total = None;
    while !text.is_empty() {
        let is_exponent = |at: usize| {
            let mut rest = text[at..].chars();
            matches!(rest.next(), Some('e' | 'E'))
                && rest.next().is_some_and(|c| !c.is_alphabetic())
        };
        let end = text.char_indices().find(|&(at, c)| c.is_alphabetic() && !is_exponent(at))?.0;
        let (number, rest) = text.split_at(end);
        let (unit, rest) =
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        let Unit { seconds, parts, .. } = unit_named(unit)?;
        *total.get_or_insert(0.0) += number.trim().parse::<f64>().ok()? * seconds / parts;
        text = rest.trim_start();
    }
    total
}

#[cfg(feature = "readers")]
pub(crate) fn is_unit(word: &str) -> bool {
    unit_named(word).is_some()
}

impl Duration {
    /// The multiple of it at or before a time, or with `up` at or after. A time that misses one by
    /// rounding alone is on it.
    #[cfg(feature = "readers")]
    pub(crate) fn bin(self, time: f64, up: bool) -> f64 {
        let quotient = time / self.length;
        // Whole numbers are exact, so between two of them a near miss is a true one.
        let is_on = (quotient - quotient.round()).abs() <= 4.0 * f64::EPSILON * quotient.abs()
            && (time.fract() != 0.0 || self.length.fract() != 0.0);
        let count = match (is_on, up) {
            (true, _) => quotient.round(),
            (_, true) => quotient.ceil(),
            _ => quotient.floor(),
        };
        // 3 / 10 is the double nearest to 0.3, and 3 * 0.1 is not.
        let per_unit = 1.0 / self.length;
        if per_unit.fract() == 0.0 { count / per_unit } else { count * self.length }
    }

    /// As a plain number, for times whose unit has these `seconds`.
    pub(crate) fn counted_in(self, seconds: f64) -> Self {
        let count = if self.has_unit { self.length / seconds } else { self.length };
        // No double is exactly a millisecond, but 120 s are exactly 120,000 of them.
        Self::plain(if (count - count.round()).abs() <= 4.0 * f64::EPSILON * count {
            count.round()
        } else {
            count
        })
    }

    /// A length in the unit of times that are plain numbers.
    pub fn plain(length: f64) -> Self {
        Self { length, has_unit: false }
    }

    /// A length in seconds, for times that are dates or durations.
    pub fn seconds(length: f64) -> Self {
        Self { length, has_unit: true }
    }
}

impl Type for Duration {
    type Given = Self;
    const KIND: Kind = Kind::Number;

    fn parse(key: &str, text: &str) -> Result<Self> {
        match (text.parse(), seconds(text)) {
            (Ok(length), _) => Ok(Self::plain(length)),
            (_, Some(length)) => Ok(Self::seconds(length)),
            _ => fail!(
                InvalidArgument,
                "`{key}` needs a number, or a duration such as 20s, 5min, 2h or 3d, not {}",
                quoted(text)
            ),
        }
    }
}
