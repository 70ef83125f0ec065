//! Work on several threads. None outlives the call that has started it, so a host may fork.

mod gate;
mod helpers;
mod tasks;
mod workers;

pub(crate) use helpers::THREAD_NAME;
pub(crate) use tasks::Tasks;
pub(crate) use workers::Workers;
