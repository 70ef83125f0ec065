//! The settings' types that are one of a few words.

use super::value::{Type, choice};
use crate::error::Result;

choice! {
    /// The route that computes the bars. All give the same barcode and valid representatives.
    #[derive(Default)]
    Algorithm {
        /// Batch, unless the caller asks for boundary bars, a bar callback or the live state. Then the
        /// wired route catches up and goes on.
        #[default]
        Auto = "auto",
        /// The paper's WiredZigzag, which works step by step.
        Wired = "wired",
        /// Three ordinary reductions once all steps are known. The fastest.
        Batch = "batch",
    }
}

choice! {
    /// How a snapshot or a frame is joined to the complex before it.
    Join {
        /// One of the two must contain the other.
        Nested = "nested",
        /// Through their union, which gets no index: snapshot k is complex k.
        Union = "union",
        /// Through their intersection, which gets no index.
        Intersection = "intersection",
        /// Through their union, which gets an index: snapshot k is complex 2k. Its time is halfway.
        CountedUnion = "counted-union",
        /// Through their intersection, which gets an index.
        CountedIntersection = "counted-intersection",
        /// Images: through the complex of the pixels that either has lit.
        Or = "or",
        /// Images: through the complex of the pixels that both have lit.
        And = "and",
        /// The same as `Or`, with an index.
        CountedOr = "counted-or",
        /// The same as `And`, with an index.
        CountedAnd = "counted-and",
    }
}

impl Join {
    pub(crate) fn numbered(position: u32) -> Result<Self> {
        Self::of_numbers("join", &[position.into()])
    }

    pub(crate) fn deletes_first(self) -> bool {
        matches!(
            self,
            Self::Intersection | Self::CountedIntersection | Self::And | Self::CountedAnd
        )
    }

    /// Whether two images are joined, and not their complexes.
    pub(crate) fn is_pixelwise(self) -> bool {
        matches!(self, Self::Or | Self::And | Self::CountedOr | Self::CountedAnd)
    }

    /// The number of indices from one snapshot to the next.
    pub(crate) fn complexes_per_frame(self) -> u64 {
        use Join::*;
        1 + u64::from(matches!(self, CountedUnion | CountedIntersection | CountedOr | CountedAnd))
    }
}

choice! {
    /// What a file holds.
    Format {
        /// Whatever it is recognised as.
        Auto = "auto",
        /// Lines `i v...` and `d v...`, as fzz reads them.
        Fzz = "fzz",
        /// Lines `i time face...` and `r time id dim`, as GUDHI's zigzag example reads them.
        Gudhi = "gudhi",
        /// A table of contacts with times, or of edges with a start and an end.
        Contacts = "contacts",
        /// Points with times, in a table, an xyz trajectory or an array.
        Tracks = "tracks",
        /// Points without times.
        Points = "points",
        /// A table of edges, with a graph at each time.
        Graphs = "graphs",
        /// An array with a matrix of weights or distances for each frame.
        Matrices = "matrices",
        /// An array with an image for each frame.
        Images = "images",
        /// An array of values on a grid, for their level sets.
        Field = "field",
        /// An OFF mesh, for the level sets of a coordinate.
        Mesh = "off",
        /// An xyz trajectory, which is read as tracks or points.
        Xyz = "xyz",
        /// Lines with a simplex and the times at which it enters and leaves.
        Lifetimes = "lifetimes",
        /// Lines with a simplex and the times of the snapshots that it is in.
        Snapshots = "snapshots",
    }
}

impl Format {
    /// Whether its complexes are cut off at `top_dim`.
    pub fn is_cut_off(self) -> bool {
        matches!(self, Self::Contacts | Self::Points) || self.is_in_frames() && self != Self::Images
    }

    /// Whether its indices count frames, and not steps.
    pub fn is_in_frames(self) -> bool {
        use Format::*;
        matches!(self, Tracks | Xyz | Graphs | Matrices | Images | Snapshots)
    }
}

choice! {
    /// The mark before the decimals of a number.
    Decimal {
        /// As in 1.5.
        Point = "point",
        /// As in 1,5.
        Comma = "comma",
    }
}

choice! {
    /// What becomes of names that differ only in capitals or leading zeros.
    Names {
        /// They are two vertices.
        Exact = "exact",
        /// They are one.
        Fold = "fold",
    }
}

choice! {
    /// What a table's times may be.
    Times {
        /// Numbers too.
        Any = "any",
        /// Only dates or durations.
        Dates = "dates",
        /// Only numbers, even if they look like dates.
        Numbers = "numbers",
    }
}

choice! {
    /// The order of a date's parts.
    DateOrder {
        /// Day, month, year.
        Dmy = "dmy",
        /// Month, day, year.
        Mdy = "mdy",
        /// Year, month, day.
        Ymd = "ymd",
    }
}

choice! {
    /// What is done with an id that has two positions at one time.
    Repeats {
        /// The table is refused.
        Refuse = "refuse",
        /// The first counts.
        First = "first",
        /// The track divides.
        Split = "split",
    }
}

choice! {
    /// An axis of space.
    Axis {
        /// The first.
        X = "x",
        /// The second.
        Y = "y",
        /// The third.
        Z = "z",
    }
}
