//! The simulator, on bytes that the tests lay out themselves.

mod scan;
mod trace;
mod trace_modes;
