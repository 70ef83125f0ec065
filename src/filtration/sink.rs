//! Where steps go.

use crate::error::{Result, fail};

/// Takes the steps of a zigzag. The methods mean what they mean in [`Zigzag`](crate::Zigzag).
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

    /// Tells which line of a file the next step comes from.
    fn at_line(&mut self, _line: u64) {}

    /// Tells of work that made no step, in units of about ten nanoseconds. An error stops the work.
    fn poll(&mut self, _work: usize) -> Result<()> {
        Ok(())
    }
}
