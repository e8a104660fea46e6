//! An encoder, a decoder and a testbench for any code, as source files to keep.
//!
//! ```
//! use hamming_hil::generate::{GenerateJob, Language};
//!
//! let files = GenerateJob::new("hsiao-39-32".parse()?, Language::Vhdl).files()?;
//! assert_eq!(files[0].0, "hsiao_39_32_encoder.vhd");
//! # Ok::<(), hamming_hil::Error>(())
//! ```

mod c;
mod logic;
mod plan;
mod seeds;
mod syntax;
mod verilog;
mod vhdl;
mod xor_network;

use std::fs;
use std::path::{Path, PathBuf};

use plan::Plan;

use crate::code::NamedCode;
use crate::error::CodeError;
use crate::io::output::{self, Kind};
use crate::{Error, Result};

/// What the files are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// SystemVerilog.
    SystemVerilog,
    /// Verilog-2005.
    Verilog,
    /// VHDL-93, which is also VHDL-2008.
    Vhdl,
    /// A C99 header.
    C,
}

/// Writes source files for a code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GenerateJob {
    /// The code.
    pub code: NamedCode,
    /// The language.
    pub language: Language,
    /// The register stages of each half, behind valid and ready. 0 is combinational.
    pub stages: u32,
    /// Whether a hardware decoder also gives the corrected codeword. A C header always can.
    pub gives_corrected: bool,
    /// Whether to replace a file that has been edited since it was generated.
    pub force: bool,
}

impl GenerateJob {
    /// The most stages.
    pub const MOST_STAGES: u32 = 16;

    /// With no stages.
    pub fn new(code: NamedCode, language: Language) -> Self {
        Self { code, language, stages: 0, gives_corrected: false, force: false }
    }

    /// The name and the text of each file. The testbench is last.
    pub fn files(&self) -> Result<Vec<(String, String)>> {
        if self.stages > if self.language == Language::C { 0 } else { Self::MOST_STAGES } {
            return Err(CodeError::Stages { most: Self::MOST_STAGES }.into());
        }
        let plan = Plan::new(self);
        Ok(match self.language {
            Language::SystemVerilog => verilog::files(&plan, true),
            Language::Verilog => verilog::files(&plan, false),
            Language::Vhdl => vhdl::files(&plan),
            Language::C => c::files(&plan),
        })
    }

    /// Saves the files in `directory`, which is created if need be. Each ends with a checksum.
    pub fn save(&self, directory: &Path) -> Result<Vec<PathBuf>> {
        let files: Vec<_> =
            self.files()?.into_iter().map(|(name, text)| (directory.join(name), text)).collect();
        for (path, text) in &files {
            // Earlier releases wrote no checksum.
            let is_unchanged = fs::read(path).is_ok_and(|old| old == text.as_bytes());
            if !self.force && !is_unchanged {
                Kind::Source.may_replace(path)?;
            }
        }
        fs::create_dir_all(directory)
            .map_err(|cause| Error::Write { path: directory.into(), cause })?;
        files
            .into_iter()
            .map(|(path, text)| output::save_over(&path, Kind::Source, &text).map(|()| path))
            .collect()
    }
}
