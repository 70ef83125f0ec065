//! From a class at a checkpoint to the smallest cycle that is found for it.

use super::annotated::{AnnotatedComplex, Scratch};
use super::catalogue::{Catalogue, Decomposition};
use super::loops::LONG;
use crate::algebra::Vector;
use crate::homology::Sum;
use crate::host::{Buf, CancelCheck, Work};

/// A cycle with as many cells as the best stays until its geometric size is this much larger.
const SLACK: f64 = 1.1;

/// Whether a cycle with this number of cells and this geometric size, if it has one, need not give way to the best.
pub(super) fn may_stay(own: (usize, u64), best: (usize, u64), has_geometry: bool) -> bool {
    own.0 < best.0 || own.0 == best.0 && (!has_geometry || own.1 as f64 <= SLACK * best.1 as f64)
}

/// A sum of the basis cycles of one checkpoint.
pub(super) struct Class<'a> {
    pub catalogue: &'a Catalogue,
    pub complex: &'a AnnotatedComplex,
    pub dim: usize,
    pub terms: &'a [(u32, u32)],
}

impl Class<'_> {
    /// The best cycle that is found, unless `present` is of this class and as good. `other` gives another cycle of
    /// the class to start from, if it knows one with fewer than so many cells.
    pub fn improvement(
        &self,
        present: Option<&Vector>,
        other: impl FnOnce(usize, &mut Sum) -> Work<Option<Vector>>,
        scratch: &mut Scratch,
        cancel: &mut CancelCheck,
    ) -> Work<Option<Vector>> {
        let Self { catalogue, complex, dim, terms } = *self;
        let (field, mut decomposition) = (catalogue.field, Decomposition::default());
        catalogue.decompose(terms, &mut decomposition, cancel)?;
        decomposition.add_to(field, &mut scratch.sum)?;
        let mut best = scratch.sum.take()?;
        cancel.check(16 + 8 * best.len())?;
        let present = match present {
            Some(present) if complex.class(dim, present)? == complex.class(dim, &best)? => {
                Some(present)
            }
            _ => None,
        };
        if dim == 1 && decomposition.parts.len() > 1 {
            best = complex.without_pinches(best, &mut scratch.sum)?;
        }
        // Basis cycles are as short as they get, but for long loops and where two have met.
        let sizes_apart = decomposition.parts.iter().map(|part| part.0.len());
        let may_be_joined = decomposition.parts.len() > 1 && complex.slice.core.is_some();
        let can_gain = may_be_joined
            || best.len() < sizes_apart.clone().sum()
            || dim == 1 && sizes_apart.max() > Some(LONG);
        // One cycle around several holes can be smaller than one around each.
        let smaller = present.filter(|present| present.len() < best.len() + usize::from(can_gain));
        let other = match terms.len() {
            1 => None,
            _ => other(smaller.unwrap_or(&best).len(), &mut scratch.sum)?,
        };
        if let Some(start) = other.map(Ok).or(smaller.map(|present| Buf::copy_of(present))) {
            best = complex.shorten(dim, start?, scratch, cancel)?;
        } else if can_gain {
            best = complex.shorten(dim, best, scratch, cancel)?;
        }
        let Some(present) = present else { return Ok(Some(best)) };
        let [own, least] = [present, &best].map(|cycle| complex.cost(dim, cycle));
        Ok((!may_stay(own, least, complex.has_geometry)).then_some(best))
    }
}
