//! Which setting is for which file.

use super::header::Header;
use super::{Format, ReadOptions};
use crate::error::{Result, fail};

fn description(format: Format, has_ends: bool) -> &'static str {
    match format {
        Format::Fzz | Format::Gudhi => "made of steps",
        Format::Contacts if has_ends => "contacts with an end",
        Format::Contacts => "contacts",
        Format::Tracks => "points with times",
        Format::Points => "points without times",
        Format::Graphs => "graphs",
        Format::Matrices => "matrices",
        Format::Images => "images",
        Format::Field => "a field",
        Format::Mesh => "a mesh",
        Format::Lifetimes => "lifetimes",
        Format::Snapshots => "snapshots",
    }
}

impl ReadOptions {
    /// Refuses a setting that would be ignored. A table has a header.
    pub(super) fn check_use(&self, format: Format, header: Option<&Header>) -> Result<()> {
        let has_ends = header.is_some_and(Header::has_ends);
        self.check_use_as(format, header, description(format, has_ends))
    }

    /// [`check_use`](Self::check_use) for a file that is described as `found`.
    pub(super) fn check_use_as(
        &self,
        format: Format,
        header: Option<&Header>,
        found: &str,
    ) -> Result<()> {
        use Format::*;
        let is_table = header.is_some();
        let has_ends = header.is_some_and(Header::has_ends);
        let is_rips = format == Tracks && self.neighbours.is_none();
        let is_nearest = self.neighbours.is_some();
        let is_graphs = matches!(format, Graphs | Matrices);
        let has_points = matches!(format, Tracks | Points);
        let has = |switch: &str| self.switches.contains_key(switch);
        // Checks a setting: its name, whether it is given, whether this file uses it, and which files do.
        let check = |key: &str, is_given: bool, is_used: bool, users: &str| {
            if is_given && !is_used {
                fail!(InvalidArgument, "`{key}` is for {users}, but this file is {found}");
            }
            Ok(())
        };
        check("top-dim", self.top_dim.is_some(), format.is_cut_off(), "a table or other cliques")?;

        let needs_window = format == Contacts && !has_ends;
        check("window", self.window.is_some(), needs_window, "contacts without an end")?;
        let is_network = format == Contacts || is_graphs;
        check("isolated", self.isolated.is_some(), is_network, "contacts or graphs")?;

        check("radius", self.radii.is_some(), format == Tracks, "points with times")?;
        let wants_rips = self.radii.is_some() || self.landmarks.is_some();
        check(
            "radius` or `landmarks",
            wants_rips,
            is_rips,
            "points with times and no `neighbours`",
        )?;
        check("neighbours", is_nearest, format == Tracks, "points with times")?;
        check("mutual` or `cosine", has("mutual") || has("cosine"), is_nearest, "`neighbours`")?;

        let has_frames = format.is_in_frames();
        check("join", self.join.is_some(), has_frames, "points with times, or other frames")?;
        check("join=and` or `join=or", self.pixelwise, format == Images, "images")?;

        let oscillates = self.eta.or(self.rho).is_some();
        check("eta` or `rho", oscillates, format == Points, "points without times")?;
        check("to-zero", has("to-zero"), format == Points, "points without times")?;

        let wants_dates = self.needs_dates || self.date_order.is_some();
        check("times` or `dates", wants_dates, is_table, "a table")?;
        check("bin", self.bin.is_some(), is_table && format != Points, "a table with times")?;
        let tunes_points = has("earth") || self.repeats.is_some();
        check("earth` or `repeats", tunes_points, is_table && has_points, "a table of points")?;

        let has_values = is_graphs || format == Images;
        check("threshold", self.threshold.is_some(), has_values, "graphs or images")?;
        let picks_edges = self.share.is_some() || has("distances");
        check("share` or `distances", picks_edges, is_graphs, "graphs")?;
        let picks_pixels = has("below") || self.connectivity.is_some();
        check("below` or `connectivity", picks_pixels, format == Images, "images")?;

        check("axis", self.axis.is_some(), format == Mesh, "a mesh")?;
        check("width", self.width.is_some(), matches!(format, Mesh | Field), "a mesh or a field")
    }
}
