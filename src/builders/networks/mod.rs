//! Builders for graphs, contacts and lists of simplices.

mod contacts;
mod graphs;
mod hyperedges;
mod lifetimes;

pub use contacts::{contacts, edge_intervals};
pub use graphs::{EdgeLists, Matrices, graphs, matrices};
pub use hyperedges::hyperedges;
pub use lifetimes::lifetimes;
