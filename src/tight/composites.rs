//! Short loops that go round several holes at once.
//!
//! Where holes lie side by side, as the tunnels of a point cloud in space do, one such loop can be
//! far smaller than the basis cycles whose sum it is homologous to.

use super::annotated::AnnotatedComplex;
use super::basis::Basis;
use super::input::Input;
use super::paths::{CheapestLoops, Loop, PathTree};
use crate::algebra::{Field, Vector, sum_terms};
use crate::host::{Buf, CancelCheck, Work};

/// The most arcs of such a loop. Longer ones are very many, and seldom the best for a bar.
const LONGEST: u32 = 10;
/// The arcs that the searches of all checkpoints may follow.
const EFFORT: usize = 1 << 26;
/// The search is left out unless it can afford one source in this many vertices.
const SPARSEST: usize = 8;
/// Keeping a loop takes about as long as following this many arcs.
const ARCS_PER_LOOP: usize = 128;

/// A loop, and its class in the basis.
pub(super) struct Composite {
    pub cycle: Vector,
    pub class: Vector,
}

/// The shortest loop that is found in each class, up to sign.
fn shortest_by_class(
    complex: &AnnotatedComplex,
    allowance: usize,
    cancel: &mut CancelCheck,
) -> Work<Buf<Loop>> {
    let mut loops = CheapestLoops::default();
    let (vertices, Some(graph)) = (complex.slice.vertices, &complex.graph) else {
        return Ok(loops.all);
    };
    // A search follows a thousand arcs or more, unless the graph has fewer.
    if vertices / SPARSEST * graph.arc_count().min(1 << 10) > allowance {
        return Ok(loops.all);
    }
    let mut tree = PathTree::new(complex, graph)?;
    // In this order the sources are spread over the complex, wherever the allowance ends.
    for source in (0..SPARSEST).flat_map(|first| (first..vertices).step_by(SPARSEST)) {
        if tree.followed > allowance {
            break;
        }
        tree.search(source as u32, LONGEST, cancel, |tree, closing, _| {
            tree.followed += if loops.offer(tree, closing)? { ARCS_PER_LOOP } else { 2 };
            Ok(tree.followed > allowance)
        })?;
    }
    Ok(loops.all)
}

/// Loops that have fewer edges than the basis cycles of their classes. The more checkpoints there
/// are, and the larger, the fewer are found.
pub(super) fn find(
    input: &Input,
    complex: &AnnotatedComplex,
    basis: &Basis,
    checkpoints: usize,
    cancel: &mut CancelCheck,
) -> Work<Buf<Composite>> {
    let mut composites = Buf::new();
    if !(2..=input.thresholds.many_holes).contains(&basis.cycles.len()) {
        return Ok(composites);
    }
    for found in shortest_by_class(complex, EFFORT / checkpoints.max(16), cancel)?.iter_mut() {
        let mut cycle = std::mem::take(&mut found.cycle);
        sum_terms(&mut cycle, complex.slice.field.prime(), |a, b| a.cmp(&b));
        let class = basis.coordinates(complex, 1, &cycle, cancel)?;
        if cycle.len() < class.iter().map(|term| basis.cycles[term.0 as usize].len()).sum() {
            composites.push(Composite { cycle, class })?;
        }
    }
    Ok(composites)
}
