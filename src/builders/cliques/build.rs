//! The choice between the steps of a graph's cliques and a shrunk filtration.

use super::complex::{Changes, Cliques, Outline};
use crate::builders::shrink;
use crate::error::{Result, fail};
use crate::filtration::{Fact, Intake, StepsIgnored};
use crate::limits::MAX_DIM;

/// Builds the cliques of a changing graph. Where their number can explode, they are first counted
/// without steps, so that such input is refused before memory is spent on it.
pub(crate) fn build(sink: &mut dyn Intake, outline: Outline, changes: &Changes) -> Result<()> {
    let Outline { names, top_dim, .. } = outline;
    if top_dim > MAX_DIM {
        fail!(Limit, "dimension {top_dim} is past the limit of {MAX_DIM}");
    }
    if !outline.has_frames {
        sink.describe(Fact::CountsTimes);
    }
    if top_dim > 3 {
        let mut counter = Cliques::new(names, top_dim)?;
        counter.is_counting = true;
        let options = &sink.options().clone();
        changes(&mut StepsIgnored { options, within: Some(sink) }, &mut counter)?;
    }
    if shrink::cliques::offer(sink, outline, changes)? {
        return Ok(());
    }
    changes(sink, &mut Cliques::new(names, top_dim)?)
}
