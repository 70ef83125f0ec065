//! A discrete gradient: nearly every simplex is matched with a face or a coface that has the same
//! highest vertex (after Robins, Wood and Sheppard). Only the others, the *critical* ones, change
//! the homology of the sublevel sets.

use crate::algebra::{Field, Zp};
use crate::builders::levelset::triangulation::{MOST_NUMBERS, Triangulation};
use crate::host::{Buf, CancelCheck, Heap, NONE, Work};

/// Entries of `Gradient::partner` that are no coface: a simplex that is matched with a face, and a
/// critical one, to which its position among those is added.
const MATCHED_DOWN: u32 = NONE;
const CRITICAL: u32 = MOST_NUMBERS as u32;

/// A star is swept this often at most. What is left then is critical, which costs only time.
const MOST_SWEEPS: usize = 64;

pub(super) struct Gradient {
    /// By vertex, its place in the order of this sweep.
    pub heights: Buf<u32>,
    partner: Buf<u32>,
    /// Each simplex's place, from 1, among those with its highest vertex. Faces come first.
    turn: Buf<u32>,
    /// The critical simplices in the order of the sweep: height, turn and number.
    pub critical: Buf<(u32, u32, u32)>,
}

/// What becomes of a chain as it flows down.
pub(super) enum Flow {
    /// The boundary of this multiple of a simplex has been added to it.
    Across(u32, u32),
    /// It has this multiple of the critical simplex at this position.
    Critical(u32, u32),
}

impl Gradient {
    pub fn new(
        mesh: &impl Triangulation,
        heights: Buf<u32>,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let partner = cancel.filled(mesh.bound(), MATCHED_DOWN)?;
        let turn = cancel.filled(mesh.bound(), 0)?;
        let mut gradient = Self { heights, partner, turn, critical: Buf::new() };
        let mut star = Buf::new();
        for vertex in 0..gradient.heights.len() as u32 {
            let heights = &gradient.heights;
            let height = gradient.heights[vertex as usize];
            star.clear();
            for simplex in mesh.star(vertex) {
                if mesh.vertices(simplex).all(|other| heights[other as usize] <= height) {
                    star.push(simplex)?;
                }
            }
            gradient.match_star(mesh, vertex, &mut star, cancel)?;
        }
        gradient.critical.sort_unstable();
        for (position, &(.., simplex)) in (0..).zip(gradient.critical.iter()) {
            gradient.partner[simplex as usize] = CRITICAL + position;
        }
        Ok(gradient)
    }

    /// Matches the simplices whose highest vertex this is, which come by rising dimension.
    fn match_star(
        &mut self,
        mesh: &impl Triangulation,
        vertex: u32,
        star: &mut Buf<u32>,
        cancel: &mut CancelCheck,
    ) -> Work {
        // The vertex goes with the first edge. The steepest keeps the flows short.
        let edges = star.iter().skip(1).take_while(|&&simplex| mesh.vertices(simplex).len() == 2);
        let foot =
            |&at: &usize| mesh.vertices(star[at]).map(|end| self.heights[end as usize]).min();
        if let Some(steepest) = (1..=edges.count()).min_by_key(foot) {
            star.swap(1, steepest);
        }
        let (mut turns, mut sweeps) = (1.., 0..MOST_SWEEPS);
        while !star.is_empty() {
            cancel.check(8 + star.len())?;
            let (count, is_sweeping) = (star.len(), sweeps.next().is_some());
            for &simplex in star.iter().filter(|_| is_sweeping) {
                // Only the face without the vertex belongs to another star.
                let faces = mesh.faces(simplex).zip(mesh.vertices(simplex));
                let mut left = faces
                    .filter(|&(face, without)| without != vertex && self.turn[face as usize] == 0);
                // A simplex with one unmatched face left can be collapsed through that face.
                if let (Some((face, _)), None) = (left.next(), left.next()) {
                    drop(left);
                    self.partner[face as usize] = simplex;
                    [face, simplex]
                        .into_iter()
                        .zip(&mut turns)
                        .for_each(|(own, turn)| self.turn[own as usize] = turn);
                }
            }
            star.retain(|simplex| self.turn[*simplex as usize] == 0);
            // If nothing could be matched, the first simplex is critical, which may free others.
            let stuck = if !is_sweeping { count } else { usize::from(star.len() == count) };
            for (&simplex, turn) in star[..stuck].iter().zip(&mut turns) {
                self.turn[simplex as usize] = turn;
                self.critical.push((self.heights[vertex as usize], turn, simplex))?;
            }
            star.remove_range(0..stuck);
        }
        Ok(())
    }

    /// Lets a chain flow down, until none of it is as high as `floor`. Simplices that are matched
    /// with a face are passed over: in a cycle they cancel in the end.
    pub fn flow(
        &self,
        (mesh, field): (&impl Triangulation, Zp),
        chain: impl Iterator<Item = (u32, u32)>,
        floor: u32,
        mut show: impl FnMut(Flow) -> Work,
    ) -> Work {
        let mut pending = Heap::new();
        let push = |pending: &mut Heap<(u64, u64)>, (simplex, a): (u32, u32)| {
            if self.partner[simplex as usize] == MATCHED_DOWN {
                return Ok(());
            }
            let height = mesh
                .vertices(simplex)
                .map(|vertex| self.heights[vertex as usize])
                .fold(0, u32::max);
            let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
            if height < floor {
                Ok(())
            } else {
                pending.push((pair(height, self.turn[simplex as usize]), pair(simplex, a)))
            }
        };
        chain.into_iter().try_for_each(|term| push(&mut pending, term))?;
        while let Some((place, term)) = pending.pop() {
            let (simplex, mut a) = ((term >> 32) as u32, term as u32);
            while let Some(same) = pending.pop_if(|next| next.0 == place) {
                a = field.add(a, same.1 as u32);
            }
            match self.partner[simplex as usize] {
                _ if a == 0 => {}
                critical @ CRITICAL.. => show(Flow::Critical(critical - CRITICAL, a))?,
                coface => {
                    let own = mesh.faces(coface).position(|face| face == simplex).unwrap_or(0);
                    let b = if own % 2 == 0 { field.neg(a) } else { a };
                    show(Flow::Across(coface, b))?;
                    let others =
                        boundary((mesh, field), (coface, b)).filter(|term| term.0 != simplex);
                    others.into_iter().try_for_each(|term| push(&mut pending, term))?;
                }
            }
        }
        Ok(())
    }
}

/// The boundary of a multiple of a simplex.
#[inline]
pub(super) fn boundary(
    (mesh, field): (&impl Triangulation, Zp),
    (simplex, a): (u32, u32),
) -> impl Iterator<Item = (u32, u32)> {
    mesh.faces(simplex).zip([a, field.neg(a)].into_iter().cycle())
}
