//! All that a page holds: the data and the cycles at each of its moments, in as much detail as fits.

use super::blobs::Blobs;
use super::selection::NumberedBar;
use super::stage::{Backdrop, CycleBlobs, Detail, Stage};
use crate::barcode::{Bar, Barcode};
use crate::error::Result;
use crate::host::Buf;

/// The most bytes for the data, and again for the cycles.
const BUDGET: usize = 8 << 20;

pub(super) struct ShownBar {
    pub number: usize,
    pub bar: Bar,
    /// How many corners a cell of its cycles has.
    pub corners: usize,
    /// The first moment at which it lives.
    pub first: usize,
    /// Its cycle at each moment from there on.
    pub cycles: Buf<CycleBlobs>,
}

pub(super) struct Contents<'a> {
    pub barcode: &'a Barcode,
    /// `None` if there is no data to draw.
    pub stage: Option<Stage<'a>>,
    pub detail: Detail,
    pub times: Buf<f64>,
    /// One for each time, if there is a stage.
    pub backdrops: Buf<Backdrop>,
    pub bars: Buf<ShownBar>,
    pub blobs: Blobs,
}

impl<'a> Contents<'a> {
    pub fn new(barcode: &'a Barcode, bars: &[NumberedBar]) -> Result<Self> {
        let mut contents = Self {
            barcode,
            stage: Stage::new(barcode)?,
            detail: Detail::first_for(barcode),
            times: barcode.page_times(bars)?,
            backdrops: Buf::new(),
            bars: Buf::new(),
            blobs: Blobs::default(),
        };
        while !contents.backdrops_fit()? {
            contents.lower_detail();
        }
        let most_bytes = contents.blobs.bytes + BUDGET;
        for &bar in bars {
            if contents.blobs.bytes <= most_bytes {
                contents.add_bar(bar)?;
            }
        }
        Ok(contents)
    }

    /// Makes the backdrops afresh, and stops if they outgrow the budget.
    fn backdrops_fit(&mut self) -> Result<bool> {
        let Some(stage) = &self.stage else { return Ok(true) };
        self.backdrops.clear();
        self.blobs = Blobs::default();
        for &time in self.times.iter() {
            if self.blobs.bytes > BUDGET {
                return Ok(false);
            }
            self.backdrops.push(stage.backdrop(time, self.detail, &mut self.blobs)?)?;
        }
        Ok(true)
    }

    /// Edges go first, and then every other point.
    fn lower_detail(&mut self) {
        if self.backdrops.iter().any(|backdrop| !self.blobs.is_empty(backdrop.edges)) {
            self.detail.has_edges = false;
        } else {
            self.detail.stride *= 2;
        }
    }

    fn add_bar(&mut self, NumberedBar { number, bar }: NumberedBar) -> Result<()> {
        let life = self.barcode.life_among(&bar, &self.times);
        let mut shown = ShownBar { number, bar, corners: 0, first: life.start, cycles: Buf::new() };
        for &time in &self.times[life] {
            let (corners, cycle) = match &self.stage {
                Some(stage) => stage.cycle(number, time, &mut self.blobs)?,
                // The script still counts a bar's moments by its cycles.
                None => (0, CycleBlobs::default()),
            };
            shown.corners = corners;
            shown.cycles.push(cycle)?;
        }
        Ok(self.bars.push(shown)?)
    }

    /// Sentences that tell the reader what has been left out.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let Some(Stage { axes, .. }) = self.stage else { return notes };
        if self
            .bars
            .iter()
            .any(|shown| self.barcode.is_tight(shown.number).is_ok_and(|is_tight| !is_tight))
        {
            notes.push("Some cycles are loose, and may wander.".into());
        }
        if axes > 3 {
            notes.push(format!("Only 3 of the {axes} coordinates are shown."));
        }
        let Detail { has_edges, stride } = self.detail;
        if !has_edges {
            notes.push("There are too many edges to show.".into());
        }
        if stride > 1 {
            notes.push(format!("The data is thinned by {stride}. The cycles are whole."));
        }
        notes
    }
}
