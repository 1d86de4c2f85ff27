//! The real program, run in scratch folders.

mod convert;
mod support;
