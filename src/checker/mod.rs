//! A checker of the paper's definitions. It shares no algebra and no bookkeeping with the routes.

mod boundaries;
mod echelon;
mod history;
mod stations;

pub(crate) use stations::Station;

use crate::barcode::{Barcode, Form, Module};
use crate::error::{Result, fail};
use crate::host::{Buf, CancelCheck};
use crate::limits::check_prime;
use boundaries::Question;
use echelon::{Vector, combine};
use history::History;

/// A bar that is to be checked, in step indices.
#[derive(Clone, Copy, Debug)]
struct Claim {
    module: Module,
    dim: usize,
    birth: u64,
    death: u64,
}

impl std::fmt::Display for Claim {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let module = if self.module == Module::Homology { "homology" } else { "boundary" };
        write!(f, "{module} bar {} [{}, {}]", self.dim, self.birth, self.death)
    }
}

/// Certifies bars and representatives, from any source, against a filtration.
///
/// Give it all the steps, then the bars, then call [`run`](Self::run). If every bar has a valid
/// representative and every step begins or ends exactly one homology bar, the barcode is right.
/// Indices count steps. Once a bar has been rejected, `run` fails too.
pub struct Checker {
    history: History,
    claims: Buf<Claim>,
    /// The index at which the next piece of the last bar must begin, and that bar's latest cycle.
    next: u64,
    cycle: Vector,
    /// For each step, the number of homology bars and of boundary bars that it begins or ends.
    ends: Buf<[u8; 2]>,
    /// For each step, whether it must begin or end a boundary bar.
    changes_boundaries: Buf<bool>,
    questions: Buf<Question>,
    /// Their cycles, end to end.
    terms: Buf<(u32, u32)>,
    rejected: Option<crate::error::Error>,
}

/// Fails with the bar's name unless the condition holds.
macro_rules! require {
    ($holds:expr, $claim:expr, $($complaint:tt)+) => {
        if !$holds {
            fail!(CheckFailed, "{}: {}", $claim, format_args!($($complaint)+));
        }
    };
}

impl Checker {
    /// A checker over the field Z_p.
    pub fn new(field: u32) -> Result<Self> {
        check_prime(field)?;
        Ok(Self::of_history(History::new(field)))
    }

    fn of_history(history: History) -> Self {
        Self {
            history,
            claims: Buf::new(),
            next: 0,
            cycle: Vector::default(),
            ends: Buf::new(),
            changes_boundaries: Buf::new(),
            questions: Buf::new(),
            terms: Buf::new(),
            rejected: None,
        }
    }

    fn history(&mut self) -> Result<&mut History> {
        if !self.claims.is_empty() {
            fail!(Finished, "the checker takes no steps after the first bar");
        }
        Ok(&mut self.history)
    }

    /// The next step inserts a simplex.
    pub fn insert(&mut self, vertices: &[u32]) -> Result<()> {
        self.history()?.insert_simplex(vertices)
    }

    /// The next step deletes a simplex.
    pub fn delete(&mut self, vertices: &[u32]) -> Result<()> {
        self.history()?.delete(&history::simplex_name(vertices)?)
    }

    /// The next step inserts a general cell.
    pub fn insert_cell(&mut self, id: u64, dim: usize, boundary: &[(u64, i64)]) -> Result<()> {
        self.history()?.insert_cell(id, dim, boundary)
    }

    /// The next step deletes a general cell.
    pub fn delete_cell(&mut self, id: u64) -> Result<()> {
        self.history()?.delete(&history::cell_name(id))
    }

    /// Runs a part of the check, and remembers its failure.
    fn judge(&mut self, part: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.rejected.is_none() {
            self.rejected = part(self).err();
        }
        self.rejected.clone().map_or(Ok(()), Err)
    }

    fn require_covered(&self) -> Result<()> {
        if let Some(claim) = self.claims.last() {
            require!(
                self.next == claim.death + 1,
                claim,
                "no cycle is given for index {}",
                self.next
            );
        }
        Ok(())
    }

    /// Begins a bar. Its pieces must follow, in order.
    pub fn add_bar(&mut self, module: Module, dim: usize, birth: u64, death: u64) -> Result<()> {
        self.judge(|checker| {
            checker.require_covered()?;
            let claim = Claim { module, dim, birth, death };
            let m = checker.history.steps();
            require!(
                1 <= birth && birth <= death && death <= m,
                claim,
                "it is not within [1, {m}]"
            );
            checker.ends.grow_with(m as usize, Default::default)?;
            checker.changes_boundaries.grow_with(m as usize, Default::default)?;
            checker.next = birth;
            Ok(checker.claims.push(claim)?)
        })
    }

    /// Adds a piece of simplices, each with as many vertices as the bar's dimension asks for.
    /// A simplex is oriented by its vertices in increasing order.
    pub fn add_piece(
        &mut self,
        first: u64,
        last: u64,
        vertices: &[u32],
        coefficients: &[u32],
    ) -> Result<()> {
        self.judge(|checker| {
            let claim = checker.open_claim()?;
            let width = claim.dim.saturating_add(1);
            let fits = coefficients.len().checked_mul(width) == Some(vertices.len());
            require!(fits, claim, "the simplices at {first} do not have dimension {}", claim.dim);
            let find = |simplex| checker.history.find(&history::simplex_name(simplex).ok()?);
            let cells = Buf::collect(vertices.chunks_exact(width).map(find))?;
            checker.piece(claim, (first, last), &cells, coefficients)
        })
    }

    /// Adds a piece of general cells.
    pub fn add_cell_piece(
        &mut self,
        first: u64,
        last: u64,
        ids: &[u64],
        coefficients: &[u32],
    ) -> Result<()> {
        self.judge(|checker| {
            let claim = checker.open_claim()?;
            require!(
                ids.len() == coefficients.len(),
                claim,
                "cells and coefficients differ in number"
            );
            let cells =
                Buf::collect(ids.iter().map(|&id| checker.history.find(&history::cell_name(id))))?;
            checker.piece(claim, (first, last), &cells, coefficients)
        })
    }

    fn open_claim(&self) -> Result<Claim> {
        let Some(&claim) = self.claims.last() else {
            fail!(InvalidArgument, "a piece needs a bar")
        };
        Ok(claim)
    }

    fn ask(
        &mut self,
        index: u64,
        vector: &[(u32, u32)],
        bounds: bool,
        complaint: &'static str,
    ) -> Result<()> {
        let terms = self.terms.len()..self.terms.len() + vector.len();
        self.terms.append(vector)?;
        let claim = self.claims.len() - 1;
        let dim = self.claims[claim].dim;
        Ok(self.questions.push(Question { dim, index, terms, bounds, claim, complaint })?)
    }

    fn piece(
        &mut self,
        claim: Claim,
        (first, last): (u64, u64),
        cells: &[Option<u32>],
        coefficients: &[u32],
    ) -> Result<()> {
        let p = self.history.prime;
        let tiles = first == self.next && first <= last && last <= claim.death;
        require!(tiles, claim, "the pieces leave a gap or overlap at {}", self.next);
        let (mut cycle, mut boundary) = (Buf::new(), Buf::new());
        for (&name, &a) in cells.iter().zip(coefficients) {
            let life = name.and_then(|name| self.history.life(name, first, last));
            let Some(life) = life.filter(|&life| self.history.dim(life) == claim.dim) else {
                fail!(
                    CheckFailed,
                    "{claim}: the cycle at {first} is not in every complex up to {last}"
                );
            };
            require!((1..p).contains(&a), claim, "the cycle at {first} has the coefficient {a}");
            cycle.push((life, a))?;
            boundary
                .extend(self.history.boundary(life).iter().map(|&(face, b)| (face, a * b % p)))?;
        }
        let cycle = combine(cycle, p)?;
        require!(
            !cycle.is_empty() && cycle.len() == cells.len(),
            claim,
            "the cycle at {first} is empty or repeats a cell"
        );
        require!(combine(boundary, p)?.is_empty(), claim, "the chain at {first} is not a cycle");

        if first == claim.birth {
            self.end_condition(claim, &cycle, first - 1, first)?;
        } else if claim.module == Module::Boundary {
            require!(cycle == self.cycle, claim, "its cycle changes at {first}");
        } else {
            let minus = self.cycle.iter().map(|&(life, a)| (life, p - a));
            let change = combine(Buf::collect(cycle.iter().copied().chain(minus))?, p)?;
            let larger = if self.history.step(first - 1).0 { first } else { first - 1 };
            self.ask(larger, &change, true, "two neighbouring cycles are not homologous")?;
        }
        if claim.module == Module::Boundary {
            // B only shrinks at a deletion, so the cycle bounds throughout if it does after each.
            for index in first..=last {
                let (inserts, life) = self.history.step(index - 1);
                if index == claim.birth || !inserts && self.history.dim(life) == claim.dim + 1 {
                    self.ask(index, &cycle, true, "the cycle is not a boundary")?;
                }
            }
        }
        if last == claim.death && last < self.history.steps() {
            self.end_condition(claim, &cycle, last + 1, last)?;
        }
        (self.next, self.cycle) = (last + 1, cycle);
        Ok(())
    }

    /// The birth or the death condition, for a bar that lives in K_inside and not in K_outside.
    fn end_condition(
        &mut self,
        claim: Claim,
        cycle: &[(u32, u32)],
        outside: u64,
        inside: u64,
    ) -> Result<()> {
        let (step, end) = if outside < inside { (outside, "birth") } else { (inside, "death") };
        let (inserts, life) = self.history.step(step);
        let count = &mut self.ends[step as usize][usize::from(claim.module == Module::Boundary)];
        *count = count.saturating_add(1);
        let complaint = if outside < inside {
            "the birth condition fails"
        } else {
            "the death condition fails"
        };
        if claim.module == Module::Boundary {
            return self.ask(outside, cycle, false, complaint);
        }
        // The bar's complex is the larger of the two. A cycle is new there exactly if it has the step's cell.
        if inserts == (outside < inside) {
            let has_cell = cycle.iter().any(|term| term.0 == life);
            require!(has_cell, claim, "the cycle at its {end} lacks the cell of step {step}");
            return Ok(());
        }
        self.changes_boundaries[step as usize] = true;
        self.ask(inside, cycle, false, complaint)?;
        self.ask(outside, cycle, true, complaint)
    }

    /// Adds every bar of a result whose indices count steps.
    pub fn add_barcode(&mut self, barcode: &Barcode) -> Result<()> {
        self.add_all(barcode, &mut CancelCheck::new(&mut || Ok(())))
    }

    fn add_all(&mut self, barcode: &Barcode, cancel: &mut CancelCheck) -> Result<()> {
        if barcode.is_sequence() {
            fail!(
                Unavailable,
                "the checker counts steps, not complexes or times: use the option `verify`"
            );
        }
        if barcode.0.legend.cycles != Default::default() {
            fail!(Unavailable, "the result has only some of its cycles: use the option `verify`");
        }
        if (barcode.field(), barcode.steps()) != (self.history.prime, self.history.steps()) {
            fail!(CheckFailed, "the result is of another field or another number of steps");
        }
        for (number, bar) in barcode.bars().enumerate() {
            let mut pieces = barcode.representative(number, Form::Pieces)?;
            self.add_bar(bar.module, bar.dim, bar.birth, bar.death)?;
            while let Some(z) = pieces.next_cycle()? {
                cancel.check(16 * z.coefficients.len())?;
                match barcode.has_cells() {
                    true => self.add_cell_piece(z.first, z.last, z.cells, z.coefficients)?,
                    false => self.add_piece(z.first, z.last, z.vertices, z.coefficients)?,
                }
            }
        }
        Ok(())
    }

    /// Gives the verdict. With `partial`, the bars may be a selection of the barcode. Without, they
    /// must be the whole homology barcode and, if any boundary bar is given, the whole of that too.
    pub fn run(&mut self, partial: bool) -> Result<()> {
        self.judge(|checker| checker.conclude(partial, &mut CancelCheck::new(&mut || Ok(()))))
    }

    pub(crate) fn certify(
        &mut self,
        barcode: &Barcode,
        partial: bool,
        cancel: &mut CancelCheck,
    ) -> Result<()> {
        let verdict = self.add_all(barcode, cancel).and_then(|()| self.conclude(partial, cancel));
        // Only the steps stay, so that a check that was stopped can be made again.
        let history = std::mem::replace(&mut self.history, History::new(2));
        *self = Self::of_history(history);
        verdict
    }

    fn conclude(&mut self, partial: bool, cancel: &mut CancelCheck) -> Result<()> {
        self.require_covered()?;
        let has_boundary_bars = self.claims.iter().any(|claim| claim.module == Module::Boundary);
        for step in 0..self.history.steps() as usize {
            let [homology, boundary] = self.ends.get(step).copied().unwrap_or_default();
            if homology > 1 || homology == 0 && !partial {
                fail!(CheckFailed, "step {step} begins or ends {homology} homology bars, not one");
            }
            let due = u8::from(has_boundary_bars && self.changes_boundaries[step]);
            if boundary > 1 || boundary != due && !partial {
                fail!(
                    CheckFailed,
                    "step {step} begins or ends {boundary} boundary bars, not {due}"
                );
            }
        }
        match boundaries::first_wrong(&self.history, &mut self.questions, &self.terms, cancel)? {
            Some(q) => {
                fail!(CheckFailed, "{}: {} at {}", self.claims[q.claim], q.complaint, q.index)
            }
            None => Ok(()),
        }
    }
}

impl std::fmt::Debug for Checker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Checker").field("bars", &self.claims.len()).finish_non_exhaustive()
    }
}
