//! Programs parallel EEPROMs through an Arduino.
