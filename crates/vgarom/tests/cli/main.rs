//! The real program, run in scratch folders.

mod convert;
mod formats;
mod monitor;
mod flash;
mod rig;
mod palette;
mod pictures;
mod show;
mod support;
