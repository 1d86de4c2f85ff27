//! The Arduino firmware of vgarom's EEPROM programmer.
