//! Bars that carry their own copies of the cells they mention, so that the engine can forget them.

use super::{BarList, Draft, Link, Record, Span, Store, Wanted};
use crate::complex::{Boundaries, CHAIN, Cells, Layer, Names};
use crate::host::{Buf, NONE, Work};

/// By dimension, the copy of each original, or `NONE`.
#[derive(Default)]
struct CopyCache(Option<Buf<Buf<u32>>>);

impl CopyCache {
    /// Those of the first `count` originals of one dimension. It is empty if copies are not shared.
    #[inline(always)]
    fn of(&mut self, dim: usize, count: usize) -> Work<&mut [u32]> {
        let Some(cache) = &mut self.0 else { return Ok(&mut []) };
        cache.grow_with(dim + 1, Buf::new)?;
        cache[dim].reach(count, || NONE)?;
        Ok(&mut cache[dim])
    }
}

/// The copy of a cell, which is made unless it is `known`.
#[inline(always)]
fn copy_once(known: &mut [u32], cell: u32, copy: impl FnOnce() -> Work<u32>) -> Work<u32> {
    let mut unshared = NONE;
    let known = known.get_mut(cell as usize).unwrap_or(&mut unshared);
    if *known == NONE {
        *known = copy()?;
    }
    Ok(*known)
}

/// Copies the names of one dimension as chains mention them.
struct Copier<'a> {
    originals: &'a Names,
    copies: &'a mut Names,
    known: &'a mut [u32],
}

impl Copier<'_> {
    #[inline(always)]
    fn copy(&mut self, from: impl Iterator<Item = (u32, u32)>, to: &mut Buf<(u32, u32)>) -> Work {
        to.clear();
        to.extend(from)?;
        for (cell, _) in to.iter_mut() {
            *cell = copy_once(self.known, *cell, || self.copies.push(self.originals.of(*cell)))?;
        }
        Ok(())
    }
}

pub(crate) struct Archive {
    pub cells: Cells,
    pub bar_list: BarList,
    names: CopyCache,
    wires: CopyCache,
    terms: Buf<(u32, u32)>,
    links: Buf<Link>,
}

impl Archive {
    /// With `shared`, a cell is copied once however many bars mention it. That takes a table as
    /// large as the complex, which a single bar does not repay.
    pub fn new(prime: u32, shared: bool) -> Self {
        let cache = || CopyCache(shared.then(Buf::new));
        let (cells, bar_list) = (Cells::new(prime), BarList::new(prime));
        Self {
            cells,
            bar_list,
            names: cache(),
            wires: cache(),
            terms: Buf::new(),
            links: Buf::new(),
        }
    }

    /// Adds a bar whose first cycle and links are written in the cells of `source`. A bar without
    /// a first cycle has no representative.
    #[inline]
    pub fn push(
        &mut self,
        source: &Cells,
        span: Span,
        first: impl ExactSizeIterator<Item = (u32, u32)>,
        links: impl Iterator<Item = Link>,
    ) -> Work {
        let chains = source.layers.get(usize::from(span.dim) + 1).map(|layer| &layer.chains);
        self.push_with_chains(source, chains, span, first, links)
    }

    /// Adds a bar whose draft is written in the cells of `source`.
    pub fn push_draft(&mut self, source: &Cells, span: Span, draft: &Draft) -> Work {
        let first = draft.first.iter().copied();
        let links = draft.links.iter().copied();
        self.push_with_chains(source, Some(&draft.chains), span, first, links)
    }

    fn push_with_chains(
        &mut self,
        source: &Cells,
        source_chains: Option<&Boundaries>,
        span: Span,
        first: impl ExactSizeIterator<Item = (u32, u32)>,
        links: impl Iterator<Item = Link>,
    ) -> Work {
        if first.len() == 0 {
            return self.bar_list.push_bar(span);
        }
        let dim = usize::from(span.dim);
        self.cells.simplicial = source.simplicial;
        self.cells.reach(dim + 1)?;
        let Self { cells, names, wires, terms, .. } = self;
        let (below, above) = cells.layers.split_at_mut(dim + 1);
        let copies = &mut below[dim].names;
        let Layer { boundaries, chains, .. } = &mut above[0];
        let originals = &source.layers[dim].names;
        let mut copier = Copier { originals, copies, known: names.of(dim, originals.len())? };
        self.links.clear();
        for link in links {
            let cell = match source_chains.filter(|_| link.cell >= CHAIN) {
                Some(source_chains) => {
                    copier.copy(source_chains.terms(link.cell - CHAIN), terms)?;
                    chains.push(terms.iter().copied())?;
                    CHAIN + chains.len() as u32 - 1
                }
                None => copy_once(wires.of(dim + 1, link.cell as usize + 1)?, link.cell, || {
                    copier.copy(source.boundaries(dim + 1).terms(link.cell), terms)?;
                    boundaries.push(terms.iter().copied())?;
                    Ok(boundaries.len() as u32 - 1)
                })?,
            };
            self.links.push(Link { cell, ..link })?;
        }
        copier.copy(first, terms)?;
        self.bar_list.push(span, terms.iter().copied(), self.links.iter().copied())
    }

    /// Follows a renumbering of the source's cells.
    pub fn renumber(&mut self, renumbering: &[Buf<u32>]) {
        for cache in [&mut self.names.0, &mut self.wires.0].into_iter().flatten() {
            cache.iter_mut().zip(renumbering).for_each(|(copies, fates)| copies.compact(fates));
        }
    }

    pub fn into_store(self, simplicial: bool, representatives: bool, steps: u32) -> Work<Store> {
        let store = Store::gather_one(self.cells.prime, self.bar_list, representatives, steps)?;
        Ok(Store { cells: Cells { simplicial, ..self.cells }, ..store })
    }
}

impl Store {
    /// Some of its bars, with only the cells that they mention.
    pub fn trimmed(&self, records: &[Record]) -> Work<Store> {
        let mut archive = Archive::new(self.cells.prime, records.len() > 1);
        archive.cells.simplicial = self.cells.simplicial;
        for record in records {
            if !self.has_cycles(record.span().dim) {
                archive.bar_list.push_bar(record.span())?;
            } else if record.is_deferred() {
                let draft = self.draft(record, Wanted::All)?;
                draft.add_to(record.span(), &mut archive.cells, &mut archive.bar_list)?;
            } else {
                let packed = self.packed(record);
                archive.push(&self.cells, record.span(), packed.first(), packed.links())?;
            }
        }
        for (copy, record) in archive.bar_list.records.iter_mut().zip(records) {
            *copy = copy.marked(record.is_tight());
        }
        Store::of_list(archive.cells, archive.bar_list, self.has_representatives)
    }
}
