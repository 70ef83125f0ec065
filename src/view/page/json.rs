//! A page's contents as the JSON object that `page.js` reads.

use super::contents::{Contents, ShownBar};
use super::stage::{Backdrop, CycleBlobs, RESOLUTION};
use crate::barcode::Module;
use crate::host::{Buf, Halt, Work};
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::fmt::Display;
use std::io;

/// Takes JSON for a script, in memory that may run out. With `<` escaped, no text can end the script or
/// open a comment in it.
struct InScript<'a> {
    out: &'a mut Buf<u8>,
    outcome: Work,
}

impl io::Write for InScript<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.outcome =
            bytes.split_inclusive(|&byte| byte == b'<').try_for_each(|part| match part {
                [before @ .., b'<'] => {
                    self.out.append(before).and_then(|()| self.out.append(b"\\u003c"))
                }
                _ => self.out.append(part),
            });
        self.outcome.map(|()| bytes.len()).map_err(|_| io::ErrorKind::OutOfMemory.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A list that is written as it is made.
struct List<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.0.clone())
    }
}

/// A text that is written as it is made.
struct Displayed<T>(T);

impl<T: Display> Serialize for Displayed<T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(&self.0)
    }
}

pub(super) fn write(contents: &Contents, title: &str, out: &mut Buf<u8>) -> Work {
    let mut script = InScript { out, outcome: Ok(()) };
    let written = serialize(contents, title, &mut serde_json::Serializer::new(&mut script));
    script.outcome.and(written.map_err(|_| Halt::OutOfMemory))
}

fn serialize<S: Serializer>(contents: &Contents, title: &str, out: S) -> Result<S::Ok, S::Error> {
    let (barcode, mut out) = (contents.barcode, out.serialize_map(None)?);
    out.serialize_entry("title", title)?;
    out.serialize_entry(
        "total",
        &barcode.bars().filter(|bar| bar.module == Module::Homology).count(),
    )?;
    out.serialize_entry("timed", &barcode.has_times())?;
    out.serialize_entry("dates", &barcode.has_dates())?;
    out.serialize_entry("end", &barcode.end_time())?;
    if let Some(stage) = &contents.stage {
        out.serialize_entry("axes", &stage.shown_axes)?;
        out.serialize_entry("resolution", &RESOLUTION)?;
        out.serialize_entry("origin", &stage.origin)?;
        out.serialize_entry("extent", &stage.extent)?;
        out.serialize_entry("isLayout", &stage.is_layout())?;
        out.serialize_entry("stride", &contents.detail.stride)?;
    }
    if let Some(shape) = barcode.grid() {
        out.serialize_entry("grid", &shape)?;
    }
    let labels = (0..barcode.label_count() as u32).filter_map(|vertex| barcode.label(vertex));
    out.serialize_entry("labels", &List(labels))?;
    out.serialize_entry("notes", &Vec::from_iter(contents.notes()))?;
    out.serialize_entry("times", &contents.times[..])?;
    // Backdrops and cycles are many, so they are lists. The script names their entries in this order.
    let backdrop = |&Backdrop { places, vertices, components, edges, pixels }: &Backdrop| {
        (places, vertices, components, edges, pixels)
    };
    out.serialize_entry("backdrops", &List(contents.backdrops.iter().map(backdrop)))?;
    out.serialize_entry("bars", &contents.bars[..])?;
    out.serialize_entry("blobs", &List(contents.blobs.encoded().map(Displayed)))?;
    out.end()
}

impl Serialize for ShownBar {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let (Self { number, bar, corners, first, cycles }, mut out) =
            (self, out.serialize_map(None)?);
        out.serialize_entry("number", number)?;
        out.serialize_entry("dim", &bar.dim)?;
        out.serialize_entry("birth", &bar.birth_time)?;
        out.serialize_entry("death", &(!bar.alive).then_some(bar.death_time))?;
        out.serialize_entry("corners", corners)?;
        out.serialize_entry("first", first)?;
        let cycle = |&CycleBlobs { places, vertices }: &CycleBlobs| (places, vertices);
        out.serialize_entry("cycles", &List(cycles.iter().map(cycle)))?;
        out.end()
    }
}
