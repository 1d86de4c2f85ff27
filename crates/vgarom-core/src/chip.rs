//! Memory chips.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// A byte-wide memory chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chip {
    name: &'static str,
    size: usize,
}

const CHIPS: &[Chip] = &[
    Chip { name: "AT28C256", size: 32 << 10 },
    Chip { name: "X28C256", size: 32 << 10 },
    Chip { name: "CAT28C256", size: 32 << 10 },
    Chip { name: "AT28C64B", size: 8 << 10 },
    Chip { name: "AT28C16", size: 2 << 10 },
    Chip { name: "27C64", size: 8 << 10 },
    Chip { name: "27C128", size: 16 << 10 },
    Chip { name: "27C256", size: 32 << 10 },
    Chip { name: "27C512", size: 64 << 10 },
    Chip { name: "W27C512", size: 64 << 10 },
    Chip { name: "SST39SF010", size: 128 << 10 },
    Chip { name: "SST39SF020", size: 256 << 10 },
    Chip { name: "SST39SF040", size: 512 << 10 },
];

impl Chip {
    /// Every chip that is known by name.
    pub fn all() -> &'static [Chip] {
        CHIPS
    }

    /// The part number.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The size in bytes.
    pub fn size(self) -> usize {
        self.size
    }
}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

impl FromStr for Chip {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        (CHIPS.iter().copied().find(|chip| chip.name.eq_ignore_ascii_case(name)))
            .ok_or_else(|| Error::unknown("chip", name, CHIPS.iter().map(|chip| chip.name)))
    }
}

crate::serde_as_text!(Chip);
