//! The way from one complex of a sequence to the next.

use super::sink::Sink;
use crate::barcode::Timeline;
use crate::error::Result;
use crate::settings::Join;

#[derive(Clone, Copy)]
pub(crate) enum Half {
    Insertions,
    Deletions,
}

/// What keeps count of the complexes of a sequence.
pub(crate) trait Sequence {
    fn begin_complex(&mut self, time: Option<f64>) -> Result<()>;
}

impl<S: Sink + ?Sized> Sequence for S {
    fn begin_complex(&mut self, time: Option<f64>) -> Result<()> {
        time.map_or(Ok(()), |time| self.set_time(time))?;
        self.next_complex()
    }
}

impl Sequence for Timeline {
    fn begin_complex(&mut self, time: Option<f64>) -> Result<()> {
        time.map_or(Ok(()), |time| self.set_time(time))?;
        self.next_complex()
    }
}

impl Join {
    /// Leads to the next complex, with `change` making each half of the steps. `before` is the
    /// time, if any, of the complex before, if any.
    pub(crate) fn lead<S: Sequence + ?Sized>(
        self,
        sink: &mut S,
        before: Option<Option<f64>>,
        time: Option<f64>,
        mut change: impl FnMut(&mut S, Half) -> Result<()>,
    ) -> Result<()> {
        let middle = before.filter(|_| self.complexes_per_frame() == 2);
        let mut halves = [Half::Insertions, Half::Deletions];
        if self.deletes_first() {
            halves.reverse();
        }
        sink.begin_complex(
            time.map(|time| middle.flatten().map_or(time, |before| before.midpoint(time))),
        )?;
        change(sink, halves[0])?;
        if middle.is_some() {
            sink.begin_complex(time)?;
        }
        change(sink, halves[1])
    }
}
