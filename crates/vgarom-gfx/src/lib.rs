//! Turns pictures, text and fonts into ROM images.
