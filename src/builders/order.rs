//! Sorting and numbering, in ways that the caller can cancel.

use crate::error::Result;
use crate::filtration::Sink;
use crate::host::{Buf, Map, sort_polling};

/// How far apart the neighbours along each axis are, with the last axis running fastest.
pub(crate) fn strides(shape: &[usize]) -> Vec<usize> {
    (0..shape.len()).map(|axis| shape[axis + 1..].iter().product()).collect()
}

/// An integer that sorts as the number does.
#[inline]
pub(crate) fn ordered(number: f64) -> u64 {
    let bits = (number + 0.0).to_bits();
    // The bits of positive doubles sort as they do, and those of negative ones in reverse.
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}

/// Sorts in parts, between which the caller can cancel.
pub(crate) fn sort<T, K: Ord>(
    sink: &mut dyn Sink,
    items: &mut [T],
    key: impl Fn(&T) -> K,
) -> Result<()> {
    sort_polling(&mut |work| sink.poll(work), items, key)
}

/// The distinct vertices that some data mentions. Their positions keep their order.
pub(super) fn distinct(
    sink: &mut dyn Sink,
    vertices: impl IntoIterator<Item = u32>,
) -> Result<Buf<u32>> {
    let (mut all, mut seen) = (Buf::new(), Map::default());
    for vertex in vertices {
        sink.poll(1)?;
        if all.get(vertex as usize) != Some(&vertex) && seen.get(vertex).is_none() {
            seen.insert(vertex, ())?;
            all.push(vertex)?;
        }
    }
    sort(sink, &mut all, |&vertex| vertex)?;
    Ok(all)
}

/// The position of a vertex among the `distinct` ones.
#[inline]
pub(super) fn position(distinct: &[u32], vertex: u32) -> u32 {
    match distinct.get(vertex as usize) {
        Some(&same) if same == vertex => vertex,
        _ => distinct.partition_point(|&other| other < vertex) as u32,
    }
}
