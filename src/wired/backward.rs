//! The paper's two cases for a deletion K_i <- K_(i+1).

use super::column::{Column, Kind};
use super::level::Level;
use super::report::Report;
use super::state::{Holder, WiredZigzag};
use crate::algebra::{Chain, Field};
use crate::barcode::Link;
use crate::complex::Cells;
use crate::host::{Buf, NONE, Work};
use std::mem::take;

/// Finds the columns whose chain in C, or else whose cycle in Z, contains σ.
fn find_holders<F: Field>(
    level: &mut Level<F>,
    in_c: bool,
    sigma: u32,
    order: impl Fn(&Column<F>) -> u64,
    (holders, candidates): (&mut Buf<Holder>, &mut Buf<u32>),
) -> Work {
    holders.clear();
    for &j in level.take_row(in_c, sigma, candidates)? {
        let column = &level.columns[j as usize];
        let coefficient = match F::BITS == 1 {
            true => 1,
            false => column.chain(in_c).view().coefficient(sigma),
        };
        let (order, pivot) = (order(column), column.pivot().0);
        let cost = (column.r.view().cost() + column.c.view().cost()) as u32;
        holders.push(Holder { order, column: j, pivot, coefficient, cost, partner: 0 })?;
    }
    if holders.len() < 2 {
        return Ok(());
    }
    holders.sort_unstable_by_key(|holder| holder.order);
    let mut previous = NONE;
    holders.retain(|holder| std::mem::replace(&mut previous, holder.column) != holder.column);
    Ok(())
}

impl<F: Field> WiredZigzag<F> {
    pub(super) fn backward(&mut self, p: usize, sigma: u32, i: u32, report: &mut Report) -> Work {
        self.levels[p].inserted_at[sigma as usize] = NONE;
        self.levels[p].stars.forget(sigma);
        let tracks = self.tracks(0);
        if let Some(components) = self.components.as_mut().filter(|_| p == 0) {
            let accumulator = &mut self.levels[0].accumulator;
            return components.delete_vertex(sigma, i, accumulator, report);
        }
        let mut holders = self.holders.take().unwrap_or_default();
        let room = (&mut *holders, &mut self.scratch.columns);
        find_holders(&mut self.levels[p], false, sigma, Column::order, room)?;
        let has_chains = p > 1 || p == 1 && self.components.is_none();
        if has_chains && !self.settings.boundary {
            self.replace_boundary(report.cells, p, sigma)?;
        }
        match (self.components.as_mut().filter(|_| p == 1), holders.first()) {
            (Some(components), None) => components.delete_bridge(sigma, i, tracks, report.cells)?,
            (None, None) => self.backward_surjective(p, sigma, i, &mut holders, report)?,
            (components, Some(dying)) => {
                if let Some(components) = components {
                    let cycle = self.levels[1].columns[dying.column as usize].r.view();
                    components.delete_from_cycle(sigma, cycle, &mut self.cycle, report.cells)?;
                }
                if has_chains {
                    self.reroute_chains(report.cells, p, sigma, &holders)?;
                }
                self.backward_injective(p, i, &mut holders, report)?;
            }
        }
        self.holders = Some(holders);
        Ok(())
    }

    /// If another cell's boundary has the same pivot as ∂σ, that becomes the pivot's column in B.
    fn replace_boundary(&mut self, cells: &Cells, p: usize, sigma: u32) -> Work {
        let (boundaries, below) = (cells.boundaries(p), &self.levels[p - 1]);
        let Some(pivot) = boundaries.youngest(sigma) else { return Ok(()) };
        let j = below.owner[pivot as usize];
        if below.columns[j as usize].c.view().coefficient(sigma) == 0 {
            return Ok(());
        }
        let fits = |cell| self.alive(p, cell) && boundaries.youngest(cell) == Some(pivot);
        match below.stars.find(pivot, fits) {
            Some(cell) => self.levels[p - 1].set_boundary(j, boundaries, cell),
            None => Ok(()),
        }
    }

    /// Takes σ out of the chains one level down by adding a cycle, which keeps their boundaries.
    fn reroute_chains(&mut self, cells: &Cells, p: usize, sigma: u32, in_z: &[Holder]) -> Work {
        if self.levels[p - 1].take_row(true, sigma, &mut self.scratch.columns)?.is_empty() {
            return Ok(());
        }
        let cycle_of = |holder: &Holder| self.levels[p].columns[holder.column as usize].r.view();
        let shortest = in_z.iter().min_by_key(|holder| cycle_of(holder).cost()).unwrap_or(&in_z[0]);
        let mut shell = Chain::default();
        if cycle_of(shortest).cost() > p + 2 && self.find_shell(cells, p, sigma, NONE)? {
            shell.assign_terms(self.cycle.iter().copied())?;
        }
        let [.., below, level] = &mut self.levels[..=p] else { unreachable!("σ has faces") };
        let (cycle, lead) = match shell.view().pivot() {
            Some(_) => (shell.view(), 1),
            None => (level.columns[shortest.column as usize].r.view(), shortest.coefficient),
        };
        while let Some(j) = self.scratch.columns.pop() {
            // A column that comes again has lost σ already.
            let coefficient = below.columns[j as usize].c.view().coefficient(sigma);
            if coefficient != 0 {
                let a = self.field.cancel(coefficient, lead);
                below.add_to_chain(self.field, j, (a, cycle), &mut self.scratch)?;
            }
        }
        Ok(())
    }

    /// The paper's loop: takes σ out of all holders but the first, by adding an earlier one to
    /// each. Going from the last to the first needs none of the paper's temporary copies.
    fn eliminate(&mut self, cells: &Cells, dim: usize, holders: &[Holder]) -> Work {
        for to in holders[1..].iter().rev() {
            let from = holders[to.partner as usize];
            if to.pivot > from.pivot && self.renew(cells, dim, to)? {
                continue;
            }
            let a = self.field.cancel(to.coefficient, from.coefficient);
            self.levels[dim].add(self.field, to.column, a, from.column, &mut self.scratch)?;
        }
        Ok(())
    }

    /// A bar needs no sum if the cell that began it has another shell, as old as the bar.
    fn renew(&mut self, cells: &Cells, dim: usize, holder: &Holder) -> Work<bool> {
        let (level, j) = (&mut self.levels[dim], holder.column);
        // Old cells only get fewer, so a search that has failed is not made again.
        let is_shell =
            take(&mut level.columns[j as usize].is_shell) && level.born_at(j, holder.pivot);
        let found = is_shell && self.find_shell(cells, dim, holder.pivot, holder.pivot)?;
        if found {
            self.levels[dim].set_cycle(j, &self.cycle)?;
        }
        Ok(found)
    }

    /// σ is in a cycle: the first homology bar that has it, in the birth order, ends.
    fn backward_injective(
        &mut self,
        p: usize,
        i: u32,
        holders: &mut [Holder],
        report: &mut Report,
    ) -> Work {
        // Always adding the first keeps the cycles of a graph fundamental, and so short.
        let lowest = choose_partners(holders, false);
        self.report(p, holders[0].column, (i, Some(false)), report)?;
        self.eliminate(report.cells, p, holders)?;
        self.levels[p].owner[lowest.pivot as usize] = NONE;
        self.levels[p].close(holders[0].column)
    }

    /// σ is in no cycle: a boundary bar ends, and a homology bar begins with the wire ∂σ.
    fn backward_surjective(
        &mut self,
        p: usize,
        sigma: u32,
        i: u32,
        holders: &mut Buf<Holder>,
        report: &mut Report,
    ) -> Work {
        let (tracks, ordered) = (self.tracks(p - 1), self.settings.boundary);
        // Without boundary bars B has no birth order. Going by pivots then moves no pivot.
        let order = |column: &Column<F>| match column.in_z() || ordered {
            true => column.order(),
            false => u64::from(column.pivot().0),
        };
        let room = (&mut *holders, &mut self.scratch.columns);
        find_holders(&mut self.levels[p - 1], true, sigma, order, room)?;
        let columns = &self.levels[p - 1].columns;
        let in_b = holders.partition_point(|holder| !columns[holder.column as usize].in_z());
        let (in_b, in_z) = holders.split_at_mut(in_b);
        let (lowest, j) = (choose_partners(in_b, true), in_b[0].column);
        self.report(p - 1, j, (i, Some(false)), report)?;

        // The new column of Z is the one with the pivot that is left over.
        if lowest.column != j {
            let (column, [r, c]) =
                (&self.levels[p - 1].columns[lowest.column as usize], &mut self.scratch.chains);
            r.assign(column.r.view())?;
            c.assign(column.c.view())?;
        }
        self.eliminate(report.cells, p - 1, in_b)?;
        let below = &mut self.levels[p - 1];
        below.recast(j, Kind::Backward, i + 1);
        let column = &mut below.columns[j as usize];
        if lowest.column != j {
            [column.r, column.c] = take(&mut self.scratch.chains);
        }
        if !tracks {
            column.c.clear();
        }
        below.list(j)?;

        // What leaves the chain of a column of Z enters its bundle, so `R - ∂C` stays its cycle.
        let born = tracks.then_some(Holder { column: j, ..lowest });
        for &Holder { column, coefficient, .. } in in_z.iter().chain(&born) {
            let column = &mut below.columns[column as usize];
            column.c.remove(sigma);
            column.bundle.0.push(Link { index: i + 1, cell: sigma, coefficient })?;
        }
        Ok(())
    }
}

/// Gives each holder an earlier one to add, so that the pivots stay distinct. One with a lower
/// pivot leaves the pivot as it is, so the cheapest may be tried. A holder whose pivot is the lowest so
/// far takes over the previous lowest. Returns the holder whose pivot is left over.
fn choose_partners(holders: &mut [Holder], try_cheapest: bool) -> Holder {
    let (mut lowest, mut cheapest) = (0, 0);
    for k in 1..holders.len() {
        let Holder { pivot, cost, .. } = holders[k];
        let fits = try_cheapest && holders[cheapest].pivot < pivot;
        holders[k].partner = if fits { cheapest } else { lowest } as u32;
        if pivot < holders[lowest].pivot {
            lowest = k;
        }
        if cost <= holders[cheapest].cost {
            cheapest = k;
        }
    }
    holders[lowest]
}
