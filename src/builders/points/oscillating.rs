//! Oudot and Sheehy's oscillating Rips zigzag.

use super::clouds::Clouds;
use super::kd_tree::KdTree;
use super::periodic;
use super::space::Cloud;
use super::thinning::farthest_first;
use crate::builders::checks::{begin, top_dim};
use crate::builders::cliques::{self, complex::Outline};
use crate::error::{Result, fail};
use crate::filtration::{Fact, Intake};
use crate::host::{Buf, Heap};
use crate::scene::Geometry;
use crate::settings::{Settings, Use, required};

/// Builds the oscillating Rips zigzag of one frame of points, whose time is ignored. Without ids, vertex k
/// is point k. A repeated point is left out.
///
/// Points join farthest first, from point 0. If ε is a point's distance from those before it, the
/// Rips radius rises to `rho` ε as it joins, and then falls to `eta` times the ε of the next point.
/// All this happens at time ε, so times fall. Unless `to_zero` is off, all edges leave at the ε of the last point,
/// and the vertices at time 0.
pub fn oscillating_rips(sink: &mut dyn Intake, cloud: &Clouds, settings: &Settings) -> Result<()> {
    begin(sink, settings, &[Use::OscillatingRips])?;
    let (eta, rho) = (required(settings.eta, "eta")?, required(settings.rho, "rho")?);
    if cloud.sizes.len() > 1 {
        fail!(
            InvalidArgument,
            "`eta` and `rho` are for one frame, but there are {}",
            cloud.sizes.len()
        );
    }
    cloud.check_lengths()?;
    cloud.check_finite()?;
    if cloud.ids.is_none() {
        sink.describe(Fact::Positional);
    }
    if !(0.0 <= eta && eta <= rho && rho.is_finite()) {
        fail!(InvalidArgument, "the multipliers must have 0 <= eta <= rho, not {eta} and {rho}");
    }
    let lattices = periodic::lattices(settings.r#box.as_deref(), cloud.axes, 1)?;
    let all = Cloud { lattice: lattices.of(0), ..cloud.all() };
    periodic::check_points(all, 0)?;
    let order = sink.cancellable(|cancel| farthest_first(all, usize::MAX, cancel))?;
    let top_dim = top_dim(sink, settings);
    if let Some(&(point, f64::INFINITY)) = order.get(1) {
        fail!(
            InvalidArgument,
            "point {point} is too far from point 0 for a double to hold the distance"
        );
    }
    let vertex_of = |point: u32| cloud.ids.map_or(point, |ids| ids[point as usize]);
    let names = Buf::collect(order.iter().map(|point| vertex_of(point.0)))?;
    let coordinates = &all.select(order.iter().map(|point| point.0))?;
    let points = Cloud { coordinates, ..all };
    let tree = sink.cancellable(|cancel| KdTree::new(points, cancel))?;
    let gap = |k: usize| order.get(k).map(|point| point.1);

    cliques::build(
        sink,
        Outline { names: &names, top_dim, has_frames: false, order: &[] },
        &|sink, cliques| {
            let mut present = Heap::new();
            let mut absent = Buf::<(u64, [u32; 2])>::new();
            for (k, centre) in points.points().enumerate() {
                let epsilon = gap(k.max(1)).unwrap_or(0.0);
                sink.set_time(epsilon)?;
                cliques.vertex(sink, true, k as u32)?;
                absent.retain(|edge| f64::from_bits(edge.0) <= rho * epsilon);
                tree.around(centre, rho * epsilon, k as u32, &mut |near, distance| {
                    absent.push((distance.to_bits(), [near, k as u32]))
                })?;
                absent.sort_unstable();
                for &edge in absent.iter() {
                    cliques.edge(sink, true, edge.1)?;
                    present.push(edge)?;
                }
                absent.clear();
                let Some(next) = gap(k + 1).or(settings.to_zero.then_some(0.0)) else { break };
                while let Some(edge) = present.pop_if(|edge| f64::from_bits(edge.0) > eta * next) {
                    cliques.edge(sink, false, edge.1)?;
                    absent.push(edge)?;
                }
            }
            if settings.to_zero && !names.is_empty() {
                sink.set_time(0.0)?;
                (0..names.len() as u32)
                    .rev()
                    .try_for_each(|vertex| cliques.vertex(sink, false, vertex))?;
            }
            Ok(())
        },
    )?;
    if sink.options().needs_data() {
        let taken =
            Clouds { coordinates, sizes: &[names.len()], ids: Some(&names), times: None, ..*cloud };
        sink.describe(Fact::Points(Geometry { lattices, ..taken.geometry(0)? }));
    }
    Ok(())
}
