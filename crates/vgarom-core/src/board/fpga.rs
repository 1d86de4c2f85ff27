//! The device and pins of an FPGA board.

use serde::{Deserialize, Serialize};

/// The `[fpga]` table of a board file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Fpga {
    /// The part number.
    pub device: String,
}
