//! Any code, with the name that reports give it.

use std::fmt;
use std::path::Path;
use std::str::FromStr;
use std::sync::Mutex;

use super::{Code, LinearCode, family, file, inversion};
use crate::error::CodeError;
use crate::io::text;
use crate::threads::lock;

const MAX_FILE_BYTES: u64 = 1 << 20;

/// A code that corrects one error: built in, named by its size, or read from a file.
///
/// It is a handle, and as cheap to copy as a [`Code`]. Each distinct code stays in memory until the
/// program ends. Two are equal if they give the same codewords.
///
/// ```
/// use hamming_hil::code::NamedCode;
///
/// let code: NamedCode = "hamming-15-11".parse()?;
/// let received = code.linear().encode(0x5a5_u32.into()) ^ 0x100;
/// assert_eq!(code.linear().decode(received).data, 0x5a5);
/// # Ok::<(), hamming_hil::error::CodeError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct NamedCode {
    name: &'static str,
    linear: &'static LinearCode,
    built_in: Option<Code>,
}

impl NamedCode {
    /// The JSON that `check` saves, or a G or H matrix as text or in a spreadsheet. Its name is `path`.
    pub fn read(path: &Path) -> Result<Self, CodeError> {
        let name = path.display().to_string();
        let in_file = |cause: String| CodeError::InFile { path: name.clone(), cause };
        let bytes = text::read_bytes(path, MAX_FILE_BYTES)
            .map_err(|error| CodeError::Malformed(error.to_string()))?;
        let text = file::text_of(&bytes).map_err(in_file)?;
        Ok(Self::kept(&name, file::parse(&text).map_err(|it| in_file(it.to_string()))?))
    }

    /// `code`, with its usual name if it has one.
    pub fn of(code: LinearCode) -> Result<Self, CodeError> {
        let code = file::usable(code)?;
        let (n, k) = (code.code_bits(), code.data_bits());
        let built_in = Code::ALL.iter().map(|it| it.name().to_owned());
        let suffix = if code.offset() == 0 { "" } else { inversion::SUFFIX };
        let names = built_in.chain(family::names_of_size(n, k));
        let mut known = names.filter_map(|name| Self::by_name(&(name + suffix))?.ok());
        let same = known.find(|known| *known.linear == code);
        Ok(same.unwrap_or_else(|| Self::kept(&format!("matrix-{n}-{k}"), code)))
    }

    fn by_name(name: &str) -> Option<Result<Self, CodeError>> {
        let name = name.to_lowercase();
        match name.strip_suffix(inversion::SUFFIX) {
            Some(plain) => {
                let invert = |plain: Self| Self::kept(&name, inversion::of(plain.linear));
                Some(Self::by_plain_name(plain)?.map(invert))
            }
            None => Self::by_plain_name(&name),
        }
    }

    fn by_plain_name(name: &str) -> Option<Result<Self, CodeError>> {
        if let Ok(code) = name.parse::<Code>() {
            return Some(Ok(code.into()));
        }
        Some(family::named(name)?.map(|linear| {
            match Code::ALL
                .iter()
                .find(|it| *it.linear() == linear && it.linear().checks() == linear.checks())
            {
                Some(&code) => code.into(),
                None => Self::kept(name, linear),
            }
        }))
    }

    fn kept(name: &str, linear: LinearCode) -> Self {
        static KEPT: Mutex<Vec<NamedCode>> = Mutex::new(Vec::new());
        let mut kept = lock(&KEPT);
        let is_same = |it: &&Self| {
            it.name == name && *it.linear == linear && it.linear.checks() == linear.checks()
        };
        if let Some(known) = kept.iter().find(is_same) {
            return *known;
        }
        let new =
            Self { name: name.to_owned().leak(), linear: Box::leak(linear.into()), built_in: None };
        kept.push(new);
        new
    }

    /// Its name, which parses to it again unless it came from [`NamedCode::of`].
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Its matrices, and the model.
    pub fn linear(self) -> &'static LinearCode {
        self.linear
    }

    /// The code of the standard image that it is. Any other needs an image of its own.
    pub fn built_in(self) -> Option<Code> {
        self.built_in
    }

    /// *k*.
    pub fn data_bits(self) -> u32 {
        self.linear.data_bits()
    }

    /// *n*.
    pub fn code_bits(self) -> u32 {
        self.linear.code_bits()
    }

    /// *n* − *k*.
    pub fn syndrome_bits(self) -> u32 {
        self.code_bits() - self.data_bits()
    }
}

impl From<Code> for NamedCode {
    fn from(code: Code) -> Self {
        Self { name: code.name(), linear: code.linear(), built_in: Some(code) }
    }
}

/// A name, or else the path of a file.
impl FromStr for NamedCode {
    type Err = CodeError;

    fn from_str(text: &str) -> Result<Self, CodeError> {
        Self::by_name(text).unwrap_or_else(|| match Path::new(text) {
            path if path.exists() => Self::read(path),
            _ => Err(CodeError::Unknown(text.into())),
        })
    }
}

impl PartialEq for NamedCode {
    fn eq(&self, other: &Self) -> bool {
        self.linear == other.linear
    }
}

impl Eq for NamedCode {}

impl fmt::Display for NamedCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}
