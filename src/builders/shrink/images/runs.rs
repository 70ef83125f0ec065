//! A cubical complex as runs of cells along its last axis.

use crate::host::{Buf, Work};

/// The cells from one vertex of a row to another, both included.
pub(super) type Run = [u32; 2];

/// For each row, the runs that it has. They are sorted, and share no vertex.
pub(super) struct RowRuns {
    starts: Buf<u32>,
    pub runs: Buf<Run>,
}

/// A bit for each of up to 64 pixels that is lit.
#[inline]
fn lit(pixels: &[u8]) -> u64 {
    const LOW: u64 = 0x7f7f_7f7f_7f7f_7f7f;
    let (words, rest) = pixels.as_chunks::<8>();
    let last = rest.iter().rev().fold(0, |bits, &pixel| bits << 1 | u64::from(pixel != 0));
    words.iter().rev().fold(last, |bits, &word| {
        // The top bit of each byte that is not zero, and then those eight bits side by side.
        let word = u64::from_le_bytes(word);
        let tops = (((word & LOW) + LOW) | word) & !LOW;
        bits << 8 | (tops >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// Appends the runs that two rows share.
pub(super) fn intersect(mut a: &[Run], mut b: &[Run], out: &mut Buf<Run>) -> Work {
    while let (Some(x), Some(y)) = (a.first(), b.first()) {
        out.extend(Some([x[0].max(y[0]), x[1].min(y[1])]).filter(|run| run[0] <= run[1]))?;
        if x[1] < y[1] { a = &a[1..] } else { b = &b[1..] }
    }
    Ok(())
}

impl RowRuns {
    fn new() -> Work<Self> {
        Ok(Self { starts: Buf::copy_of(&[0])?, runs: Buf::new() })
    }

    fn end_row(&mut self) -> Work {
        self.starts.push(self.runs.len() as u32)
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The position of a row's first run among all.
    #[inline]
    pub fn start(&self, row: usize) -> usize {
        self.starts[row] as usize
    }

    #[inline]
    pub fn of(&self, row: usize) -> &[Run] {
        &self.runs[self.start(row)..self.start(row + 1)]
    }

    /// The position in its row of the last run that begins at or before a vertex, plus 1.
    #[inline]
    pub fn begun(&self, row: usize, vertex: u32) -> usize {
        self.of(row).partition_point(|run| run[0] <= vertex)
    }

    pub fn cell_count(&self) -> u64 {
        self.runs.iter().map(|&[first, last]| 2 * u64::from(last - first) + 1).sum()
    }

    /// The rows of an image's pixels.
    pub fn of_pixels(pixels: &[u8], width: usize) -> Work<Self> {
        let (mut rows, mut first) = (Self::new()?, 0);
        for row in pixels.chunks_exact(width) {
            let mut is_lit = false;
            for (word, pixels) in (0..).zip(row.chunks(64)) {
                let bits = lit(pixels);
                // A bit for each pixel that differs from the one before it.
                let mut changes = bits ^ (bits << 1 | u64::from(is_lit));
                while changes != 0 {
                    let at = 64 * word + changes.trailing_zeros();
                    if is_lit {
                        rows.runs.push([first, at])?
                    } else {
                        first = at
                    }
                    (is_lit, changes) = (!is_lit, changes & (changes - 1));
                }
            }
            rows.runs.extend(is_lit.then_some([first, width as u32]))?;
            rows.end_row()?;
        }
        Ok(rows)
    }

    /// Makes `pixels` the image that has these rows.
    pub fn paint(&self, pixels: &mut [u8], width: usize) {
        pixels.fill(0);
        for (row, pixels) in pixels.chunks_exact_mut(width).enumerate() {
            self.of(row)
                .iter()
                .for_each(|&[first, last]| pixels[first as usize..last as usize].fill(1));
        }
    }

    fn push_union<'a>(&mut self, mut a: &'a [Run], mut b: &'a [Run]) -> Work {
        let start = self.runs.len();
        loop {
            let side = if b.first().is_none_or(|b| a.first().is_some_and(|a| a[0] < b[0])) {
                &mut a
            } else {
                &mut b
            };
            let Some(&run) = side.split_off_first() else { return self.end_row() };
            match self.runs[start..].last_mut().filter(|last| run[0] <= last[1]) {
                Some(last) => last[1] = last[1].max(run[1]),
                None => self.runs.push(run)?,
            }
        }
    }

    fn push_intersection(&mut self, a: &[Run], b: &[Run]) -> Work {
        intersect(a, b, &mut self.runs)?;
        self.end_row()
    }

    /// The union or the intersection of two complexes.
    pub fn joined(&self, other: &Self, by_union: bool) -> Work<Self> {
        let mut joined = Self::new()?;
        for (a, b) in (0..self.len()).map(|row| (self.of(row), other.of(row))) {
            if by_union { joined.push_union(a, b) } else { joined.push_intersection(a, b) }?;
        }
        Ok(joined)
    }

    /// Drops some runs.
    pub fn retain(&mut self, keeps: impl Fn(Run) -> bool) {
        let (mut start, mut kept) = (0, 0);
        for end in self.starts[1..].iter_mut() {
            kept += self.runs[start..*end as usize].iter().filter(|&&run| keeps(run)).count();
            start = std::mem::replace(end, kept as u32) as usize;
        }
        self.runs.retain(|run| keeps(*run));
    }

    /// The rows of all the cells of an image of this shape, from those of its pixels. Between two
    /// rows of cubes comes their union, and between two of vertices their intersection, along one
    /// axis after another.
    pub fn cells(&self, shape: &[usize], of_vertices: bool) -> Work<Self> {
        let runs = self.runs.iter().map(|&[first, end]| [first, end - u32::from(of_vertices)]);
        let mut rows = Self { starts: Buf::copy_of(&self.starts)?, runs: Buf::collect(runs)? };
        let mut inner = 1;
        for &side in shape[..shape.len() - 1].iter().rev() {
            // Vertices have no row before their first or after their last.
            let places = usize::from(of_vertices)..2 * side + usize::from(!of_vertices);
            let mut wider = Self::new()?;
            for outer in (0..rows.len()).step_by(side * inner) {
                for (place, within) in
                    places.clone().flat_map(|place| (0..inner).map(move |within| (place, within)))
                {
                    let row = |at: usize| {
                        if at < side { rows.of(outer + at * inner + within) } else { &[] }
                    };
                    if place % 2 == 1 {
                        wider.runs.append(row(place / 2))?;
                        wider.end_row()?;
                    } else if of_vertices {
                        wider.push_intersection(row(place / 2 - 1), row(place / 2))?;
                    } else {
                        wider.push_union(row((place / 2).wrapping_sub(1)), row(place / 2))?;
                    }
                }
            }
            (rows, inner) = (wider, inner * places.len());
        }
        Ok(rows)
    }

    /// As many rows, with nothing in them.
    pub fn emptied(&self) -> Work<Self> {
        Ok(Self { starts: Buf::filled(self.starts.len(), 0)?, runs: Buf::new() })
    }
}
