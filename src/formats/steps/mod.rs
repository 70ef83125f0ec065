//! Files with a step or a simplex on each line.

pub(super) mod fzz;
pub(super) mod gudhi;
pub(super) mod lists;
