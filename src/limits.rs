//! The largest input that is accepted. Anything past a limit is refused with
//! [`ErrorKind::Limit`](crate::ErrorKind::Limit) before memory is spent on it.

use crate::error::{Result, fail};

/// Steps in one filtration, and complexes in one sequence.
pub const MAX_STEPS: u64 = 4_000_000_000;
/// Cells of one dimension that an engine holds at once, deleted ones that it still needs included.
pub const MAX_CELLS: usize = 1_000_000_000;
/// The dimension of a cell.
pub const MAX_DIM: usize = 63;
/// Vertices of a simplex.
pub(crate) const MOST_VERTICES: usize = MAX_DIM + 1;
/// The characteristic of the field.
pub const MAX_PRIME: u32 = 65521;
/// Vertices of a simplex whose faces are added for the caller.
pub const MAX_CLOSURE_VERTICES: usize = 24;
/// Cliques that one edge may bring into a clique complex.
pub const MAX_CLIQUES_PER_EDGE: usize = 1 << 20;
/// Axes of an image or grid.
pub const MAX_AXES: usize = 6;
/// Bytes in one line of a file.
pub const MAX_LINE_BYTES: usize = 1 << 24;
/// How many times its own size a gzip stream may unpack to, beyond [`GZIP_FREE_BYTES`].
pub const MAX_GZIP_RATIO: u64 = 500;
/// Bytes that any gzip stream may unpack to.
pub const GZIP_FREE_BYTES: u64 = 1 << 26;

/// Refuses a field that is not that of a prime up to [`MAX_PRIME`].
pub(crate) fn check_prime(field: u32) -> Result<()> {
    let has_divisor = || (2..=field.isqrt()).any(|divisor| field.is_multiple_of(divisor));
    if !(2..=MAX_PRIME).contains(&field) || has_divisor() {
        fail!(InvalidArgument, "the field must be a prime up to {MAX_PRIME}, not {field}");
    }
    Ok(())
}

/// Refuses an edge that is in more than [`MAX_CLIQUES_PER_EDGE`] larger cliques.
#[inline]
pub(crate) fn check_cliques(cliques: usize, edge: impl FnOnce() -> [u32; 2]) -> Result<()> {
    if cliques > MAX_CLIQUES_PER_EDGE {
        let [u, v] = edge();
        let edge = [u.min(v), u.max(v)];
        fail!(Limit, "the edge {edge:?} is in more than {MAX_CLIQUES_PER_EDGE} cliques");
    }
    Ok(())
}
