//! What a builder makes, complex by complex, and brute force to compare it with.

use crate::common::*;
use std::collections::BTreeSet;
use zz::{Intake, Options, Result, Sink};

/// The complex after each time or each complex of a sequence.
#[derive(Default)]
pub struct Film(Vec<(f64, Complex)>, Options);

impl Intake for Film {
    fn options(&self) -> &Options {
        &self.1
    }
}

impl Film {
    pub fn of(builder: impl FnOnce(&mut dyn Intake) -> Result<()>) -> Vec<(f64, Complex)> {
        let mut film = Self::default();
        builder(&mut film).unwrap();
        film.0
    }

    fn advance(&mut self, time: f64) -> Result<()> {
        self.0.push((time, self.0.last().map(|last| last.1.clone()).unwrap_or_default()));
        Ok(())
    }
}

impl Sink for Film {
    fn insert(&mut self, vertices: &[u32]) -> Result<()> {
        assert!(self.0.last_mut().unwrap().1.insert(vertices.into()));
        Ok(())
    }
    fn delete(&mut self, vertices: &[u32]) -> Result<()> {
        assert!(self.0.last_mut().unwrap().1.remove(vertices));
        Ok(())
    }
    fn set_time(&mut self, time: f64) -> Result<()> {
        if self.0.last().is_some_and(|last| last.0 == time) { Ok(()) } else { self.advance(time) }
    }
    fn next_complex(&mut self) -> Result<()> {
        self.advance(0.0)
    }
}

pub fn cliques(
    vertices: impl IntoIterator<Item = u32>,
    top_dim: usize,
    joined: impl Fn(u32, u32) -> bool,
) -> Complex {
    let mut all = vec![Vec::new()];
    for v in BTreeSet::from_iter(vertices) {
        let fits =
            |clique: &&Simplex| clique.len() <= top_dim && clique.iter().all(|&u| joined(u, v));
        all.extend(Vec::from_iter(
            all.iter().filter(fits).map(|clique| [&clique[..], &[v]].concat()),
        ));
    }
    all.into_iter().skip(1).collect()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}
