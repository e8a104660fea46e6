//! Writes equations in a hardware language.

use std::ops::Range;

use super::logic::{Assignment, Expression};
use crate::Word;

const LINE_WIDTH: usize = 100;
/// Marks a space at which a line may be broken.
const BREAK: char = '\n';

/// What the languages spell differently.
pub struct Syntax {
    pub assignment: fn(target: &str, value: &str) -> String,
    pub bit: fn(vector: &str, index: u32) -> String,
    pub syndrome_is: fn(field: &Range<u32>, value: Word) -> String,
    pub zero: &'static str,
    pub not: &'static str,
    pub xor: &'static str,
    pub and: &'static str,
    pub or: &'static str,
}

impl Syntax {
    pub fn assignments(&self, assignments: &[Assignment]) -> String {
        let line = |Assignment { target, value }: &Assignment| {
            wrapped(&(self.assignment)(&self.text(target), &self.text(value)))
        };
        assignments.iter().map(line).collect()
    }

    fn text(&self, expression: &Expression) -> String {
        let joined = |terms: &[Expression], operator| match terms {
            [] => self.zero.into(),
            [only] => self.text(only),
            _ => Vec::from_iter(terms.iter().map(|term| self.operand(term)))
                .join(&format!(" {operator}{BREAK}")),
        };
        match expression {
            Expression::Wire(name) => name.clone(),
            Expression::Bit(vector, index) => (self.bit)(vector, *index),
            Expression::SyndromeIs(field, value) => (self.syndrome_is)(field, *value),
            Expression::Not(inner) => format!("{}{}", self.not, self.operand(inner)),
            Expression::Xor(terms) => joined(terms, self.xor),
            Expression::And(terms) => joined(terms, self.and),
            Expression::Or(terms) => joined(terms, self.or),
        }
    }

    fn operand(&self, expression: &Expression) -> String {
        match expression {
            Expression::Xor(terms) | Expression::And(terms) | Expression::Or(terms) => {
                match &terms[..] {
                    [only] => self.operand(only),
                    _ => format!("({})", self.text(expression)),
                }
            }
            _ => self.text(expression),
        }
    }
}

/// `start` and then `names`, as one statement.
pub fn declaration(start: &str, names: &[String], end: &str) -> String {
    match names {
        [] => String::new(),
        _ => wrapped(&format!("{start} {}{end}", names.join(&format!(",{BREAK}")))),
    }
}

fn wrapped(statement: &str) -> String {
    let (mut done, mut line) = (String::new(), String::from(" "));
    for piece in statement.split(BREAK) {
        if line.len() + piece.len() >= LINE_WIDTH && !line.trim().is_empty() {
            done += &format!("{line}\n");
            line = " ".repeat(5);
        }
        line += &format!(" {piece}");
    }
    done + &line + "\n"
}
