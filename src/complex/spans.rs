//! The ranges of indices in which things are there, with a search for those at an index.

use crate::host::{Buf, NONE, Work};

/// Each node of the tree covers this many of the level below.
const FAN: usize = 32;

/// Closed ranges, by rising start. One that never ends has the end `NONE`.
#[derive(Default)]
pub(crate) struct Spans {
    pub starts: Buf<u32>,
    pub ends: Buf<u32>,
    /// Level by level, the latest end below each node, as of the last `index`.
    tree: Buf<Buf<u32>>,
}

impl Spans {
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// Adds a range that has not ended, and returns its number.
    #[inline]
    pub fn begin(&mut self, start: u32) -> Work<u32> {
        self.starts.push(start)?;
        self.ends.push(NONE).map(|()| self.len() as u32 - 1)
    }

    /// Prepares for searches.
    pub fn index(&mut self) -> Work {
        self.tree.clear();
        loop {
            let below = self.tree.last().unwrap_or(&self.ends);
            if below.len() <= FAN {
                return Ok(());
            }
            let latest = |ends: &[u32]| ends.iter().copied().max().unwrap_or(0);
            let level = Buf::collect(below.chunks(FAN).map(latest))?;
            self.tree.push(level)?;
        }
    }

    /// The numbers of the ranges that meet `first..=last`, in order.
    pub fn meeting(&self, first: u32, last: u32) -> Work<Buf<u32>> {
        let begun = self.starts.partition_point(|&start| start <= last);
        let mut nodes = Buf::copy_of(&[0])?;
        for height in (0..=self.tree.len()).rev() {
            let ends = if height == 0 { &self.ends } else { &self.tree[height - 1] };
            let end = begun.div_ceil(FAN.pow(height as u32));
            let mut found = Buf::new();
            for &node in nodes.iter() {
                let children = node as usize * FAN..end.min((node as usize + 1) * FAN);
                found.extend(
                    children.filter(|&child| ends[child] >= first).map(|child| child as u32),
                )?;
            }
            nodes = found;
        }
        Ok(nodes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_finds_what_a_scan_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut spans = Spans::default();
        for start in 0..3000 {
            let number = spans.begin(start / 2).unwrap();
            spans.ends[number as usize] = start / 2 + [0, 3, 700][rng.usize(..3)];
        }
        spans.index().unwrap();
        for first in (0..2300).step_by(37) {
            let range = |k: usize| spans.starts[k]..=spans.ends[k];
            let meets = |&k: &u32| (first..=first + 2).any(|at| range(k as usize).contains(&at));
            assert_eq!(
                *spans.meeting(first, first + 2).unwrap(),
                Vec::from_iter((0..3000).filter(meets))
            );
        }
    }
}
