//! Loads, fits, saves and compares pictures for vgarom.
