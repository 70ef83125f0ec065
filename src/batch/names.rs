//! Tasks that write the names which the steps have left out. No reduction waits for them, so they
//! fill the time in which a thread would be idle.

use crate::complex::{Cells, Names};
use crate::host::tasks::Tasks;
use crate::host::{CancelCheck, Work};
use std::mem::take;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The names so far of each dimension that lacks some, from the lowest up.
pub(super) struct Naming(Vec<(usize, Mutex<Names>)>);

impl Naming {
    /// Takes those names out of the cells until they are [given back](Self::give_back).
    pub fn borrow(cells: &mut Cells) -> Self {
        let dims = Vec::from_iter(cells.unnamed_dims());
        Self(Vec::from_iter(dims.into_iter().map(|dim| {
            let Names { width, words } = &mut cells.layers[dim].names;
            (dim, Mutex::new(Names { width: *width, words: take(words) }))
        })))
    }

    pub fn give_back(self, cells: &mut Cells) {
        for (dim, names) in self.0 {
            cells.layers[dim].names = names.into_inner().unwrap_or_else(PoisonError::into_inner);
        }
    }

    /// Each dimension is named from the one below.
    pub fn add_tasks<'t>(&'t self, cells: &'t Cells, tasks: &mut Tasks<'t>) {
        self.0.iter().fold(None, |below, &(dim, _)| {
            Some(tasks.add([below], move |cancel| self.complete(cells, dim, cancel)))
        });
    }

    fn complete(&self, cells: &Cells, dim: usize, cancel: &mut CancelCheck) -> Work {
        let (below, mut own) = (self.of(dim - 1), self.of(dim).expect("it has been borrowed"));
        let below = below.as_deref().unwrap_or(&cells.layers[dim - 1].names);
        own.complete(cells.boundaries(dim).all_faces(), below, cancel)
    }

    fn of(&self, dim: usize) -> Option<MutexGuard<'_, Names>> {
        let (_, names) = self.0.iter().find(|own| own.0 == dim)?;
        Some(names.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
