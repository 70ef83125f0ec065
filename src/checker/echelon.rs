//! Answers "does this cycle bound in K_i?" by plain Gaussian elimination.
//!
//! The questions are halved again and again. A boundary joins the echelon form for a whole range
//! of them if its cell is there throughout, and leaves it afterwards, so each is reduced only a
//! logarithmic number of times.

use super::history::History;
use crate::host::{Buf, Map, Pulse, Work};

/// Lives with non-zero coefficients, by rising life.
pub(super) type Vector = Buf<(u32, u32)>;

pub(super) struct Question {
    pub dim: usize,
    pub index: u64,
    pub vector: Vector,
    /// The answer that the definition asks for.
    pub bounds: bool,
    pub claim: usize,
    pub complaint: &'static str,
}

/// The sum of terms that come in any order.
pub(super) fn combine(mut terms: Buf<(u32, u32)>, p: u32) -> Work<Vector> {
    terms.sort_unstable();
    let sum = |run: &[(u32, u32)]| (run[0].0, run.iter().fold(0, |sum, term| (sum + term.1) % p));
    Buf::collect(terms.chunk_by(|a, b| a.0 == b.0).map(sum).filter(|term| term.1 != 0))
}

struct Echelon<'a> {
    history: &'a History,
    /// Vectors by their last life, on which they have the coefficient 1.
    by_last: Map<u32, Vector>,
    added: Buf<u32>,
}

impl Echelon<'_> {
    /// What is left of a vector when nothing in the echelon form cancels its last term.
    fn remainder(&self, vector: &[(u32, u32)], pulse: &mut Pulse) -> Work<Vector> {
        let (p, mut rest, mut next) = (self.history.prime, Buf::copy_of(vector)?, Buf::new());
        while let Some((row, a)) = rest.last().and_then(|&(l, a)| Some((self.by_last.get(l)?, a))) {
            pulse.tick(rest.len() + row.len())?;
            let mut own = rest.iter().copied().peekable();
            next.clear();
            for &(life, b) in row.iter() {
                next.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < life)))?;
                let had = own.next_if(|term| term.0 == life).map_or(0, |term| term.1);
                let has = (had + (p - a) * b % p) % p;
                next.extend((has != 0).then_some((life, has)))?;
            }
            std::mem::swap(&mut rest, &mut next);
        }
        Ok(rest)
    }

    fn add(&mut self, life: u32, pulse: &mut Pulse) -> Work {
        let (p, mut rest) =
            (self.history.prime, self.remainder(self.history.boundary(life), pulse)?);
        let Some(&(last, a)) = rest.last() else { return Ok(()) };
        let (mut r, mut t) = ((i64::from(p), i64::from(a)), (0, 1));
        while r.1 != 0 {
            (t, r) = ((t.1, t.0 - r.0 / r.1 * t.1), (r.1, r.0 % r.1));
        }
        let inverse = t.0.rem_euclid(i64::from(p)) as u32;
        rest.iter_mut().for_each(|term| term.1 = term.1 * inverse % p);
        self.by_last.insert(last, rest)?;
        self.added.push(last)
    }

    /// The first of the questions, sorted by index, that gets the wrong answer. `lives` holds every
    /// cell that matters to them and is not in the echelon form yet.
    fn search<'q>(
        &mut self,
        questions: &'q [Question],
        lives: &[u32],
        pulse: &mut Pulse,
    ) -> Work<Option<&'q Question>> {
        let (first, last) = (questions[0].index, questions[questions.len() - 1].index);
        let (mark, mut undecided) = (self.added.len(), Buf::new());
        pulse.tick(lives.len())?;
        for &number in lives {
            let life = &self.history.lives[number as usize];
            if life.first <= first && last <= life.last {
                self.add(number, pulse)?;
            } else if life.first <= last && first <= life.last {
                undecided.push(number)?;
            }
        }
        let mut wrong = None;
        if undecided.is_empty() {
            for question in questions {
                if self.remainder(&question.vector, pulse)?.is_empty() != question.bounds {
                    return Ok(Some(question));
                }
            }
        } else {
            let (earlier, later) = questions.split_at(questions.len() / 2);
            wrong = self.search(earlier, &undecided, pulse)?;
            if wrong.is_none() {
                wrong = self.search(later, &undecided, pulse)?;
            }
        }
        for &last in &self.added[mark..] {
            self.by_last.remove(last);
        }
        self.added.truncate(mark);
        Ok(wrong)
    }
}

pub(super) fn first_wrong<'q>(
    history: &History,
    questions: &'q mut [Question],
    pulse: &mut Pulse,
) -> Work<Option<&'q Question>> {
    questions.sort_unstable_by_key(|question| (question.dim, question.index, question.claim));
    for questions in questions.chunk_by(|a, b| a.dim == b.dim) {
        let is_coface = |&life: &u32| history.dim(life) == questions[0].dim + 1;
        let lives = Buf::collect((0..history.lives.len() as u32).filter(is_coface))?;
        let mut echelon = Echelon { history, by_last: Map::default(), added: Buf::new() };
        if let Some(wrong) = echelon.search(questions, &lives, pulse)? {
            return Ok(Some(wrong));
        }
    }
    Ok(None)
}
