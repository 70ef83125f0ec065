//! Cycles in a periodic box, in one piece.

use crate::host::{Buf, CancelCheck, Groups, Work};
use crate::scene::{Lattice, Place, padded};

/// Moves the `corners` of simplices to images that keep each simplex whole, and beside a neighbour. `vertices`
/// has the vertex of each corner. A cycle that goes round the box ends at an image of where it began.
pub(super) fn unwrap(
    lattice: &Lattice,
    vertices: &[u32],
    width: usize,
    corners: &mut [f64],
) -> Work {
    let Some(axes) = corners.len().checked_div(vertices.len()) else { return Ok(()) };
    let mut names = Buf::copy_of(vertices)?;
    names.sort_dedup();
    let number = |corner: usize| names.partition_point(|&name| name < vertices[corner]) as u32;
    let listed = || (0..vertices.len()).map(|corner| (number(corner), corner as u32));
    let corners_of = CancelCheck::never(|cancel| Groups::new(names.len(), listed, cancel))?;
    let mut is_placed = Buf::filled(vertices.len() / width, false)?;
    let mut is_reached = Buf::filled(names.len(), false)?;
    let given = |corners: &[f64], corner: usize| padded(&corners[corner * axes..][..axes]);
    let mut queue = Buf::<(u32, Place)>::new();
    for first in 0..vertices.len() {
        if std::mem::replace(&mut is_reached[number(first) as usize], true) {
            continue;
        }
        // The two ends of a bar of dimension 0, and any other parts, stay where they are.
        let mut next = queue.len();
        queue.push((number(first), given(corners, first)))?;
        while let Some(&(vertex, centre)) = queue.get(next) {
            next += 1;
            for simplex in corners_of.of(vertex).iter().map(|&corner| corner as usize / width) {
                if std::mem::replace(&mut is_placed[simplex], true) {
                    continue;
                }
                for corner in simplex * width..(simplex + 1) * width {
                    let image = lattice.nearest_image(&given(corners, corner), &centre);
                    corners[corner * axes..][..axes].copy_from_slice(&image[..axes]);
                    if !std::mem::replace(&mut is_reached[number(corner) as usize], true) {
                        queue.push((number(corner), image))?;
                    }
                }
            }
        }
    }
    Ok(())
}
