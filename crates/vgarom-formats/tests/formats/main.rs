//! Tests of every reader and writer, through the public API.

mod round_trip;
