//! A line of a table split into its fields.

use crate::host::{Buf, Work};
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

pub(crate) struct Fields {
    /// A space stands for any run of white space.
    pub delimiter: u8,
    reader: Reader,
    bytes: Buf<u8>,
    ends: Buf<usize>,
    /// Whether the last line ended inside quotes, so that the record goes on.
    pub is_open: bool,
}

/// A text without the space around it, seen or unseen.
pub(crate) fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

impl Fields {
    pub fn new(delimiter: u8) -> Self {
        let reader = ReaderBuilder::new().delimiter(delimiter).build();
        Self { delimiter, reader, bytes: Buf::new(), ends: Buf::new(), is_open: false }
    }

    /// Starts a record with a line that is not blank.
    pub fn split(&mut self, line: &str) -> Work {
        self.reader.reset();
        self.bytes.clear();
        self.ends.clear();
        self.add_line(line)
    }

    /// Adds a line to the record.
    pub fn add_line(&mut self, line: &str) -> Work {
        if self.delimiter == b' ' && line.contains('\t') {
            return self.add_line(&line.replace('\t', " "));
        }
        let mut len = self.bytes.len();
        self.bytes.resize(len + line.len() + 2, 0)?;
        self.is_open = true;
        for mut input in [line.as_bytes(), b"\n"] {
            while !input.is_empty() {
                let start = self.ends.last().map_or(0, |&end| end);
                if len == start {
                    // Space before an opening quote would make the quote part of the field.
                    input = &input[input.iter().take_while(|&&byte| byte == b' ').count()..];
                    if input.is_empty() {
                        break;
                    }
                }
                let (outcome, read, written) =
                    self.reader.read_field(input, &mut self.bytes[len..]);
                input = &input[read..];
                len += written;
                if let ReadFieldResult::Field { record_end } = outcome {
                    self.ends.push(len)?;
                    self.is_open = !record_end;
                }
            }
        }
        self.bytes.truncate(len);
        Ok(())
    }

    /// The number of fields, without the empty ones at the end.
    pub fn len(&self) -> usize {
        (0..self.ends.len()).rposition(|k| !self.get(k).is_empty()).map_or(0, |last| last + 1)
    }

    /// The number of fields that were written, empty or not.
    pub fn written(&self) -> usize {
        self.ends.len()
    }

    /// A field without the space around it. One past the end is empty.
    pub fn get(&self, k: usize) -> &str {
        let Some(&end) = self.ends.get(k) else { return "" };
        let start = k.checked_sub(1).map_or(0, |before| self.ends[before]);
        trimmed(std::str::from_utf8(&self.bytes[start..end]).unwrap_or_default())
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|k| self.get(k))
    }
}
