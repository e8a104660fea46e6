//! One cell of a header, and the column that it names.

use super::super::{Column, Radix};

/// Words that can be part of a name without changing its meaning.
const FILLERS: [&str; 7] = ["expected", "exp", "value", "bit", "bits", "i", "o"];
/// In bytes, with its fillers and brackets.
const LONGEST_NAME: usize = 60;

#[derive(Clone)]
pub struct Title {
    pub text: String,
    /// Its words in lower case, run together, less fillers and any range or remark in brackets.
    pub key: String,
    pub column: Option<Column>,
    /// As in `data (hex)`.
    pub radix: Option<Radix>,
}

impl Title {
    pub fn of(text: &str) -> Self {
        let lower = text.to_lowercase();
        let words = |text| str::split(text, |c: char| !c.is_alphanumeric());
        let radix = words(&lower).find_map(Radix::called);
        let outside = outside_brackets(&lower);
        // The `7` of `7-bit codeword` is no part of its name.
        let named =
            outside.trim_start_matches(|c: char| c.is_ascii_digit() && outside.contains("bit"));
        let is_meant = |word: &&str| !FILLERS.contains(word) && Radix::called(word).is_none();
        let mut key: String = words(named).filter(is_meant).collect();
        // `data[3]` is one bit, as `data3` is.
        let index = lower.strip_suffix(']').and_then(|it| it.rsplit_once('[')).map(|it| it.1);
        key.extend(index.filter(|index| index.parse::<u32>().is_ok()));
        // The encoder's input is `data_i` and the decoder's output `data_o`.
        let column = match Column::called(&key) {
            Some(Column::Data) if outside.ends_with("_o") || outside.starts_with("o_") => {
                Some(Column::Decoded)
            }
            column => column,
        };
        Self { text: text.into(), key, column, radix }
    }

    /// Its stem and its number, if it is like `d3`.
    pub fn as_bit(&self) -> Option<(&str, u32)> {
        let stem = self.key.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem, self.key[stem.len()..].parse::<u16>().ok()?.into()))
    }
}

fn outside_brackets(text: &str) -> String {
    let mut depth = 0u32;
    let is_outside = |c: &char| {
        depth += u32::from("([<".contains(*c));
        let is_outside = depth == 0;
        depth = depth.saturating_sub(u32::from(")]>".contains(*c)));
        is_outside
    };
    text.chars().filter(is_outside).collect()
}

/// Gives `input` and `output` the columns that the other titles leave for them.
pub fn settle_vague(titles: &mut [Title]) {
    let has = |column| titles.iter().any(|title| title.column == Some(column));
    let decodes =
        [Column::Received, Column::Mask, Column::Decoded, Column::Syndrome, Column::Status];
    let (input, output) = match decodes.into_iter().any(has) {
        true => (Column::Received, Column::Decoded),
        false => (Column::Data, Column::Codeword),
    };
    let [input, output] = [input, output].map(|column| (!has(column)).then_some(column));
    // `e1` is a bit of an error mask, unless nothing is decoded. It is then an encoded bit.
    let is_encoders = |title: &Title| {
        let of_bit = title.as_bit().and_then(|(stem, _)| Column::of_bit_called(stem));
        title.column.is_none_or(|column| column == Column::Data)
            && matches!(of_bit, None | Some(Column::Data | Column::Mask))
    };
    let only_encodes = titles.iter().all(is_encoders);
    for title in titles {
        if let Some(("e", bit)) = title.as_bit().filter(|_| only_encodes) {
            title.key = format!("c{bit}");
        }
        match title.key.as_str() {
            "input" | "in" => title.column = input,
            "output" | "out" => title.column = output,
            _ => (),
        }
    }
}

/// Where spaces separate the cells, a name of two words such as `code word` is put together again.
///
/// Two words that are each a name, as in `corrected data`, are one only if the row is that short.
pub fn joined_titles(words: &[&str], row_length: Option<usize>) -> Vec<Title> {
    let join = |joins_names: bool| {
        let mut titles: Vec<Title> = Vec::new();
        for title in words.iter().map(|word| Title::of(word)) {
            let can_join = |it: &&mut Title| {
                let is_open = joins_names || it.column.is_none() || title.column.is_none();
                is_open && it.text.len() < LONGEST_NAME
            };
            if let Some(previous) = titles.last_mut().filter(can_join)
                && let joined = Title::of(&format!("{} {}", previous.text, title.text))
                && joined.column.is_some()
            {
                *previous = joined;
            } else {
                titles.push(title);
            }
        }
        titles
    };
    match (join(false), row_length) {
        (titles, Some(length @ 2..)) if titles.len() > length => join(true),
        (titles, _) => titles,
    }
}
