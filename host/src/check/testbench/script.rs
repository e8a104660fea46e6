//! A testbench in no language: signals, tasks and statements. Each writer prints it as it is.

use crate::Word;
use crate::check::Parameter;
use crate::code::word;

#[derive(Default)]
pub struct Script {
    /// The comment at the top.
    pub heading: Vec<String>,
    pub instances: Vec<Placed>,
    pub variables: Vec<Variable>,
    /// Each comes after those that it calls.
    pub tasks: Vec<Task>,
    pub main: Vec<Statement>,
    /// What it prints if nothing fails.
    pub success: String,
    /// Whether it starts with a case that is known to fail.
    pub shows_fault: bool,
}

/// One of the user's modules, with a signal on each port.
#[derive(Clone)]
pub struct Placed {
    /// As the sources know it.
    pub module: String,
    /// As it is declared.
    pub name: String,
    pub label: String,
    pub parameters: Vec<Parameter>,
    pub ports: Vec<Connection>,
}

#[derive(Clone)]
pub struct Connection {
    pub port: String,
    pub is_input: bool,
    pub signal: Bits,
}

pub enum Variable {
    Vector(Bits),
    Counter(String),
    /// An array of such vectors, with this many entries.
    Queue(Bits, usize),
}

pub struct Task {
    pub name: String,
    pub comment: String,
    pub parameters: Vec<Bits>,
    pub body: Vec<Statement>,
}

/// A signal, a variable or a parameter, or a run of its bits.
#[derive(Clone, Debug, PartialEq)]
pub struct Bits {
    pub name: String,
    pub offset: u32,
    pub width: u32,
    pub is_whole: bool,
}

#[derive(Clone)]
pub enum Value {
    /// From the least significant bit.
    Literal(Vec<bool>),
    Bits(Bits),
    Entry {
        queue: String,
        index: String,
    },
    Not(Box<Value>),
    And(Box<Value>, Box<Value>),
    /// From the most significant part.
    Joined(Vec<Value>),
}

#[derive(Clone)]
pub enum Condition {
    Constant(bool),
    /// One bit has this level.
    Level(Bits, bool),
    Differs(Value, Value),
    /// Of counters or numbers.
    Less(String, String),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone)]
pub enum Statement {
    Comment(String),
    /// Statements that share a line.
    Line(Vec<Statement>),
    /// The first value is a [`Value::Bits`] or a [`Value::Entry`].
    Set(Value, Value),
    /// Sets a counter to a sum, which is written alike in each language.
    Count(String, String),
    /// XORs a value onto a word inside the core, which has this hierarchical name.
    Flip(String, Value),
    /// In nanoseconds.
    Wait(u32),
    Call(String, Vec<Value>),
    If(Condition, Vec<Statement>),
    While(Condition, Vec<Statement>),
    Repeat(usize, Vec<Statement>),
    /// Prints the text, with a value for each `{}`, and ends with a failing exit status.
    Fail(String, Vec<Value>),
}

impl Script {
    /// Declares a vector.
    pub fn vector(&mut self, name: String, width: u32) -> Bits {
        let bits = Bits::new(name, width);
        self.variables.push(Variable::Vector(bits.clone()));
        bits
    }

    /// Declares a counter.
    pub fn counter(&mut self, name: String) -> String {
        self.variables.push(Variable::Counter(name.clone()));
        name
    }

    /// Declares a task, and returns its name.
    pub fn task(
        &mut self,
        name: String,
        comment: &str,
        parameters: &[Bits],
        body: Vec<Statement>,
    ) -> String {
        let (comment, parameters) = (comment.into(), parameters.into());
        self.tasks.push(Task { name: name.clone(), comment, parameters, body });
        name
    }

    pub fn connections(&self) -> impl Iterator<Item = &Connection> {
        self.instances.iter().flat_map(|instance| &instance.ports)
    }
}

impl Bits {
    pub fn new(name: impl Into<String>, width: u32) -> Self {
        Self { name: name.into(), offset: 0, width, is_whole: true }
    }

    pub fn slice(&self, first: u32, width: u32) -> Self {
        let is_whole = self.is_whole && width == self.width;
        Self { name: self.name.clone(), offset: self.offset + first, width, is_whole }
    }

    pub fn bit(&self, index: u32) -> Self {
        self.slice(index, 1)
    }

    pub fn value(&self) -> Value {
        Value::Bits(self.clone())
    }

    pub fn set(&self, value: Value) -> Statement {
        Statement::Set(self.value(), value)
    }

    /// Gives all its bits one level.
    pub fn set_level(&self, is_high: bool) -> Statement {
        self.set(Value::Literal(vec![is_high; self.width as usize]))
    }

    pub fn is(&self, is_high: bool) -> Condition {
        Condition::Level(self.clone(), is_high)
    }
}

impl Value {
    pub fn of(value: Word, width: u32) -> Self {
        Self::Literal((0..width).map(|bit| word::bit(value, bit)).collect())
    }

    pub fn inverted_if(self, is_inverted: bool) -> Self {
        match self {
            _ if !is_inverted => self,
            Self::Literal(bits) => Self::Literal(bits.into_iter().map(|bit| !bit).collect()),
            Self::Not(inner) => *inner,
            _ => Self::Not(self.into()),
        }
    }

    /// `parts` start with the least significant.
    pub fn joined(mut parts: Vec<Self>) -> Self {
        parts.reverse();
        if parts.len() == 1 { parts.remove(0) } else { Self::Joined(parts) }
    }
}

impl Condition {
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::folded(parts, true, Self::All)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::folded(parts, false, Self::Any)
    }

    fn folded(
        parts: impl IntoIterator<Item = Self>,
        neutral: bool,
        join: fn(Vec<Self>) -> Self,
    ) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Self::Constant(value) if value == neutral => {}
                Self::Constant(_) => return part,
                _ => kept.push(part),
            }
        }
        if kept.len() > 1 { join(kept) } else { kept.pop().unwrap_or(Self::Constant(neutral)) }
    }

    pub fn not(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Level(bit, is_high) => Self::Level(bit, !is_high),
            Self::Not(inner) => *inner,
            _ => Self::Not(self.into()),
        }
    }

    /// `body`, if it holds. A condition that is known leaves no trace.
    pub fn then(self, body: Vec<Statement>) -> Vec<Statement> {
        match self {
            Self::Constant(true) => body,
            _ if body.is_empty() => body,
            Self::Constant(false) => Vec::new(),
            _ => vec![Statement::If(self, body)],
        }
    }
}

impl Statement {
    pub fn call(task: &str) -> Self {
        Self::Call(task.into(), Vec::new())
    }

    pub fn count_up(counter: &str) -> Self {
        Self::Count(counter.into(), format!("{counter} + 1"))
    }

    pub fn repeat(times: usize, body: Vec<Self>) -> Vec<Self> {
        match times {
            0 => Vec::new(),
            1 => body,
            _ => vec![Self::Repeat(times, body)],
        }
    }

    /// Whether it is written on one line.
    pub fn is_short(&self) -> bool {
        match self {
            Self::If(_, body) | Self::While(_, body) | Self::Repeat(_, body) => match &body[..] {
                [only] => {
                    !matches!(only, Self::Fail(..) | Self::If(..) | Self::While(..))
                        && only.is_short()
                }
                _ => false,
            },
            _ => true,
        }
    }
}

/// A user's name as text that is safe in a string or a comment of any language.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| !matches!(c, ' '..='~') || "\"\\%".contains(c), "_")
}

/// Binary digits, the most significant first.
pub fn digits(bits: &[bool]) -> String {
    bits.iter().rev().map(|&is_high| if is_high { '1' } else { '0' }).collect()
}
