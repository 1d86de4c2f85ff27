//! Sizes, written `WxH`.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// A width and a height.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
}

impl Size {
    /// A size of `width` by `height`.
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    /// The width times the height.
    pub const fn area(self) -> usize {
        (self.width as usize).saturating_mul(self.height as usize)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}x{}", self.width, self.height))
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let side = |digits: &str| digits.trim().parse().ok().filter(|&side| side > 0);
        (text.split_once(['x', 'X', '×']))
            .and_then(|(width, height)| Some(Self::new(side(width)?, side(height)?)))
            .ok_or_else(|| {
                Error::settings(format!("`{text}` is not a size"))
                    .advise("write the width and the height, both above 0, as in 100x75")
            })
    }
}

crate::serde_as_text!(Size);
