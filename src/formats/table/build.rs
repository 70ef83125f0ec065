//! From a table to the builder that it calls for.

use super::cells::Table;
use super::{network, tracks};
use crate::error::Result;
use crate::filtration::Origin;
use crate::formats::notes::Context;
use crate::formats::points::Points;
use crate::settings::Format;

/// Gives a table to the builder that it calls for.
pub(crate) fn build_table(mut table: Table, context: &mut Context) -> Result<Option<Points>> {
    context.sink.begin(Origin::Builder)?;
    let format = table.header.format;
    let has_points = matches!(format, Format::Tracks | Format::Points);
    let points = has_points.then(|| tracks::frames(&mut table, context)).transpose()?;
    table.describe(context.sink, context.options)?;
    match &points {
        Some(points) => points.build(format, context)?,
        None => network::build(&table, context)?,
    }
    Ok(points)
}
