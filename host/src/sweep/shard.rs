use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use crate::{Error, Word};

/// One of N parts of a sweep that together cover it once. Parses from `I/N`, with I from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// This shard's part of `0..length`.
    pub fn of(self, length: u128) -> Range<u128> {
        let boundary =
            |index: u32| (Word::new(length) * Word::from(index) / Word::from(self.count)).as_u128();
        boundary(self.index - 1)..boundary(self.index)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let shard = text.split_once('/').and_then(|(index, count)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        shard.filter(|shard| (1..=shard.count).contains(&shard.index)).ok_or_else(|| {
            Error::Input(format!(
                "`{text}` is not a shard; write I/N with I from 1 to N, as in 2/4"
            ))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_leave_no_gap_and_do_not_overlap() {
        for (length, count) in [(0, 3), (2, 5), (144, 7), (u128::MAX, 9)] {
            let mut next = 0;
            for index in 1..=count {
                let part = Shard { index, count }.of(length);
                assert_eq!(part.start, next);
                next = part.end;
            }
            assert_eq!(next, length);
        }
    }
}
