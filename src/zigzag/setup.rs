//! What the caller has said to an engine, apart from its input. It outlasts a builder that starts afresh.

use crate::barcode::Labels;
use crate::host::Reporter;
use crate::scene::Geometry;
use crate::settings::Options;
use crate::times::Clock;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Setup {
    pub options: Options,
    pub reporter: Reporter,
    pub clock: Clock,
    /// Names for the vertices of the next builder.
    pub labels: Option<Arc<Labels>>,
    /// Where the vertices are to be shown.
    pub positions: Option<Arc<Geometry>>,
}
