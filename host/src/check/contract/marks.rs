//! How `grade` weighs the parts of a submission.

use serde::{Deserialize, Serialize};

/// Only the parts that the contract has are counted, and their weights are scaled to 100.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Weights {
    pub encoder: u16,
    pub clean_words: u16,
    pub corrected_errors: u16,
    pub syndrome: u16,
    /// For each flag.
    pub flag: u16,
    pub timing: u16,
    pub top: u16,
    /// Whether modules and ports need the contract's names.
    pub exact_names: bool,
}

impl Default for Weights {
    fn default() -> Self {
        Self {
            encoder: 30,
            clean_words: 10,
            corrected_errors: 35,
            syndrome: 15,
            flag: 10,
            timing: 15,
            top: 15,
            exact_names: false,
        }
    }
}
