//! The column being reduced. It is a sorted list while it is short. Then it spreads out, with every
//! row in its place, under a tree of 64-bit words that finds the last.

use super::chain::{take_bottom, top_of};
use super::short::Short;
use super::sorting::{FEW, sorted_few};
use super::{ChainRef, Density, Field};
use crate::host::{Buf, Work};

pub(crate) struct Accumulator<F: Field> {
    field: F,
    pub density: Density,
    /// The sum is in one of these two.
    short: Short<F>,
    words: Buf<u64>,
    is_spread: bool,
    /// A set bit says that the word below it may be non-zero. Adding a long chain sets some too many,
    /// and so does a sum that cancels, in the top level. Searches clear those.
    tree: [Buf<u64>; 3],
    /// The non-zero words, and their terms, as the last `view` or `take` found them.
    found: Buf<(u32, u64)>,
    terms: Buf<F::Term>,
    run: Buf<u64>,
}

/// The positions of the set bits of the word at `index`, one level down.
#[inline]
fn children(index: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(64 * index + bit as usize)
    })
}

impl<F: Field> Accumulator<F> {
    pub fn new(field: F, rows: usize) -> Work<Self> {
        let mut accumulator = Self {
            field,
            density: Density::ANY,
            short: Short::new(),
            words: Buf::new(),
            is_spread: false,
            tree: [Buf::new(), Buf::new(), Buf::new()],
            found: Buf::new(),
            terms: Buf::new(),
            run: Buf::new(),
        };
        accumulator.fit(rows)?;
        Ok(accumulator)
    }

    /// Makes room for rows below `rows`.
    #[inline]
    pub fn fit(&mut self, rows: usize) -> Work {
        let mut len = rows.div_ceil(F::LANES as usize);
        if len > self.words.len() {
            self.words.resize(len, 0)?;
            for level in &mut self.tree {
                len = len.div_ceil(64);
                level.resize(len, 0)?;
            }
        }
        Ok(())
    }

    /// Whether the sum is still short enough to take `more` terms. If not, it is spread out.
    #[inline(always)]
    fn stays_short(&mut self, more: usize) -> bool {
        if !self.is_spread && !self.short.has_room(more) {
            self.spread();
        }
        !self.is_spread
    }

    #[inline(never)]
    fn spread(&mut self) {
        for k in 0..self.short.terms().len() {
            let (row, coefficient) = F::unpack(self.short.terms()[k]);
            self.add_in_place(row, coefficient);
        }
        self.short.take();
        self.is_spread = true;
    }

    #[inline(always)]
    fn add_in_place(&mut self, row: u32, coefficient: u32) {
        // Marks that are kept true cost less than the searches that false ones would mislead.
        let mark = |word: &mut u64, at: usize, below: u64| {
            *word = *word & !(1 << (at % 64)) | u64::from(below != 0) << (at % 64);
            *word
        };
        let [low, middle, top] = &mut self.tree;
        let index = (row / F::LANES) as usize;
        let word = &mut self.words[index];
        self.field.add_to_lane(word, row % F::LANES, coefficient);
        let below = mark(&mut low[index / 64], index, *word);
        let middle = &mut middle[index / 4096];
        if *middle == 0 {
            top[index / 4096 / 64] |= 1 << (index / 4096 % 64);
        }
        mark(middle, index / 64, below);
    }

    /// Adds a non-zero coefficient to one row.
    #[inline(always)]
    pub fn add_term(&mut self, row: u32, coefficient: u32) {
        match self.stays_short(1) {
            true => self.short.add_term(self.field, row, coefficient),
            false => self.add_in_place(row, coefficient),
        }
    }

    /// Adds `a` times these terms, for a non-zero `a`.
    #[inline]
    pub fn add_terms(&mut self, a: u32, terms: impl IntoIterator<Item = (u32, u32)>) {
        for (row, coefficient) in terms {
            self.add_term(row, self.field.mul(a, coefficient));
        }
    }

    /// [`add_terms`](Self::add_terms) for terms with distinct rows. A few are sorted and then
    /// merged, as the search for the place of each would often be mispredicted.
    #[inline(always)]
    pub fn add_distinct(&mut self, a: u32, terms: impl ExactSizeIterator<Item = (u32, u32)>) {
        let len = terms.len();
        match len <= FEW && self.stays_short(len) {
            true => self.short.add(self.field, a, &sorted_few::<F>(terms)[..len]),
            false => self.add_terms(a, terms),
        }
    }

    /// Marking term by term makes each term wait for the one before. So a chain that is not too
    /// thin marks all the words that it spans at once.
    #[inline]
    fn add_sorted(&mut self, a: u32, terms: &[F::Term]) {
        let word_of = |term: Option<&F::Term>| {
            term.map_or(0, |&term| (F::unpack(term).0 / F::LANES) as usize)
        };
        let (first, last) = (word_of(terms.first()), word_of(terms.last()));
        if terms.len() < 16 + (last - first) / 32 {
            for (row, coefficient) in terms.iter().map(|&term| F::unpack(term)) {
                self.add_in_place(row, self.field.mul(a, coefficient));
            }
            return;
        }
        let (field, words) = (self.field, &mut self.words[..]);
        for (row, coefficient) in terms.iter().map(|&term| F::unpack(term)) {
            field.add_to_lane(
                &mut words[(row / F::LANES) as usize],
                row % F::LANES,
                field.mul(a, coefficient),
            );
        }
        self.mark_all(first, last);
    }

    /// Marks the words `first..=last`.
    #[inline]
    fn mark_all(&mut self, mut first: usize, mut last: usize) {
        for level in &mut self.tree {
            let from = u64::MAX << (first % 64);
            let to = u64::MAX >> (63 - last % 64);
            (first, last) = (first / 64, last / 64);
            if first == last {
                level[first] |= from & to;
            } else {
                level[first] |= from;
                level[first + 1..last].fill(u64::MAX);
                level[last] |= to;
            }
        }
    }

    /// Adds `a chain`, for a non-zero `a`.
    #[inline(always)]
    pub fn add(&mut self, a: u32, chain: ChainRef<F>) {
        match chain {
            ChainRef::Sparse(terms) if self.stays_short(terms.len()) => {
                self.short.add(self.field, a, terms)
            }
            _ => self.add_long(a, chain),
        }
    }

    /// Adds the multiple of a chain with the same pivot that cancels it, and returns that multiple.
    #[inline(always)]
    pub fn cancel_pivot(&mut self, lead: u32, chain: ChainRef<F>) -> u32 {
        let a = match self.field.prime() {
            2 => 1,
            _ => self.field.cancel(lead, chain.pivot().map_or(1, |term| term.1)),
        };
        self.add(a, chain);
        a
    }

    fn add_long(&mut self, a: u32, chain: ChainRef<F>) {
        if !self.is_spread {
            self.spread();
        }
        match chain {
            ChainRef::Sparse(terms) => self.add_sorted(a, terms),
            ChainRef::Dense(_, []) => {}
            ChainRef::Dense(start, words) => {
                let (first, last) = (start as usize, start as usize + words.len() - 1);
                self.field.axpy(&mut self.words[first..=last], a, words);
                self.mark_all(first, last);
            }
        }
    }

    /// The last non-zero row and its coefficient.
    #[inline(always)]
    pub fn pivot(&mut self) -> Option<(u32, u32)> {
        match self.is_spread {
            true => self.search_pivot(),
            false => self.short.terms().last().map(|&term| F::unpack(term)),
        }
    }

    fn search_pivot(&mut self) -> Option<(u32, u32)> {
        let [low, middle, top] = &mut self.tree;
        let last_child = |index: usize, word: u64| 64 * index + word.ilog2() as usize;
        for (t, top) in top.iter_mut().enumerate().rev() {
            while *top != 0 {
                let m = last_child(t, *top);
                while middle[m] != 0 {
                    let l = last_child(m, middle[m]);
                    while low[l] != 0 {
                        let w = last_child(l, low[l]);
                        if self.words[w] != 0 {
                            return Some(top_of::<F>(w as u32, self.words[w]));
                        }
                        low[l] ^= 1 << (w % 64);
                    }
                    middle[m] ^= 1 << (l % 64);
                }
                *top ^= 1 << (m % 64);
            }
        }
        self.is_spread = false;
        None
    }

    /// Its terms, while they are few.
    #[inline]
    pub fn if_short(&self) -> Option<&[F::Term]> {
        (!self.is_spread).then(|| self.short.terms())
    }

    /// The sum so far.
    #[inline]
    pub fn view(&mut self) -> Work<ChainRef<'_, F>> {
        if !self.is_spread {
            return Ok(ChainRef::Sparse(self.short.terms()));
        }
        self.find::<false>()?;
        self.lay_out()
    }

    /// The sum so far, leaving zero.
    #[inline]
    pub fn take(&mut self) -> Work<ChainRef<'_, F>> {
        if !self.is_spread {
            return Ok(ChainRef::Sparse(self.short.take()));
        }
        self.clear()?;
        self.lay_out()
    }

    #[inline]
    pub fn clear(&mut self) -> Work {
        self.short.take();
        if std::mem::take(&mut self.is_spread) { self.find::<true>() } else { Ok(()) }
    }

    fn find<const CLEAR: bool>(&mut self) -> Work {
        let read = |word: &mut u64| if CLEAR { std::mem::take(word) } else { *word };
        let [low, middle, top] = &mut self.tree;
        self.found.clear();
        for (t, top) in top.iter_mut().enumerate() {
            for m in children(t, read(top)) {
                for l in children(m, read(&mut middle[m])) {
                    for w in children(l, read(&mut low[l])) {
                        let word = read(&mut self.words[w]);
                        if word != 0 {
                            self.found.push((w as u32, word))?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn lay_out(&mut self) -> Work<ChainRef<'_, F>> {
        if let [(first, _), .., (last, _)] = self.found[..] {
            let len = (last - first + 1) as usize;
            let most = self.found.len() * F::LANES as usize;
            let words = self.found.iter().map(|found| found.1);
            if self.density.prefers_words(most, len) && self.density.are_full::<F>(words, len) {
                self.run.clear();
                self.run.resize(len, 0)?;
                for &(index, word) in self.found.iter() {
                    self.run[(index - first) as usize] = word;
                }
                return Ok(ChainRef::Dense(first, &self.run));
            }
        }
        self.terms.clear();
        for &(index, mut word) in self.found.iter() {
            while word != 0 {
                let (row, coefficient) = take_bottom::<F>(index, &mut word);
                self.terms.push(F::term(row, coefficient))?;
            }
        }
        Ok(ChainRef::Sparse(&self.terms))
    }
}
