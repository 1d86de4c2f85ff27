//! Readers and writers of memory files: Intel HEX, MIF, COE and more.
