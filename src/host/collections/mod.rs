//! Collections whose growth counts against the memory cap and can fail, and what is built on them.

mod buf;
mod groups;
mod heap;
mod sets;
mod small;
mod sort;
mod table;

pub(crate) use buf::Buf;
pub(crate) use groups::Groups;
pub(crate) use heap::Heap;
pub(crate) use sets::Sets;
pub(crate) use small::SmallBuf;
pub(crate) use sort::sort_polling;
pub(crate) use table::{Map, Table, hash_of, hash_words};
