//! The settings of builders and readers.

use super::choices::{Axis, DateOrder, Decimal, Format, Join, Names, Repeats, Times};
use super::duration::Duration;
use super::table::{Setting, Use, settings};
use super::value::Value;
use crate::error::{Result, fail, quoted};
use crate::limits::MAX_DIM;

settings! {
    /// How data or a file becomes a filtration. Start from the default and set what differs, as in
    /// `Settings::default().radius(0.3).top_dim(3)`. A setting that the input has no use for is refused.
    pub struct Settings {
        /// The highest dimension of the simplices. A builder's default is `max_dim` + 1, or 2, and its bars lie below it unless `max_dim` is given.
        pub(crate) top_dim: Option<usize> = None,
            for Snapshot | Rips | Neighbours | OscillatingRips | Graphs | Contacts | EdgeIntervals;
        /// What lies between two frames. After `counted-` it has an index; `or` and `and` join the pixels of images.
        pub(crate) join: Join = Join::Union, for Snapshot | Rips | Neighbours | Graphs | Images;

        /// The distance up to which points are joined.
        pub(crate) radius: Option<f64> = None, for Rips;
        /// In place of `radius`, one for each frame.
        pub(crate) radii: Option<Vec<f64>> = None, for Rips;
        /// The most points that stay in a frame, chosen farthest first.
        pub(crate) landmarks: Option<usize> = None, for Rips;
        /// A periodic box: a side for each axis, or a matrix whose rows span it; once, or for each frame. What is 0 is not periodic.
        pub(crate) r#box: Option<Vec<f64>> = None, for Rips | Neighbours | OscillatingRips;
        /// Whether a point with a NaN is absent from its frame, and not refused.
        pub(crate) nan_is_absent: bool = false, for RipsArrays;
        /// Whether, without ids, point k of each frame is vertex k.
        pub(crate) moving: bool = false, for RipsArrays | Trajectory;

        /// How many nearest others each point chooses, in place of a radius.
        pub(crate) neighbours: Option<usize> = None, for Neighbours;
        /// Whether an edge needs both its ends to choose each other.
        pub(crate) mutual: bool = false, for Neighbours;
        /// Whether points are compared by their angles at the origin.
        pub(crate) cosine: bool = false, for Neighbours;

        /// The lower multiplier of the oscillating Rips zigzag.
        pub(crate) eta: Option<f64> = None, for OscillatingRips;
        /// Its upper multiplier.
        pub(crate) rho: Option<f64> = None, for OscillatingRips;
        /// Whether it goes on until the scale is 0 and nothing is left, as GUDHI's does. If not, it ends with the last point.
        pub(crate) to_zero: bool = true, for OscillatingRips;

        /// The time for which a contact counts: a number, or a duration such as 2h.
        pub(crate) window: Option<Duration> = None, for Contacts;
        /// Whether a vertex is there while it has no edge. `keep` and `drop` mean yes and no.
        pub(crate) isolated: bool = true, for Graphs | Contacts | EdgeIntervals;
        /// The least weight of an edge, or value of a lit pixel. Without it, all that are not 0 count.
        pub(crate) threshold: Option<f64> = None, for Graphs | Images;
        /// In place of a threshold, the part of each frame's edges that stays, the strongest first.
        pub(crate) share: Option<f64> = None, for Graphs;
        /// Whether the weights are distances, so that the least are kept.
        pub(crate) distances: bool = false, for Graphs;

        /// Whether the pixels with at most the threshold are lit.
        pub(crate) below: bool = false, for Images;
        /// The neighbours of a pixel: by default 8, or 26 in space; or else 4 or 6.
        pub(crate) connectivity: Option<usize> = None, for Images;

        /// The width of the band of values. With 0, the level sets are exact.
        pub(crate) width: f64 = 0.0, for Levelset;

        /// What the file holds.
        pub(crate) format: Format = Format::Auto, for File;
        /// The encoding, such as windows-1252 or shift_jis. Without it: UTF-8, or what a byte-order mark says.
        pub(crate) encoding: Option<String> = None, for Text;
        /// The number of lines to pass over at the start.
        pub(crate) skip: u64 = 0, for Text;
        /// The role of each column, as in time,from,to; or of some headings, as in time=Zeit.
        pub(crate) columns: Option<String> = None, for Table;
        /// The decimal mark. Without it, the table shows which it is.
        pub(crate) decimal: Option<Decimal> = None, for Table;
        /// Whether names that differ only in capitals or leading zeros are two (exact) or one (fold).
        pub(crate) names: Option<Names> = None, for Named;
        /// The unit of times that are plain numbers, such as s or ms, so that `window` and `bin` can be durations.
        pub(crate) unit: Option<String> = None, for TimedTable;
        /// Whether the times must be dates or numbers. Without it, the table shows which they are.
        pub(crate) times: Times = Times::Any, for Table;
        /// The order of day, month and year. Without it, the column shows which it is.
        pub(crate) dates: Option<DateOrder> = None, for Table;
        /// Times are rounded to multiples of this: a number, or a duration such as 1h.
        pub(crate) bin: Option<Duration> = None, for TimedTable;
        /// Whether x and y are longitude and latitude, so that distances are metres.
        pub(crate) earth: Option<bool> = None, for PointTable;
        /// What is done with an id that has two positions at one time.
        pub(crate) repeats: Option<Repeats> = None, for PointTable;
        /// The coordinate whose level sets are taken.
        pub(crate) axis: Axis = Axis::Z, for Mesh;
        ..
    }
}

/// Without a `max_dim`, cliques are built for components and loops.
const DEFAULT_TOP_DIM: usize = 2;

impl Settings {
    /// Sets one by its name, from a text as the command line takes it.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        self.set_value(name, Value::Text(text))
    }

    pub(crate) fn set_value(&mut self, name: &str, value: Value) -> Result<()> {
        if !self.assign(if name == "neighbors" { "neighbours" } else { name }, value)? {
            fail!(InvalidArgument, "{} is not a setting", quoted(name));
        }
        Ok(())
    }

    /// The highest dimension of the cliques that are built, when bars are wanted up to `max_dim`.
    pub fn top_dim_for(&self, max_dim: Option<usize>) -> usize {
        self.top_dim.or(max_dim.map(|dim| dim.min(MAX_DIM - 1) + 1)).unwrap_or(DEFAULT_TOP_DIM)
    }

    fn rows_given(&self) -> impl Iterator<Item = &'static Setting> {
        Self::TABLE.iter().filter(|row| self.given.contains(&row.name))
    }

    /// Refuses a setting that would be ignored, as it has none of these `uses`. `found` says what the input is.
    pub(crate) fn check_uses(&self, uses: &[Use], found: impl std::fmt::Display) -> Result<()> {
        if let Some(row) =
            self.rows_given().find(|row| !row.uses.iter().any(|one| uses.contains(one)))
        {
            let name = row.name.replace('_', "-");
            fail!(InvalidArgument, "`{name}` is for {}, but {found}", row.uses_text());
        }
        if self.join.is_pixelwise() && !uses.contains(&Use::Images) {
            fail!(InvalidArgument, "`join=and` or `join=or` is for images, but {found}");
        }
        Ok(())
    }

    /// [`check_uses`](Self::check_uses) for the builder that has the first of these.
    pub(crate) fn check_for(&self, uses: &[Use]) -> Result<()> {
        self.check_uses(uses, format_args!("this input is {}", uses[0].description()))
    }

    /// Those that a reader hands on to a builder.
    #[cfg(feature = "readers")]
    pub(crate) fn only_for(&self, builder: Use) -> Self {
        let given = self.rows_given().filter(|row| row.uses.contains(&builder));
        Self { given: given.map(|row| row.name).collect(), ..self.clone() }
    }
}

/// A setting that has no default.
pub(crate) fn required<T>(value: Option<T>, name: &str) -> Result<T> {
    let Some(value) = value else {
        let row = Settings::TABLE.iter().find(|row| row.name == name).expect("it is a setting");
        fail!(InvalidArgument, "this input needs `{name}`. {}", row.help);
    };
    Ok(value)
}
