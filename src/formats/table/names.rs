//! The ids in a table, which are numbers or names, turned into vertices.

use super::header::is_error_cell;
use crate::barcode::Labels;
use crate::error::{Result, fail, quoted};
use crate::formats::notes::NotedRows;
use crate::formats::place::Place;
use crate::host::{Buf, Table, hash_of};
use crate::limits::MAX_CELLS;
use crate::settings;
use unicode_normalization::UnicodeNormalization;

#[derive(Default)]
pub(crate) struct Names {
    /// Whether names that differ only in their capitals are one. Unless it is given, they are refused.
    fold: Option<bool>,
    /// Each name as it is written, with its first place and the key that look-alikes share.
    written: Labels,
    places: Buf<Place>,
    keys: Labels,
    by_text: Table<u32>,
}

/// The vertex that a name spells, as `7`, as a data frame's `7.0`, or as R's `1e+05`.
fn as_vertex(name: &str) -> Option<u32> {
    if let Some((mantissa, _)) = name.split_once("e+")
        && mantissa.starts_with(|c: char| c.is_ascii_digit())
    {
        return name.parse::<f64>().ok().and_then(|number| number.to_string().parse().ok());
    }
    let whole = name.strip_suffix(".0").or(name.strip_suffix(",0")).unwrap_or(name);
    whole.parse().ok().filter(|_| whole.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Whether a text is what some program writes for a missing value.
pub(crate) fn is_missing(text: &str) -> bool {
    is_error_cell(text)
        || ["", "NA", "N/A", "NaN", "NULL", "<NA>", "n/a", "nan", "null", "None"].contains(&text)
}

impl Names {
    pub fn new(setting: Option<settings::Names>) -> Self {
        let fold = setting.map(|names| names == settings::Names::Fold);
        Self { fold, ..Self::default() }
    }

    fn text(&self, number: u32) -> &str {
        self.written.get(number as usize).unwrap_or_default()
    }

    /// A provisional number for the name.
    pub fn add(&mut self, name: &str, place: Place) -> Result<u32> {
        if let Some(&known) = self.by_text.find(hash_of(&name), |&known| self.text(known) == name) {
            return Ok(known);
        }
        if name.contains('\u{fffd}') {
            fail!(
                Parse,
                "the name {} has bytes that cannot be decoded: set `encoding`, as in windows-1252",
                quoted(name)
            );
        }
        if is_missing(name) && self.fold.is_none() {
            fail!(
                Parse,
                "{} may mark a missing value: if it is a name, set `names` to exact",
                quoted(name)
            );
        }
        if self.places.len() >= MAX_CELLS {
            fail!(Limit, "there are more than {MAX_CELLS} names");
        }
        let number = self.places.len() as u32;
        self.written.push(name)?;
        self.places.push(place)?;
        match as_vertex(name) {
            _ if self.fold == Some(false) => self.keys.push(&String::from_iter(name.nfc())),
            Some(vertex) => self.keys.push(&vertex.to_string()),
            None => self.keys.push(&String::from_iter(name.nfc()).to_lowercase()),
        }?;
        let rehash = |&known: &u32| hash_of(&self.written.get(known as usize).unwrap_or_default());
        self.by_text.insert(hash_of(&name), number, rehash)?;
        Ok(number)
    }

    /// The vertex of each provisional number. Numbers stand for themselves. If there is any other
    /// name, all are sorted, so that the order of the rows does not matter, and returned as labels.
    pub fn finish(self, notes: &mut Vec<String>) -> Result<(Buf<u32>, Option<Labels>)> {
        // `007` is a name, as its zeros would be lost in a number.
        let is_padded = |name: &str| {
            name.len() > 1 && name.starts_with('0') && name.as_bytes()[1].is_ascii_digit()
        };
        let key = |number: u32| self.keys.get(number as usize).unwrap_or_default();
        let own_vertex =
            |number: u32| as_vertex(self.text(number)).filter(|_| !is_padded(self.text(number)));
        let mut order = Buf::collect(0..self.places.len() as u32)?;
        if order.iter().all(|&number| own_vertex(number).is_some()) {
            return Ok((
                Buf::collect(order.iter().filter_map(|&number| own_vertex(number)))?,
                None,
            ));
        }
        order.sort_unstable_by_key(|&number| (key(number), self.text(number)));
        let mut vertices = Buf::filled(order.len(), 0)?;
        let mut labels = Labels::default();
        let mut recomposed = NotedRows::default();
        for alike in order.chunk_by(|&a, &b| key(a) == key(b)) {
            let first = alike[0];
            for &other in &alike[1..] {
                // Provisional numbers follow the order of the file.
                let (earlier, later) = (first.min(other), first.max(other));
                if self.text(first).nfc().eq(self.text(other).nfc()) {
                    recomposed.add(self.places[later as usize]);
                } else if self.fold.is_none() {
                    fail!(
                        Parse,
                        "{}: {} may or may not be {} of {}: set `names` to exact or fold",
                        self.places[later as usize],
                        quoted(self.text(later)),
                        quoted(self.text(earlier)),
                        self.places[earlier as usize]
                    );
                }
            }
            alike.iter().for_each(|&number| vertices[number as usize] = labels.len() as u32);
            labels.push(self.text(first))?;
        }
        recomposed.note(
            notes,
            "names joined to another that differs only in how Unicode stores its accents",
        );
        Ok((vertices, Some(labels)))
    }
}
