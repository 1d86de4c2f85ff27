//! The real program, run in scratch folders.

mod convert;
mod formats;
mod monitor;
mod flash;
mod rig;
mod support;
