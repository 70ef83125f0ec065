//! The checker's own record of a filtration. Each stay of a cell in the complex is a *life*.

use super::echelon::combine;
use crate::error::{Result, fail};
use crate::host::{Buf, SmallBuf, Table, hash_words};
use crate::limits::{MAX_DIM, MAX_STEPS};
use std::ops::Range;

/// The sorted vertices, which must be distinct.
pub(super) fn simplex_name(vertices: &[u32]) -> Result<Vec<u32>> {
    if vertices.len() > MAX_DIM + 1 {
        fail!(Limit, "dimension {} is past the limit of {MAX_DIM}", vertices.len() - 1);
    }
    let mut name = vertices.to_vec();
    name.sort_unstable();
    match name.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => fail!(RepeatedVertex, "vertex {} is repeated in {vertices:?}", pair[0]),
        None if name.is_empty() => fail!(EmptySimplex, "a simplex needs at least one vertex"),
        None => Ok(name),
    }
}

/// No simplex has this name, as it repeats a word.
pub(super) fn cell_name(id: u64) -> [u32; 4] {
    [0, 0, (id >> 32) as u32, id as u32]
}

fn shown(name: &[u32]) -> String {
    match *name {
        [0, 0, high, low] => format!("cell {}", u64::from(high) << 32 | u64::from(low)),
        _ => format!("{name:?}"),
    }
}

pub(super) struct Life {
    pub dim: usize,
    /// It is in the complexes `first..=last`.
    pub first: u64,
    pub last: u64,
    /// Its place in `History::terms`.
    boundary: Range<usize>,
    cofaces: u32,
}

/// A name that has occurred.
struct Name {
    /// Its place in `History::words`.
    words: Range<usize>,
    /// In order.
    lives: SmallBuf<u32, 4>,
}

/// Each entry of the table has this, so that it can grow without reading the names again.
fn short_hash(name: &[u32]) -> u32 {
    hash_words(name) as u32
}

/// A table looks at both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

pub(super) struct History {
    pub prime: u32,
    names: Buf<Name>,
    /// The hash and the number of each name.
    by_name: Table<(u32, u32)>,
    /// All names and all boundaries, end to end. Millions of allocations would take long to free.
    words: Buf<u32>,
    terms: Buf<(u32, u32)>,
    pub lives: Buf<Life>,
    /// Whether each step inserts, and the life that it begins or ends.
    steps: Buf<(bool, u32)>,
}

impl History {
    pub fn new(prime: u32) -> Self {
        Self {
            prime,
            names: Buf::new(),
            by_name: Table::default(),
            words: Buf::new(),
            terms: Buf::new(),
            lives: Buf::new(),
            steps: Buf::new(),
        }
    }

    pub fn steps(&self) -> u64 {
        self.steps.len() as u64
    }

    pub fn step(&self, step: u64) -> (bool, u32) {
        self.steps[step as usize]
    }

    pub fn dim(&self, life: u32) -> usize {
        self.lives[life as usize].dim
    }

    pub fn boundary(&self, life: u32) -> &[(u32, u32)] {
        &self.terms[self.lives[life as usize].boundary.clone()]
    }

    pub fn find(&self, name: &[u32]) -> Option<u32> {
        let words = |known: u32| &self.words[self.names[known as usize].words.clone()];
        let found = self.by_name.find(widened(short_hash(name)), |entry| words(entry.1) == name);
        found.map(|entry| entry.1)
    }

    /// The life of a known name that spans the complexes `first..=last`.
    pub fn life(&self, name: u32, first: u64, last: u64) -> Option<u32> {
        let lives = &self.names[name as usize].lives;
        let begun = lives.partition_point(|&life| self.lives[life as usize].first <= first);
        lives[..begun].last().copied().filter(|&life| last <= self.lives[life as usize].last)
    }

    fn present(&self, name: &[u32]) -> Option<u32> {
        self.life(self.find(name)?, self.steps(), u64::MAX)
    }

    fn face(&self, name: &[u32], coefficient: i64) -> Result<(u32, u32)> {
        match self.present(name) {
            Some(life) => Ok((life, coefficient.rem_euclid(i64::from(self.prime)) as u32)),
            None => fail!(MissingFace, "step {}: the face {} is absent", self.steps(), shown(name)),
        }
    }

    pub fn insert_simplex(&mut self, vertices: &[u32]) -> Result<()> {
        let (name, mut boundary) = (simplex_name(vertices)?, Buf::new());
        for k in (0..name.len()).filter(|_| name.len() > 1) {
            let face = [&name[..k], &name[k + 1..]].concat();
            boundary.push(self.face(&face, if k % 2 == 0 { 1 } else { -1 })?)?;
        }
        self.insert(&name, name.len() - 1, boundary)
    }

    pub fn insert_cell(&mut self, id: u64, dim: usize, faces: &[(u64, i64)]) -> Result<()> {
        let p = self.prime;
        let mut boundary = Buf::new();
        let mut ridges = Buf::new();
        for &(face, coefficient) in faces {
            let (life, a) = self.face(&cell_name(face), coefficient)?;
            ridges.extend(self.boundary(life).iter().map(|&(ridge, b)| (ridge, a * b % p)))?;
            boundary.push((life, a))?;
        }
        let is_graded = dim <= MAX_DIM && boundary.iter().all(|term| self.dim(term.0) + 1 == dim);
        if !is_graded || !combine(ridges, p)?.is_empty() {
            fail!(NotACycle, "step {}: the boundary of cell {id} is not a cycle", self.steps());
        }
        self.insert(&cell_name(id), dim, boundary)
    }

    fn make_room_for_step(&mut self) -> Result<()> {
        if self.steps() >= MAX_STEPS {
            fail!(Limit, "a filtration has at most {MAX_STEPS} steps");
        }
        Ok(self.steps.reserve(1)?)
    }

    fn insert(&mut self, name: &[u32], dim: usize, boundary: Buf<(u32, u32)>) -> Result<()> {
        if self.present(name).is_some() {
            fail!(AlreadyPresent, "step {}: {} is already there", self.steps(), shown(name));
        }
        let boundary = combine(boundary, self.prime)?;
        self.make_room_for_step()?;
        self.lives.reserve(1)?;
        let known = self.find(name).unwrap_or(self.names.len() as u32);
        if known as usize == self.names.len() {
            self.names.reserve(1)?;
            self.words.append(name)?;
            let (hash, end) = (short_hash(name), self.words.len());
            self.by_name.insert(widened(hash), (hash, known), |entry| widened(entry.0))?;
            self.names.push(Name { words: end - name.len()..end, lives: SmallBuf::default() })?;
        }
        let life = self.lives.len() as u32;
        self.terms.append(&boundary)?;
        self.names[known as usize].lives.push(life)?;
        boundary.iter().for_each(|term| self.lives[term.0 as usize].cofaces += 1);
        self.steps.push((true, life))?;
        Ok(self.lives.push(Life {
            dim,
            first: self.steps(),
            last: u64::MAX,
            boundary: self.terms.len() - boundary.len()..self.terms.len(),
            cofaces: 0,
        })?)
    }

    pub fn delete(&mut self, name: &[u32]) -> Result<()> {
        let step = self.steps();
        let Some(life) = self.present(name) else {
            fail!(NotPresent, "step {step}: {} is absent", shown(name));
        };
        if self.lives[life as usize].cofaces > 0 {
            fail!(HasCoface, "step {step}: {} has a coface", shown(name));
        }
        self.make_room_for_step()?;
        self.lives[life as usize].last = step;
        for k in 0..self.boundary(life).len() {
            let face = self.boundary(life)[k].0;
            self.lives[face as usize].cofaces -= 1;
        }
        Ok(self.steps.push((false, life))?)
    }
}
