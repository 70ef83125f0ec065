//! The C ABI: translation only. The comments here become `include/zz.h`, which is the reference.
//!
//! Every function has the safety conditions stated at the top of that header.
#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc, clippy::too_many_arguments)]

mod builders;
mod checker;
mod engine;
mod files;
mod frames;
mod guard;
mod options;
mod rep;
mod result;
mod status;
mod steps;
mod summaries;
mod view;

pub use {
    builders::*, checker::*, engine::*, files::*, frames::*, options::*, rep::*, result::*,
    status::*, steps::*, summaries::*, view::*,
};
