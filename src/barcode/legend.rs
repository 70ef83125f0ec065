//! What it takes to read a result in the terms of its input.

use super::{CycleChoice, Labels};
use crate::host::Work;
use crate::scene::Scene;
use crate::times::TimeKind;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(crate) struct Legend {
    pub labels: Option<Arc<Labels>>,
    /// Whether vertices or cells are positions in the caller's data, and not the caller's numbers.
    pub is_positional: bool,
    pub times: TimeKind,
    /// The seconds that 1 stands for, if a reader has been told that of its numbers.
    pub time_unit: Option<f64>,
    /// The number of dimensions, from 0 on, in which the input can have bars.
    pub dimensions: Option<usize>,
    pub cycles: CycleChoice,
    pub scene: Scene,
}

impl Legend {
    pub fn set_labels(&mut self, names: &mut dyn Iterator<Item = &str>) -> Work {
        let mut labels = Labels::default();
        for name in names {
            labels.push(name)?;
        }
        (self.labels, self.is_positional) = (Some(Arc::new(labels)), true);
        Ok(())
    }
}
