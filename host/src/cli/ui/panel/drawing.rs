//! Switches, LEDs and digits as lines of text.

use crate::sweep::lab::panel::{Lights, Switches};
use console::style;

pub const DATA_KEYS: &str = "1234";
pub const RECEIVED_KEYS: &str = "asdfghj";

pub fn draw(switches: Switches, lights: Lights, board: &str) -> Vec<String> {
    let keys = |keys: &str| cells(keys.chars().map(|key| style(key).dim()));
    let levers = |value: u8, count: u32| cells(bits(value, count).map(u8::from));
    let led = |lit| if lit { style('●').red().bold() } else { style('○').dim() };
    let selected = |chosen: bool| if chosen { "  <- to the decoder" } else { "" };
    let Switches { data, received, use_received } = switches;

    let mut lines = vec![
        format!("Hamming(7,4) panel. Board: {board}"),
        String::new(),
        format!("  keys       {}", keys(DATA_KEYS)),
        format!("  data       {}{:9}{}", levers(data, 4), "", selected(!use_received)),
        String::new(),
        format!("  keys       {}", keys(RECEIVED_KEYS)),
        format!("  received   {}{}", levers(received, 7), selected(use_received)),
        format!("  position   {}", cells((1..=7).rev())),
        format!("  corrected  {}", cells(bits(lights.leds, 7).map(led))),
        String::new(),
    ];
    let digits = digit(lights.data_digit).into_iter().zip(digit(lights.position_digit));
    lines.extend(digits.map(|(data, position)| format!("{:15}{data}{:10}{position}", "", "")));
    lines.extend([
        format!("{:15}data{:5}error position", "", ""),
        String::new(),
        "space: selector   c: copy the data's codeword to the received switches   q: quit".into(),
    ]);
    lines
}

/// From the top bit down.
fn bits(value: u8, count: u32) -> impl Iterator<Item = bool> {
    (0..count).rev().map(move |bit| value >> bit & 1 == 1)
}

fn cells(items: impl Iterator<Item = impl std::fmt::Display>) -> String {
    items.map(|item| format!("  {item}")).collect()
}

fn digit(segments: u8) -> [String; 5] {
    let part = |segment: char, lit: &'static str, dark: &'static str| {
        style(if segments >> (segment as u8 - b'a') & 1 == 1 { lit } else { dark }).red().bold()
    };
    let bar = |segment| format!(" {} ", part(segment, "━━", "  "));
    let posts = |left, right| format!("{}  {}", part(left, "┃", " "), part(right, "┃", " "));
    [bar('a'), posts('f', 'b'), bar('g'), posts('e', 'c'), bar('d')]
}
