//! Where builders and file readers send their steps.

use crate::error::{Result, fail};

/// Takes the steps of a zigzag. [`Zigzag::feed`](crate::Zigzag::feed) lends an engine as one, and
/// the methods mean what they mean there.
pub trait Sink {
    /// Inserts a simplex.
    fn insert(&mut self, vertices: &[u32]) -> Result<()>;
    /// Deletes a simplex.
    fn delete(&mut self, vertices: &[u32]) -> Result<()>;
    /// Sets the time of the steps that follow.
    fn set_time(&mut self, time: f64) -> Result<()>;
    /// Begins the next complex of a sequence.
    fn next_complex(&mut self) -> Result<()>;

    /// Inserts a general cell. By default they are refused.
    fn insert_cell(&mut self, id: u64, _dim: usize, _boundary: &[(u64, i64)]) -> Result<()> {
        fail!(Unavailable, "cannot insert cell {id}: only simplices are taken here")
    }

    /// Deletes a general cell.
    fn delete_cell(&mut self, id: u64) -> Result<()> {
        fail!(Unavailable, "cannot delete cell {id}: only simplices are taken here")
    }

    /// The characteristic of the field, for sources that must orient their cells.
    fn field(&self) -> u32 {
        2
    }

    /// The highest dimension whose bars are wanted, if there is one.
    fn max_dim(&self) -> Option<usize> {
        None
    }

    /// Tells which line of a file the next step comes from.
    fn at_line(&mut self, _line: u64) {}

    /// Names the vertices 0, 1, and so on.
    fn set_labels(&mut self, _names: &mut dyn Iterator<Item = &str>) -> Result<()> {
        Ok(())
    }

    /// Tells of work that made no step, in units of about ten nanoseconds. An error stops the work.
    fn poll(&mut self, _work: usize) -> Result<()> {
        Ok(())
    }

    /// Whether it has been given no step, time or complex yet.
    fn is_fresh(&self) -> bool {
        true
    }

    /// How builders know an engine from any other sink, which gets every step as it is.
    #[doc(hidden)]
    fn as_any(&mut self) -> Option<&mut dyn std::any::Any> {
        None
    }
}

/// Takes no steps, but lets another sink cancel.
pub(crate) struct Discard<'a>(pub Option<&'a mut dyn Sink>);

impl Sink for Discard<'_> {
    fn insert(&mut self, _: &[u32]) -> Result<()> {
        Ok(())
    }
    fn delete(&mut self, _: &[u32]) -> Result<()> {
        Ok(())
    }
    fn set_time(&mut self, _: f64) -> Result<()> {
        Ok(())
    }
    fn next_complex(&mut self) -> Result<()> {
        Ok(())
    }
    fn poll(&mut self, work: usize) -> Result<()> {
        self.0.as_mut().map_or(Ok(()), |sink| sink.poll(work))
    }
}
