//! The comment line of a frame of extended xyz, which has pairs `key=value`.

use crate::error::{Result, fail, quoted};

/// Fortran writes `D` for `E`.
pub(super) fn finite_number(word: &str) -> Result<f64> {
    match word.parse().or_else(|_| word.replace(['D', 'd'], "e").parse::<f64>()) {
        Ok(number) if number.is_finite() => Ok(number),
        _ => fail!(Parse, "{} is not a finite number", quoted(word)),
    }
}

/// The value at the start of a text, without its quotes or brackets, and the rest.
fn split_value(text: &str) -> (&str, &str) {
    let closer = [("[[", "]]"), ("[", "]"), ("{", "}"), ("\"", "\""), ("'", "'")];
    let within = closer.iter().find_map(|(open, close)| text.strip_prefix(open)?.split_once(close));
    within.unwrap_or_else(|| text.split_once(char::is_whitespace).unwrap_or((text, "")))
}

fn items(value: &str) -> impl Iterator<Item = &str> {
    value.split(|c: char| c.is_whitespace() || "[],".contains(c)).filter(|item| !item.is_empty())
}

pub(super) struct Comment<'a>(pub &'a str);

impl<'a> Comment<'a> {
    /// Keys may be in any letter case, and `=` may have blanks round it.
    fn value(&self, key: &str) -> Option<&'a str> {
        let mut rest = self.0;
        loop {
            let (before, after) = rest.split_once('=')?;
            let value;
            (value, rest) = split_value(after.trim_start());
            let own = before.trim_end().rsplit([' ', '\t', ',']).next()?;
            if own.trim_matches('"').eq_ignore_ascii_case(key) {
                return Some(value);
            }
        }
    }

    /// The word of an atom's line at which a property starts.
    pub fn column(&self, name: &str) -> Option<usize> {
        let parts =
            Vec::from_iter(self.value("Properties").unwrap_or("species:S:1:pos:R:3").split(':'));
        let mut start = 0usize;
        for property in parts.chunks_exact(3) {
            if property[0].eq_ignore_ascii_case(name) {
                return Some(start);
            }
            start = start.saturating_add(property[2].parse().unwrap_or(1));
        }
        None
    }

    pub fn time(&self) -> Option<f64> {
        finite_number(items(self.value("Time")?).next()?).ok()
    }

    /// The three vectors of the box, each of them zero unless it is periodic.
    pub fn periodic_box(&self) -> Result<Option<[f64; 9]>> {
        let Some(lattice) = self.value("Lattice") else { return Ok(None) };
        let mut rows = match items(lattice).map(finite_number).collect::<Result<Vec<_>>>()?[..] {
            [a, b, c] => [a, 0.0, 0.0, 0.0, b, 0.0, 0.0, 0.0, c],
            ref all => match all.try_into() {
                Ok(rows) => rows,
                Err(_) => fail!(
                    Parse,
                    "the Lattice has {} numbers, not 9: mend it, or give `box`",
                    all.len()
                ),
            },
        };
        let flags = Vec::from_iter(items(self.value("pbc").unwrap_or("T")));
        if ![1, 3].contains(&flags.len()) {
            fail!(Parse, "pbc has {} values, not 3", flags.len());
        }
        for (row, flag) in rows.chunks_exact_mut(3).zip(flags.iter().cycle()) {
            match &flag.trim_matches('.').to_ascii_lowercase()[..] {
                "t" | "true" | "1" => (),
                "f" | "false" | "0" => row.fill(0.0),
                _ => fail!(Parse, "pbc has {}, which is neither T nor F", quoted(flag)),
            }
        }
        Ok(Some(rows))
    }
}
