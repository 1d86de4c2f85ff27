//! Simulates a VGA card and its monitor, and explains wrong pictures.
