//! The paper's WiredZigzag: one step at a time, with no knowledge of the steps to come.
//!
//! `docs/algorithm.md` says where this departs from the paper, and why its bounds still hold.

mod backward;
mod column;
mod components;
mod forward;
mod level;
mod link_cut;
mod report;
mod rows;
mod state;

pub(crate) use report::Report;
pub(crate) use state::WiredOptions;
use state::WiredZigzag;

use crate::algebra::{Field, Z2, Zp};
use crate::barcode::{Bundle, Link};
use crate::complex::{Cells, Step};
use crate::host::{Buf, CancelCheck, NONE, Work};
use column::{Column, Scratch};
use components::Components;
use level::Level;

/// The engine, with its field hidden.
pub(crate) trait Wired: Send {
    /// Takes step number `i`, and reports the bars that it ends.
    fn step(&mut self, step: Step, i: u32, report: &mut Report) -> Work;
    /// Reports the bars that live in K_m, in no particular order.
    fn report_living(&mut self, m: u32, report: &mut Report, cancel: &mut CancelCheck) -> Work;
    fn betti(&self, dim: usize) -> usize;
    /// Shows the dimension, birth and links of each living bar.
    fn visit(&self, visitor: &mut dyn FnMut(usize, u32, &[Link]) -> Work) -> Work;
    /// Drops the links up to an index. A bar's first cycle is from then on the one at that index.
    fn forget_links(&mut self, index: u32) -> Work;
    /// The first birth among the living homology bars of the reported dimensions above 0.
    fn oldest_birth(&self) -> Option<u32>;
    /// Follows a renumbering of the cells.
    fn renumber(&mut self, renumbering: &[Buf<u32>]) -> Work;
}

pub(crate) fn new(prime: u32, settings: WiredOptions) -> Box<dyn Wired> {
    match prime {
        2 => Box::new(WiredZigzag::new(Z2::new(), settings)),
        _ => Box::new(WiredZigzag::new(Zp::new(prime), settings)),
    }
}

impl<F: Field> WiredZigzag<F> {
    fn new(field: F, settings: WiredOptions) -> Self {
        let components =
            (!settings.boundary).then(|| Components::new(field, settings.thresholds.longest_climb));
        Self {
            field,
            settings,
            levels: Buf::new(),
            components,
            scratch: Scratch::default(),
            cycle: Buf::new(),
            bundle: Bundle::default(),
            holders: Some(Box::default()),
        }
    }

    /// Whether the columns of Z in this dimension need their chains and bundles.
    #[inline]
    fn tracks(&self, dim: usize) -> bool {
        self.settings.representatives
            && dim <= self.settings.max_dim
            && self.settings.cycle_dims.contains(dim)
    }

    /// Reports the bar of a column whose last cycle is `R - ∂C`.
    fn report(
        &mut self,
        dim: usize,
        j: u32,
        end: (u32, Option<bool>),
        report: &mut Report,
    ) -> Work {
        let Level { columns, accumulator, .. } = &mut self.levels[dim];
        let column: &Column<F> = &columns[j as usize];
        let span = column.span(dim, end);
        if span.boundary && !self.settings.boundary || !report.wants_cycles(span)? {
            return Ok(());
        }
        if report.has_all_wires(span) {
            return report.of_wires(self.field, span, &column.bundle);
        }
        let links = column.bundle.from(span.birth + 1);
        let no_chain = span.boundary || column.c.view().pivot().is_none();
        if no_chain && links.is_empty() {
            return report.cycles(span, column.r.view().terms(), &[]);
        }
        accumulator.add(1, column.r.view());
        report.unfold(self.field, span, accumulator, column.c.view().terms(), links)
    }

    fn alive(&self, dim: usize, cell: u32) -> bool {
        self.levels[dim].inserted_at[cell as usize] != NONE
    }

    /// Looks for a shell of `cell` among the living cells below `end`, and leaves it in `cycle`.
    #[inline]
    fn find_shell(&mut self, cells: &Cells, dim: usize, cell: u32, end: u32) -> Work<bool> {
        if dim == 0 || !cells.simplicial {
            return Ok(false);
        }
        let inserted_at = &self.levels[dim].inserted_at;
        let usable = |other: u32| other < end && inserted_at[other as usize] != NONE;
        let stars = &self.levels[dim - 1].stars;
        stars.shell(&cells.layers[dim], cell, cells.prime, usable, &mut self.cycle)
    }
}

impl<F: Field> Wired for WiredZigzag<F> {
    fn step(&mut self, step: Step, i: u32, report: &mut Report) -> Work {
        let dim = usize::from(step.dim);
        // Homology up to `max_dim` depends on one more dimension only.
        if dim > self.settings.max_dim + 1 {
            return Ok(());
        }
        while self.levels.len() <= dim {
            self.levels.push(Level::new(
                self.field,
                self.levels.len(),
                self.settings.thresholds.least_stale_blocks,
            )?)?;
        }
        if step.inserts {
            return self.forward(dim, step.cell, i, report);
        }
        self.backward(dim, step.cell, i, report)?;
        // Only deletions add to the rows.
        self.levels[dim.saturating_sub(1)..=dim].iter_mut().try_for_each(Level::tidy_rows)
    }

    fn report_living(&mut self, m: u32, report: &mut Report, cancel: &mut CancelCheck) -> Work {
        if let (Some(components), Some(level)) = (&self.components, self.levels.first_mut()) {
            components.report_living(m, &mut level.accumulator, report, cancel)?;
        }
        for dim in 0..self.levels.len() {
            for j in 0..self.levels[dim].columns.len() {
                let column = &self.levels[dim].columns[j];
                if !column.is_free() {
                    cancel.check(16 + column.r.view().cost() + column.bundle.0.len())?;
                    self.report(dim, j as u32, (m, None), report)?;
                }
            }
        }
        Ok(())
    }

    fn betti(&self, dim: usize) -> usize {
        match &self.components {
            Some(components) if dim == 0 => components.count(),
            _ => self.levels.get(dim).map_or(0, |level| level.betti),
        }
    }

    fn visit(&self, visitor: &mut dyn FnMut(usize, u32, &[Link]) -> Work) -> Work {
        for (birth, bundle) in self.components.iter().flat_map(Components::bars) {
            visitor(0, birth, &bundle.0)?;
        }
        for (dim, level) in self.levels.iter().enumerate() {
            let mut columns = level.columns.iter().filter(|column| !column.is_free());
            columns.try_for_each(|column| visitor(dim, column.birth, &column.bundle.0))?;
        }
        Ok(())
    }

    fn forget_links(&mut self, index: u32) -> Work {
        let columns = self.levels.iter_mut().flat_map(|level| level.columns.iter_mut());
        let of_components = self.components.iter_mut().flat_map(Components::bundles);
        let mut bundles = columns.map(|column| &mut column.bundle).chain(of_components);
        bundles.try_for_each(|bundle| bundle.forget_before(index + 1))
    }

    fn oldest_birth(&self) -> Option<u32> {
        let levels = self.levels.iter().skip(1).take(self.settings.max_dim);
        let columns = levels.flat_map(|level| level.columns.iter());
        columns.filter(|column| column.in_z()).map(|column| column.birth).min()
    }

    fn renumber(&mut self, renumbering: &[Buf<u32>]) -> Work {
        let of = |dim: usize| renumbering.get(dim).map_or(&[][..], |fates| fates);
        if let Some(components) = &mut self.components {
            components.renumber(of(0), of(1));
        }
        for (dim, level) in self.levels.iter_mut().enumerate() {
            level.renumber(self.field, of(dim), of(dim + 1))?;
        }
        Ok(())
    }
}
