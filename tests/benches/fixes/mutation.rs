//! Seeded slips in one line of a core. They share no code with the edits that `check` tries.

use fastrand::Rng;
use regex_lite::{Captures, Regex};

pub struct Mutant {
    pub text: String,
    pub kind: &'static str,
    /// From 1. For an arm that is gone, the line of its `case` counts too.
    pub lines: Vec<usize>,
    pub change: String,
}

type Rewrite = fn(&Captures<'_>, &str, &mut Rng) -> String;

/// Each kind of slip: where it can happen, and what it makes of that place, given the whole text.
const SLIPS: [(&str, &str, Rewrite); 10] = [
    ("index", r"(\w[\[(])(\d+)([\])])", |found, _, random| {
        let other = found[2].parse::<i32>().unwrap() + [-2, -1, 1, 2][random.usize(..4)];
        format!("{}{}{}", &found[1], other.abs(), &found[3])
    }),
    ("bound or width", r"([ \[(:])(\d+)([ ;:\])])", |found, _, random| {
        let other = found[2].parse::<i32>().unwrap() + [-1, 1][random.usize(..2)];
        format!("{}{}{}", &found[1], other.abs(), &found[3])
    }),
    ("constant", r#"('[bhd]|")([0-9A-F]+)"#, |found, _, random| {
        let radix = if &found[1] == "'h" {
            16
        } else if &found[1] == "'d" {
            8
        } else {
            2
        };
        let mut digits: Vec<_> = found[2].chars().collect();
        let place = random.usize(..digits.len());
        let flipped = digits[place].to_digit(16).unwrap() ^ 1 << random.u32(..u32::ilog2(radix));
        digits[place] = char::from_digit(flipped, 16).unwrap().to_ascii_uppercase();
        format!("{}{}", &found[1], String::from_iter(digits))
    }),
    ("operator", r" (\^|&&|&|\||==|!=|<<|<|xor|\+|-) ", |found, _, random| {
        let others: &[&str] = match &found[1] {
            "^" => &["|", "&"],
            "xor" => &["or", "and", "xnor"],
            "&" => &["|", "^"],
            "|" => &["&", "^"],
            "&&" => &["||"],
            "==" => &["!="],
            "!=" => &["=="],
            "<<" => &[">>"],
            "<" => &["<="],
            "+" => &["-"],
            _ => &["+"],
        };
        format!(" {} ", others[random.usize(..others.len())])
    }),
    ("missing term", r" (\^|\||xor|-) \w+([\[(]\d+[\])])?", |_, _, _| String::new()),
    ("extra term", r" (\^|xor) (\w+[\[(])\d+([\])])", |found, _, random| {
        format!("{} {} {}{}{}", &found[0], &found[1], &found[2], random.u32(..8), &found[3])
    }),
    ("inversion", r"(= )(~|!|not )?([a-z^])", |found, text, _| {
        let not = if text.contains("entity") { "not " } else { "~" };
        format!("= {}{}", if found.get(2).is_some() { "" } else { not }, &found[3])
    }),
    ("other signal", r"([ {(])(p|s|Row)\d\b([^=<]*)$", |found, text, random| {
        let siblings = Regex::new(&format!(r"\b{}\d\b", &found[2])).unwrap();
        let siblings: Vec<_> = siblings.find_iter(text).map(|name| name.as_str()).collect();
        format!("{}{}{}", &found[1], siblings[random.usize(..siblings.len())], &found[3])
    }),
    ("missing arm", r#"^ +(\d+'[bd]\d+:|default:|"\d+" when "\d+",).*"#, |_, _, _| String::new()),
    ("missing register", r"(<= \w+)_q\b", |found, text, _| {
        let input = format!("{}_in", &found[1]);
        if text.contains(&input) { input } else { found[1].into() }
    }),
];

/// A kind that fits the core is drawn first, so that rare places get their share.
pub fn mutate(text: &str, random: &mut Rng) -> Mutant {
    let lines: Vec<_> = text.lines().collect();
    let is_heading = Regex::new(r"^ *(//|--|module |port |use |input |output )").unwrap();
    loop {
        let (kind, pattern, rewrite) = SLIPS[random.usize(..SLIPS.len())];
        let (pattern, mut places) = (Regex::new(pattern).unwrap(), Vec::new());
        for (index, line) in lines.iter().enumerate().filter(|(_, line)| !is_heading.is_match(line))
        {
            places.extend(pattern.captures_iter(line).map(|found| (index, found)));
        }
        let Some((index, found)) = random.choice(places) else { continue };
        let mut line = lines[index].to_owned();
        line.replace_range(found.get(0).unwrap().range(), &rewrite(&found, text, random));
        let opens = |line: &&str| line.contains("case (") || line.contains(" select ");
        let case = lines[..index].iter().rposition(opens).filter(|_| kind == "missing arm");
        return Mutant {
            text: [&lines[..index], &[&line], &lines[index + 1..]].concat().join("\n") + "\n",
            kind,
            lines: case.into_iter().chain([index]).map(|index| index + 1).collect(),
            change: format!("{}  ->  {}", lines[index].trim(), line.trim()),
        };
    }
}
