//! Cycles where the data is: as coordinates, as components, and on a page.

mod components;
mod data;
mod members;
mod moments;
#[cfg(feature = "page")]
mod page;
mod shapes;
mod single;
mod unwrapping;

pub use data::Data;
#[cfg(feature = "page")]
pub use page::Page;

use crate::barcode::Barcode;
use crate::error::{Result, fail};
use crate::host::Buf;
use crate::scene::{Domain, Scene};

/// A moment of a filtration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum At {
    /// The complex with this index.
    Index(u64),
    /// Once all the steps up to this time are made. Without times, it is an index.
    Time(f64),
}

/// Numbers with a shape, whose last axis runs fastest.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Array {
    /// The length of each axis. It is empty if there is no such array.
    pub shape: Vec<usize>,
    /// All entries.
    pub values: Vec<f64>,
}

impl Array {
    /// As many rows of this shape as the values make.
    fn of_rows(row: &[usize], values: Buf<f64>) -> Self {
        let rows = values.len() / row.iter().product::<usize>().max(1);
        Self { shape: [&[rows], row].concat(), values: values.into_vec() }
    }
}

/// The position along each axis of an entry of a grid.
fn unravel(mut at: usize, sides: &[usize], out: &mut [usize]) {
    for (along, side) in out[..sides.len()].iter_mut().zip(sides).rev() {
        (*along, at) = (at % side, at / side);
    }
}

impl Barcode {
    fn scene(&self) -> &Scene {
        &self.0.legend.scene
    }

    /// The shape of the images or the field, if coordinates are positions in them.
    pub fn grid(&self) -> Option<&[usize]> {
        match (self.scene().domain.as_deref()?, &self.scene().points) {
            (Domain::Images(film), _) => Some(&film.shape),
            (Domain::Field { shape, .. }, None) => Some(shape),
            _ => None,
        }
    }

    /// The number of coordinates of a place, if the result knows where its cells are.
    pub fn axes(&self) -> Option<usize> {
        let has_vertices = !self.has_cells() || self.scene().domain.is_some();
        let of_points =
            self.scene().points.as_ref().filter(|_| has_vertices).map(|points| points.axes);
        self.grid().map(<[usize]>::len).or(of_points)
    }

    fn require_axes(&self) -> Result<usize> {
        let Some(axes) = self.axes() else {
            fail!(
                Unavailable,
                "this result does not know where its cells are: give positions before the finish, and keep the data"
            );
        };
        Ok(axes)
    }
}
