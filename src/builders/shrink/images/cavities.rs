//! The holes of a picture, or the voids of a volume, from what the complex leaves out.
//!
//! By Alexander duality, the outlines of the bounded components of the complement are a basis of
//! the homology one dimension below the image's. In a larger complex, a cavity is the sum of those
//! that are left of it.

use super::lattice::Lattice;
use super::runs::RowRuns;
use crate::algebra::{Field, Vector, Zp, sum_terms};
use crate::host::{Buf, CancelCheck, NONE, Sets, Work};

/// A row has one *gap* before each run, and one after the last.
pub(super) struct Cavities {
    /// By gap, its cavity, or `NONE` if it is outside or in a row of no pixels.
    of_gap: Buf<u32>,
    /// For each cavity, its runs of unlit pixels: the id of the first, and their number.
    pub pixels: Buf<Buf<(u32, u32)>>,
}

#[inline]
fn gap(runs: &RowRuns, row: usize, position: usize) -> u32 {
    // Number 0 is the outside.
    (1 + runs.start(row) + row + position) as u32
}

impl Cavities {
    pub fn new(lattice: &Lattice, runs: &RowRuns, cancel: &mut CancelCheck) -> Work<Self> {
        let top = lattice.strides.len();
        let mut sets = Sets::new(gap(runs, runs.len(), 0) as usize)?;
        let pixel_rows = || (0..runs.len()).filter(|&row| lattice.dim(row) == top);
        for row in pixel_rows() {
            let own = runs.of(row);
            cancel.check(4 + 4 * own.len())?;
            sets.join(0, gap(runs, row, 0));
            sets.join(0, gap(runs, row, own.len()));
            // A face's runs cover this row's, so each of its gaps lies in one of this row's.
            for face in lattice.faces(row) {
                let axis = (lattice.extents[row] ^ lattice.extents[face]).ilog2() as usize;
                let last = 2 * lattice.shape[axis];
                let is_outermost = [0, last].contains(&(face / lattice.strides[axis] % (last + 1)));
                let mut position = 0;
                sets.join(0, gap(runs, face, 0));
                for (k, run) in runs.of(face).iter().enumerate() {
                    position += own[position..].iter().take_while(|own| own[0] <= run[1]).count();
                    sets.join(
                        gap(runs, row, position),
                        if is_outermost { 0 } else { gap(runs, face, k + 1) },
                    );
                }
            }
        }
        let mut cavities = Self {
            of_gap: Buf::filled(gap(runs, runs.len(), 0) as usize, NONE)?,
            pixels: Buf::new(),
        };
        let mut of_root = Buf::filled(cavities.of_gap.len(), NONE)?;
        for row in pixel_rows() {
            cancel.check(1 + runs.of(row).len())?;
            for (k, pair) in runs.of(row).windows(2).enumerate() {
                let gap = gap(runs, row, k + 1);
                let first = pair[0][1];
                let end = pair[1][0];
                let root = sets.root(gap) as usize;
                if root != 0 {
                    of_root[root] = of_root[root].min(cavities.pixels.len() as u32);
                    cavities.of_gap[gap as usize] = of_root[root];
                    cavities.pixels.grow_with(of_root[root] as usize + 1, Buf::new)?;
                    cavities.pixels[of_root[root] as usize]
                        .push(((row * lattice.width) as u32 + 2 * first + 1, end - first))?;
                }
            }
        }
        Ok(cavities)
    }

    /// The class of each cavity in a complex that contains this one, in that one's cavities.
    pub fn map_to(&self, lattice: &Lattice, runs: &RowRuns, larger: &Self) -> Work<Buf<Vector>> {
        let mut classes = Buf::collect(self.pixels.iter().map(|_| Buf::new()))?;
        for (part, pixels) in (0..).zip(larger.pixels.iter()) {
            let row = pixels[0].0 as usize / lattice.width;
            let place = pixels[0].0 % lattice.width as u32;
            let whole = self.of_gap[gap(runs, row, runs.begun(row, place / 2)) as usize];
            if let Some(class) = classes.get_mut(whole as usize) {
                class.push((part, 1))?;
            }
        }
        Ok(classes)
    }
}

/// The boundary of multiples of runs of pixels, as ids with coefficients.
pub(super) fn outline(
    lattice: &Lattice,
    pixels: impl Iterator<Item = ((u32, u32), u32)>,
) -> Work<Vector> {
    let (field, top) = (Zp::new(lattice.prime), lattice.strides.len());
    // The faces beside a run are a run too. Summing where such runs begin and end cancels those
    // inside, at a cost that does not grow with the area.
    let (mut outline, mut changes) = (Buf::new(), Buf::new());
    for ((first, count), a) in pixels {
        let signed = |count: usize| field.mul(a, lattice.sign(count));
        outline.extend([(first + 2 * count - 1, signed(top)), (first - 1, signed(top + 1))])?;
        for (axis, stride) in
            lattice.strides.iter().map(|&stride| (stride * lattice.width) as u32).enumerate()
        {
            for (start, k) in [(first + stride, axis), (first - stride, axis + 1)] {
                changes.extend([(start, signed(k)), (start + 2 * count, signed(k + 1))])?;
            }
        }
    }
    sum_terms(&mut changes, lattice.prime, |a, b| a.cmp(&b));
    let mut coefficient = 0;
    for pair in changes.windows(2) {
        coefficient = field.add(coefficient, pair[0].1);
        if coefficient != 0 {
            outline.extend((pair[0].0..pair[1].0).step_by(2).map(|id| (id, coefficient)))?;
        }
    }
    sum_terms(&mut outline, lattice.prime, |a, b| a.cmp(&b));
    Ok(outline)
}
