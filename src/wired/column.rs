//! One active interval: a column of Z, or of B and C.

use crate::algebra::{Chain, Field, Merger};
use crate::barcode::{Bundle, Link, Span};
use crate::host::Buf;

/// What began an interval.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Kind {
    /// None: the slot can be used again.
    #[default]
    Free,
    /// An insertion, in the boundary module. The column is in B.
    Boundary,
    /// A deletion, in the homology module. The column is in Z.
    Backward,
    /// An insertion, in the homology module. The column is in Z.
    Forward,
}

impl Kind {
    /// The paper's total order on births. A representative may be added to those that come later.
    #[inline]
    pub fn order(self, birth: u32) -> u64 {
        (self as u64) << 32 | u64::from(if self == Self::Backward { !birth } else { birth })
    }

    /// The interval, given its last index and whether an insertion ends it.
    #[inline]
    pub fn span(
        self,
        dim: usize,
        birth: u32,
        (death, died_by_insertion): (u32, Option<bool>),
    ) -> Span {
        let boundary = self == Self::Boundary;
        let born_by_insertion = self != Self::Backward;
        Span { birth, death, dim: dim as u8, boundary, born_by_insertion, died_by_insertion }
    }
}

/// In B, `r = ∂c`. In Z, `r - ∂c` is the last cycle that the bundle generates.
pub(super) struct Column<F: Field> {
    pub kind: Kind,
    pub birth: u32,
    /// Whether `r` may still be the shell that it was made as.
    pub is_shell: bool,
    /// Whether its rows have yet to hear of it.
    pub is_unlisted: bool,
    pub r: Chain<F>,
    pub c: Chain<F>,
    pub bundle: Bundle,
}

impl<F: Field> Default for Column<F> {
    fn default() -> Self {
        Self {
            kind: Kind::Free,
            birth: 0,
            is_shell: false,
            is_unlisted: false,
            r: Chain::default(),
            c: Chain::default(),
            bundle: Bundle::default(),
        }
    }
}

impl<F: Field> Column<F> {
    #[inline]
    pub fn is_free(&self) -> bool {
        self.kind == Kind::Free
    }

    #[inline]
    pub fn in_z(&self) -> bool {
        matches!(self.kind, Kind::Backward | Kind::Forward)
    }

    /// Its part of C, or else of Z or B.
    #[inline]
    pub fn chain(&self, in_c: bool) -> &Chain<F> {
        if in_c { &self.c } else { &self.r }
    }

    #[inline]
    pub fn order(&self) -> u64 {
        self.kind.order(self.birth)
    }

    #[inline]
    pub fn pivot(&self) -> (u32, u32) {
        self.r.view().pivot().expect("the columns of Z and B are independent")
    }

    #[inline]
    pub fn span(&self, dim: usize, end: (u32, Option<bool>)) -> Span {
        self.kind.span(dim, self.birth, end)
    }
}

/// Room for the sum of two columns, for the numbers of some, and for a copy of one.
pub(super) struct Scratch<F: Field> {
    pub merger: Merger<F>,
    pub links: Buf<Link>,
    pub columns: Buf<u32>,
    pub chains: [Chain<F>; 2],
}

impl<F: Field> Default for Scratch<F> {
    fn default() -> Self {
        Self {
            merger: Merger::default(),
            links: Buf::new(),
            columns: Buf::new(),
            chains: Default::default(),
        }
    }
}
