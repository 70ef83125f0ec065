//! The ids in a table, which are numbers or names, turned into vertices.

use super::header::is_error_cell;
use super::quoted;
use crate::barcode::Labels;
use crate::error::{Result, fail};
use crate::host::{Buf, Table, hash_of};
use crate::limits::MAX_CELLS;

pub(super) struct Names {
    /// Whether names that differ only in their capitals are one. Unless it is given, they are refused.
    fold: Option<bool>,
    /// Each name as it is written, with its first line and the key that look-alikes share.
    written: Labels,
    lines: Buf<u64>,
    keys: Labels,
    by_text: Table<u32>,
}

/// The vertex that a name spells, as `7` or as a data frame's `7.0`.
fn spelled(name: &str) -> Option<u32> {
    let whole =
        name.split_once(['.', ',']).filter(|parts| parts.1 == "0").map_or(name, |parts| parts.0);
    whole.parse().ok().filter(|_| whole.bytes().all(|byte| byte.is_ascii_digit()))
}

impl Names {
    pub fn new(fold: Option<bool>) -> Self {
        let (written, lines, keys, by_text) = Default::default();
        Self { fold, written, lines, keys, by_text }
    }

    fn text(&self, number: u32) -> &str {
        self.written.get(number as usize).unwrap_or_default()
    }

    /// A provisional number for the name.
    pub fn add(&mut self, name: &str, line: u64) -> Result<u32> {
        if let Some(&known) = self.by_text.find(hash_of(&name), |&known| self.text(known) == name) {
            return Ok(known);
        }
        if name.contains('\u{fffd}') {
            fail!(
                Parse,
                "the name {} is damaged, or not in the encoding that was assumed",
                quoted(name)
            );
        }
        let is_blank = is_error_cell(name)
            || ["NA", "N/A", "NaN", "NULL", "<NA>", "n/a", "nan", "null"].contains(&name);
        if is_blank && self.fold.is_none() {
            fail!(
                Parse,
                "{} may mark a missing value: if it is a name, set `names` to exact",
                quoted(name)
            );
        }
        if self.lines.len() >= MAX_CELLS {
            fail!(Limit, "there are more than {MAX_CELLS} names");
        }
        let number = self.lines.len() as u32;
        self.written.push(name)?;
        self.lines.push(line)?;
        match spelled(name) {
            _ if self.fold == Some(false) => self.keys.push(name),
            Some(vertex) => self.keys.push(&vertex.to_string()),
            None => self.keys.push(&name.to_lowercase()),
        }?;
        let rehash = |&known: &u32| hash_of(&self.written.get(known as usize).unwrap_or_default());
        self.by_text.insert(hash_of(&name), number, rehash)?;
        Ok(number)
    }

    /// The vertex of each provisional number. Numbers stand for themselves. If there is any other
    /// name, all are sorted, so that the order of the rows does not matter, and returned as labels.
    pub fn finish(self) -> Result<(Buf<u32>, Option<Labels>)> {
        let is_padded = |name: &str| {
            name.len() > 1 && name.starts_with('0') && name.as_bytes()[1].is_ascii_digit()
        };
        let key = |number: u32| self.keys.get(number as usize).unwrap_or_default();
        let own_vertex =
            |number: u32| spelled(self.text(number)).filter(|_| !is_padded(self.text(number)));
        let mut order = Buf::collect(0..self.lines.len() as u32)?;
        if order.iter().all(|&number| own_vertex(number).is_some()) {
            return Ok((
                Buf::collect(order.iter().filter_map(|&number| own_vertex(number)))?,
                None,
            ));
        }
        order.sort_unstable_by_key(|&number| (key(number), self.text(number)));
        let (mut vertices, mut labels) = (Buf::filled(order.len(), 0)?, Labels::default());
        for alike in order.chunk_by(|&a, &b| key(a) == key(b)) {
            if let (&[a, b, ..], None) = (alike, self.fold) {
                let [(early, a), (late, b)] =
                    [a.min(b), a.max(b)].map(|k| (self.lines[k as usize], quoted(self.text(k))));
                fail!(
                    Parse,
                    "line {late}: {b} may or may not be {a} of line {early}: set `names` to exact or fold"
                );
            }
            alike.iter().for_each(|&number| vertices[number as usize] = labels.len() as u32);
            labels.push(self.text(alike[0]))?;
        }
        Ok((vertices, Some(labels)))
    }
}
