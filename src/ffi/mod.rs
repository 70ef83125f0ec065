//! The C ABI: translation only. The comments here become `include/zz.h`, which is the reference.
//!
//! Every function has the safety conditions stated at the top of that header.
#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc, clippy::too_many_arguments)]

mod arrays;
mod builders;
mod checker;
mod columns;
mod engine;
mod files;
mod guard;
mod library;
mod meanings;
mod options;
#[cfg_attr(not(feature = "readers"), path = "no_reading.rs")]
mod reading;
mod rep;
mod result;
mod settings;
mod status;
mod steps;
mod summaries;
mod tighten;
mod view;

pub use {
    builders::*, checker::*, columns::*, engine::*, files::*, library::*, meanings::*, options::*,
    rep::*, result::*, settings::*, status::*, steps::*, summaries::*, tighten::*, view::*,
};
