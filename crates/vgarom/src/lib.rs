//! Turns pictures, text and fonts into verified ROMs for home-built VGA hardware.
