//! The vertices that cycles pass through.

use crate::barcode::{Barcode, Form};
use crate::error::{Result, fail};
use crate::host::Buf;

impl Barcode {
    /// A row of a bar's number and a vertex, for each vertex of each bar's cycle at its birth. The rows are
    /// sorted. With `last_cycle_only` they are of that cycle, and a bar without cycles has none.
    pub fn vertices_at_birth(&self) -> Result<Vec<[u32; 2]>> {
        if self.has_cells() {
            fail!(Unavailable, "this result is of general cells, which have no vertices");
        }
        let (mut rows, mut vertices) = (Buf::new(), Buf::new());
        for (number, bar) in self.bars().enumerate() {
            let is_whole = self.0.has_cycles(bar.dim as u8) && !self.0.legend.cycles.last_only;
            let mut cycles = match (is_whole, self.has_times() && !self.is_sequence()) {
                (true, true) => self.cycle_at_time(number, bar.birth_time),
                (true, false) => self.cycle_at(number, bar.birth),
                (false, _) => self.representative(number, Form::Pieces),
            }?;
            let Some(cycle) = cycles.next_cycle()? else { continue };
            vertices.assign(cycle.vertices)?;
            vertices.sort_dedup();
            rows.extend(vertices.iter().map(|&vertex| [number as u32, vertex]))?;
        }
        Ok(rows.into_vec())
    }
}
