//! The stations of a sequence that get a basis: all but the *peaks* that the caller cannot see, such as the union of two frames.

use crate::barcode::Span;
use crate::host::{Buf, Work};
use crate::tight::checkpoints::{Checkpoint, Checkpoints, weight};
use crate::tight::input::Input;

/// Some of those stations. One that the caller cannot see has no weight.
pub(super) struct Stops {
    pub checkpoints: Checkpoints,
    pub links: Buf<Link>,
}

/// How a stop is joined to the one before.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The index of a complex that contains both.
    pub common: u32,
    /// Whether the one before is among these stops.
    pub follows: bool,
}

impl Stops {
    pub fn all(input: &Input) -> Work<Self> {
        let (complexes, stations) = (input.complexes(), input.stations);
        let (mut all, mut links, mut peak) = (Buf::new(), Buf::new(), None);
        for (at, &index) in stations.iter().enumerate() {
            let is_seen = input.timeline.next_moment(index) == index;
            let rises = complexes.rises(index);
            if !is_seen && rises && stations.get(at + 1).is_some_and(|&next| !complexes.rises(next))
            {
                peak = Some(index);
                continue;
            }
            let weight = if is_seen { weight(input.timeline, index) } else { 0 };
            all.push(Checkpoint { index, dims: 0, weight, size: complexes.size(index) })?;
            let larger = if rises { index } else { stations[at.saturating_sub(1)] };
            links
                .push(Link { common: peak.take().unwrap_or(larger), follows: !links.is_empty() })?;
        }
        Ok(Self { checkpoints: Checkpoints { all }, links })
    }

    /// Those at which some bars live, and the next on either side, which tell how they begin and end.
    pub fn around(&self, dim: u8, bars: impl Iterator<Item = Span>) -> Work<Self> {
        let count = self.links.len();
        // By stop, the end of the longest run that begins there.
        let mut ends = Buf::filled(count, 0)?;
        for life in bars.map(|bar| self.checkpoints.within(bar)) {
            let end = &mut ends[life.start.saturating_sub(1)];
            *end = (life.end + 1).max(*end);
        }
        let (mut all, mut links, mut end, mut follows) = (Buf::new(), Buf::new(), 0, false);
        for at in 0..count {
            end = end.max(ends[at]);
            if at < end {
                all.push(Checkpoint { dims: 1 << dim, ..self.checkpoints.all[at] })?;
                links.push(Link { follows, ..self.links[at] })?;
            }
            follows = at < end;
        }
        Ok(Self { checkpoints: Checkpoints { all }, links })
    }
}
