//! The paper's two cases for an insertion K_i -> K_(i+1).

use super::column::Kind;
use super::{Report, WiredZigzag};
use crate::algebra::Field;
use crate::host::{NONE, Work};

impl<F: Field> WiredZigzag<F> {
    pub(super) fn forward(&mut self, p: usize, sigma: u32, i: u32, report: &mut Report) -> Work {
        let cells = report.cells;
        self.levels[p].add_cell(i)?;
        if let Some(components) = self.components.as_mut().filter(|_| p == 0) {
            return components.insert_vertex(sigma, i);
        }
        if let [.., below, level] = &mut self.levels[..=p] {
            let alive = |cell: u32| level.inserted_at[cell as usize] != NONE;
            below.chain_density = level.accumulator.density;
            below.stars.add(&cells.layers[p], sigma, alive)?;
        }
        let Some(youngest) = cells.boundaries(p).youngest(sigma) else {
            self.cycle.assign(&[(sigma, 1)])?;
            return self.forward_injective(p, i);
        };
        if p == 1 && self.components.is_some() {
            return self.insert_edge(sigma, youngest, i, report);
        }

        let below = &mut self.levels[p - 1];
        let owner = below.owner[youngest as usize];
        if below.born_at(owner, youngest) {
            // Nothing else in ∂σ is as young as this bar, so it dies, and ∂σ represents it.
            let span = below.columns[owner as usize].span(p - 1, (i, Some(true)));
            if report.wants_cycles(span)? {
                report.cycles(span, cells.boundaries(p).terms(sigma), &[])?;
            }
            below.recast(owner, Kind::Boundary, i + 1);
            return below.set_boundary(owner, cells.boundaries(p), sigma);
        }
        let in_b = !below.columns[owner as usize].in_z();
        if in_b && self.find_shell(cells, p, sigma, sigma)? {
            self.forward_injective(p, i)?;
        } else {
            self.reduce(p, sigma, i, report)?;
        }
        // Any basis of B will do unless its bars are wanted, and ∂σ is the cheapest column.
        if in_b && !self.settings.boundary {
            self.levels[p - 1].set_boundary(owner, cells.boundaries(p), sigma)?;
        }
        Ok(())
    }

    fn insert_edge(&mut self, edge: u32, youngest: u32, i: u32, report: &mut Report) -> Work {
        let since = self.levels[0].inserted_at[youngest as usize] + 1;
        let mut closes_cycle = self.find_shell(report.cells, 1, edge, edge)?;
        if let Some(components) = self.components.as_mut().filter(|_| !closes_cycle) {
            let room = (&mut self.levels[0].accumulator, &mut self.cycle);
            closes_cycle = components.insert_edge(edge, i, since, room, report)?;
        }
        if closes_cycle { self.forward_injective(1, i) } else { Ok(()) }
    }

    /// σ closes `self.cycle`, which is the wire of a new homology bar.
    fn forward_injective(&mut self, p: usize, i: u32) -> Work {
        let j = self.levels[p].open(Kind::Forward, i + 1)?;
        self.levels[p].set_cycle(j, &self.cycle)
    }

    /// Reduces ∂σ by B until it vanishes or meets a pivot of Z.
    fn reduce(&mut self, p: usize, sigma: u32, i: u32, report: &mut Report) -> Work {
        let [.., below, level] = &mut self.levels[..=p] else { unreachable!("σ has faces") };
        below.accumulator.add_distinct(1, report.cells.boundaries(p).terms(sigma));
        level.accumulator.add_term(sigma, 1);
        while let Some((pivot, lead)) = below.accumulator.pivot() {
            let column = &below.columns[below.owner[pivot as usize] as usize];
            if column.in_z() {
                return self.forward_surjective(p, i, report);
            }
            let a = self.field.cancel(lead, column.pivot().1);
            below.accumulator.add(a, column.r.view());
            level.accumulator.add(a, column.c.view());
        }
        let j = level.open(Kind::Forward, i + 1)?;
        level.columns[j as usize].r.assign(level.accumulator.take()?)?;
        level.list(j)
    }

    /// ∂σ is not a boundary in K_i: a boundary bar begins and a homology bar ends.
    ///
    /// This is the paper's reduction and its loop for distinct pivots in one pass. The sum so far
    /// belongs to the latest interval met, in the birth order. When it meets a still later one, it
    /// stays at that pivot as its interval's column. The interval that holds it at the end dies.
    fn forward_surjective(&mut self, p: usize, i: u32, report: &mut Report) -> Work {
        let (field, tracks) = (self.field, self.tracks(p - 1));
        let [.., below, level] = &mut self.levels[..=p] else { unreachable!("σ has faces") };
        let mut holder = below.open(Kind::Boundary, i + 1)?;
        self.bundle.0.truncate(0);
        while let Some((pivot, lead)) = below.accumulator.pivot() {
            let j = below.owner[pivot as usize];
            let held = &below.columns[holder as usize];
            // What is left has been there since before this bar, so it cannot change the outcome.
            if held.kind == Kind::Forward && below.inserted_at[pivot as usize] < held.birth - 1 {
                below.accumulator.clear()?;
                break;
            }
            if below.columns[j as usize].order() > held.order() {
                let held = &mut below.columns[holder as usize];
                held.r.assign(below.accumulator.view()?)?;
                if tracks || held.kind == Kind::Boundary {
                    held.c.assign(level.accumulator.view()?)?;
                    held.bundle.0.assign(self.bundle.from(held.birth))?;
                }
                below.list(holder)?;
                holder = j;
            }
            let column = &below.columns[j as usize];
            let a = field.cancel(lead, column.pivot().1);
            below.accumulator.add(a, column.r.view());
            if tracks {
                level.accumulator.add(a, column.c.view());
                let links = column.bundle.from(below.columns[holder as usize].birth);
                self.bundle.add(field, a, links, &mut self.scratch.links)?;
            }
        }
        let span = below.columns[holder as usize].span(p - 1, (i, Some(true)));
        match report.wants_cycles(span)? {
            true if !report.has_all_wires(span) => {
                let chain = level.accumulator.take()?.terms();
                let links = self.bundle.from(span.birth + 1);
                report.unfold(field, span, &mut below.accumulator, chain, links)?;
            }
            true => report.of_wires(field, span, &self.bundle)?,
            false => {}
        }
        level.accumulator.clear()?;
        below.close(holder)
    }
}
