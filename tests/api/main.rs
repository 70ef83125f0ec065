//! Tests of the Rust API.

mod arrays;
mod builders;
mod checker;
mod common;
mod exports;
mod files;
mod film;
mod frames;
mod host;
mod inputs;
mod known;
mod refusals;
mod rounding;
mod routes;
mod saved;
mod scenes;
mod settings;
mod shapes;
mod shrinking;
mod stopping;
mod streaming;
mod summaries;
mod tables;
mod tight;
mod view;
