//! What the writers of each language share: the layout of statements.

use super::script::{Condition, Statement, Value, printable};

const INDENT: &str = "  ";

/// The syntax of one language.
pub trait Language {
    const COMMENT: &'static str;

    fn value(&self, value: &Value) -> String;
    fn set(&self, target: &Value, value: &Value) -> String;
    fn count(&self, counter: &str, sum: &str) -> String;
    fn wait(&self, nanoseconds: u32) -> String;
    fn call(&self, task: &str, arguments: &[Value]) -> String;
    fn fail(&self, text: &str, values: &[Value]) -> String;
    fn conditional(&self, condition: &Condition) -> Block;
    fn while_loop(&self, condition: &Condition) -> Block;
    fn repeat(&self, times: usize) -> Block;

    fn comment(&self, text: &str) -> String {
        format!("{} {}", Self::COMMENT, printable(text)).trim_end().into()
    }

    /// The lines of `statements`, indented by `depth` levels.
    fn lines(&self, statements: &[Statement], depth: usize) -> String {
        let (mut text, indent) = (String::new(), INDENT.repeat(depth));
        for statement in statements {
            text += &match self.parts(statement) {
                Parts::Block(Block { open, close }, body) if !statement.is_short() => {
                    format!("{indent}{open}\n{}{indent}{close}\n", self.lines(body, depth + 1))
                }
                _ => format!("{indent}{}\n", self.line(std::slice::from_ref(statement))),
            };
        }
        text
    }

    fn line(&self, statements: &[Statement]) -> String {
        let text = |statement| match self.parts(statement) {
            Parts::Plain(text) => text,
            Parts::Block(Block { open, close }, body) => {
                format!("{open} {} {close}", self.line(body))
            }
        };
        Vec::from_iter(statements.iter().map(text)).join(" ")
    }

    fn parts<'a>(&self, statement: &'a Statement) -> Parts<'a> {
        Parts::Plain(match statement {
            Statement::If(condition, body) => {
                return Parts::Block(self.conditional(condition), body);
            }
            Statement::While(condition, body) => {
                return Parts::Block(self.while_loop(condition), body);
            }
            Statement::Repeat(times, body) => return Parts::Block(self.repeat(*times), body),
            Statement::Comment(text) => self.comment(text),
            Statement::Line(statements) => self.line(statements),
            Statement::Set(target, value) => self.set(target, value),
            // Only Verilog has such names. An array that the core writes with `<=` takes no `=`.
            Statement::Flip(word, bits) => format!("{word} <= {word} ^ {};", self.value(bits)),
            Statement::Count(counter, sum) => self.count(counter, sum),
            Statement::Wait(nanoseconds) => self.wait(*nanoseconds),
            Statement::Call(task, arguments) => self.call(task, arguments),
            Statement::Fail(text, values) => {
                self.fail(&format!("FAILED: {}", printable(text)), values)
            }
        })
    }
}

/// The words around the body of a statement.
pub struct Block {
    pub open: String,
    pub close: &'static str,
}

pub enum Parts<'a> {
    Plain(String),
    Block(Block, &'a [Statement]),
}
