//! The levelset zigzag of a function on the vertices of a grid or a mesh.

pub(super) mod function;
mod mesh;
pub(super) mod triangulation;

use super::checks::{begin, require_length, volume};
use super::shrink;
use crate::error::Result;
use crate::filtration::{Fact, Intake};
use crate::host::Buf;
use crate::scene::Domain;
use crate::settings::{Settings, Use};
use function::Function;
use mesh::Mesh;
use triangulation::{FreudenthalGrid, Listed};

/// Builds the levelset zigzag of the function with `values` on the vertices of a mesh. Maximal
/// simplices are enough. Times are values of the function.
///
/// With the setting `width` above 0, the complex at time t has the simplices whose values all lie in
/// (t - width, t]. With the setting `width` of 0, it is the exact level set at t of the piecewise linear
/// function, made of general cells: `docs/inputs.md` says how their ids name the simplices that
/// they cut.
pub fn mesh_levelset(
    sink: &mut dyn Intake,
    simplices: &[impl AsRef<[u32]>],
    values: &[f64],
    settings: &Settings,
) -> Result<()> {
    begin(sink, settings, &[Use::Levelset])?;
    let function = Function::new(sink, values, settings.width)?;
    let mesh = Mesh::of_simplices(sink, simplices, values.len(), |simplex| function.fits(simplex))?;
    // A level set has one dimension less than its mesh, and a band has the same.
    let most_vertices = simplices.iter().map(|simplex| simplex.as_ref().len()).max().unwrap_or(0);
    sink.describe(Fact::Dimensions(
        most_vertices.saturating_sub(usize::from(settings.width == 0.0)),
    ));
    sink.describe(Fact::CountsTimes);
    if sink.options().keeps_scene() {
        let (mut vertices, mut ends) = (Buf::new(), Buf::new());
        for simplex in simplices {
            let start = vertices.len();
            vertices.append(simplex.as_ref())?;
            vertices[start..].sort_unstable();
            ends.push(vertices.len())?;
        }
        sink.describe(Fact::Domain(Domain::Mesh { values: Buf::copy_of(values)?, vertices, ends }));
    }
    sweep(sink, mesh, function, settings)
}

/// [`mesh_levelset`] on Freudenthal's triangulation of a grid of this `shape`. Vertex k has
/// `values[k]`, and the last axis runs fastest.
pub fn grid_levelset(
    sink: &mut dyn Intake,
    values: &[f64],
    shape: &[usize],
    settings: &Settings,
) -> Result<()> {
    require_length("values", values.len(), volume(shape)?)?;
    begin(sink, settings, &[Use::Levelset])?;
    let function = Function::new(sink, values, settings.width)?;
    sink.describe(Fact::Dimensions(shape.len()));
    sink.describe(Fact::CountsTimes);
    if sink.options().keeps_scene() {
        sink.describe(Fact::Domain(Domain::Field {
            shape: shape.into(),
            values: Buf::copy_of(values)?,
        }));
    }
    if let Some(grid) = (settings.width == 0.0).then(|| FreudenthalGrid::new(shape)).flatten() {
        return shrink::levelset::build(sink, grid, function);
    }
    let mesh = Mesh::of_grid(sink, shape, |simplex| function.fits(simplex))?;
    sweep(sink, mesh, function, settings)
}

fn sweep(sink: &mut dyn Intake, mesh: Mesh, function: Function, settings: &Settings) -> Result<()> {
    if settings.width > 0.0 {
        sink.describe(Fact::Positional);
        return function.sweep_band(sink, &mesh);
    }
    let mesh = Listed::new(sink, mesh, function.rank.len())?;
    shrink::levelset::build(sink, mesh, function)
}
