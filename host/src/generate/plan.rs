//! What the files of every language say.

use std::path::Path;

use super::GenerateJob;
use crate::Word;
use crate::code::{LinearCode, word};

pub const SIGNATURE: &str = "Written by hamming-hil generate. It is yours to keep.";
const TEST_WORDS: usize = 8;

pub struct Plan {
    /// What each module's name starts with.
    pub prefix: String,
    pub code: &'static LinearCode,
    pub stages: u32,
    pub gives_corrected: bool,
    pub k: u32,
    pub n: u32,
    /// The bits of a syndrome.
    pub r: u32,
}

impl Plan {
    pub fn new(job: &GenerateJob) -> Self {
        let GenerateJob { code, stages, gives_corrected, .. } = *job;
        let stem =
            Path::new(code.name()).file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut words: Vec<_> = stem
            .split(|it: char| !it.is_ascii_alphanumeric())
            .filter(|it| !it.is_empty())
            .collect();
        if !words.first().is_some_and(|it| it.starts_with(char::is_alphabetic)) {
            words.insert(0, "ecc");
        }
        let (k, n, r) = (code.data_bits(), code.code_bits(), code.syndrome_bits());
        Self { prefix: words.join("_"), code: code.linear(), stages, gives_corrected, k, n, r }
    }

    /// The first lines of a file, as comments that start with `mark`.
    pub fn heading(&self, mark: &str, what: &str) -> String {
        format!("{mark} {what} for the code {}.\n{mark} {SIGNATURE}\n\n", self.code)
    }

    pub fn flag_names(&self) -> &'static [&'static str] {
        if self.code.distance() < 4 { &["error"] } else { &["single_error", "double_error"] }
    }

    /// The bits of all the decoder's outputs.
    pub fn result_bits(&self) -> u32 {
        self.n + self.flag_names().len() as u32 + if self.gives_corrected { self.n } else { 0 }
    }

    /// Data words with their codewords. Any two data bits differ in one of them.
    pub fn test_words(&self) -> Vec<(Word, Word)> {
        let stripes = (0..TEST_WORDS - 1)
            .map(|it| word::from_bits((0..self.k).map(|bit| bit >> it & 1 == 1)));
        stripes
            .chain([word::ones(self.k)])
            .chain([Word::ZERO])
            .map(|it| (it, self.code.encode(it)))
            .collect()
    }

    /// Fills each `$name` of `template`. A line that starts with `?` is kept only with stages, one
    /// with `!` only without, and one with `+` only with the corrected codeword.
    pub fn fill(&self, template: &str, values: &[(&str, String)]) -> String {
        let is_met = |mark| match mark {
            '?' => self.stages > 0,
            '!' => self.stages == 0,
            _ => self.gives_corrected,
        };
        let mut text = String::new();
        for line in template.lines() {
            let body = line.trim_start_matches(['?', '!', '+']);
            if line[..line.len() - body.len()].chars().all(is_met) {
                text += &format!("{body}\n");
            }
        }
        values.iter().fold(text, |text, (name, value)| text.replace(&format!("${name}"), value))
    }
}
