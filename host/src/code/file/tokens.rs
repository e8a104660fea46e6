//! A line of a printed matrix as tokens, without the comments, prompts and markup around them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// A number or a word.
    Cell(&'a str),
    /// `[` or `{`.
    Open,
    Close,
    /// The start of a LaTeX matrix, in which the end of a line does not end a row.
    Begin,
    /// `=` or `:`.
    Assign,
    Semicolon,
    /// LaTeX's `\\`, or the `)` of a tuple.
    EndOfRow,
    /// The `|` of `[I | P]`.
    Bar,
    Comma,
}

/// What may stand around a matrix without changing it. Rows and columns are told apart by their
/// number, so that holds for a transposition too.
const WRAPPERS: &[&str] = &[
    "np",
    "numpy",
    "sp",
    "sym",
    "sympy",
    "galois",
    "array",
    "asarray",
    "mat",
    "matrix",
    "immutablematrix",
    "immutabledensematrix",
    "gf",
    "gf2",
    "mod",
    "astype",
    "logical",
    "double",
    "bool",
    "int",
    "uint",
    "float",
    "t",
    "^t",
    "^",
    "transpose",
    "2",
];
const PROMPTS: [&str; 4] = [">>>", ">>", "sage:", "julia>"];
/// numpy and galois add these to what they print.
const KEYWORDS: [&str; 3] = ["dtype", "order", "shape"];

/// Takes the comments out of lines, which it has to see in order.
#[derive(Default)]
pub struct Comments {
    /// What ends the block comment that is open.
    closer: Option<&'static str>,
}

impl Comments {
    pub fn strip(&mut self, mut line: &str) -> String {
        let mut kept = String::new();
        loop {
            if let Some(closer) = self.closer {
                let Some((_, rest)) = line.split_once(closer) else { return kept };
                (line, self.closer) = (rest, None);
            }
            let marks = ["%", "#", "//", "/*"].into_iter().filter_map(|mark| line.find(mark));
            // `#N/A` and `#REF!` are a spreadsheet's errors, and have to be refused as cells.
            let is_error = |rest: &str| {
                ["#N/A", "#REF!", "#VALUE!"].iter().any(|error| rest.starts_with(error))
            };
            let start = marks.min().filter(|&start| !is_error(&line[start..]));
            let (before, comment) = line.split_at(start.unwrap_or(line.len()));
            kept.extend([before, " "]);
            self.closer = match comment.trim_end() {
                "%{" => Some("%}"),
                "#{" => Some("#}"),
                comment if comment.starts_with("/*") => Some("*/"),
                _ => return kept,
            };
            line = &comment[2..];
        }
    }
}

/// What follows the prompt of an interpreter, if `line` starts with one.
pub fn after_prompt(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let numbered = [("In [", "]:"), ("octave:", ">")];
    let mut numbered = numbered.into_iter().filter(|(start, _)| line.starts_with(start));
    let plain = PROMPTS.iter().find_map(|prompt| line.strip_prefix(prompt));
    plain.or_else(|| Some(line.split_once(numbered.next()?.1)?.1))
}

pub fn of(line: &str) -> Vec<Token<'_>> {
    let mut rest = line.trim_start();
    if rest.starts_with("Out[") {
        rest = rest.split_once("]:").map_or(rest, |(_, output)| output);
    }
    // Python's prompt for a further line. numpy's `...,` stands for rows that are left out.
    if let Some(further) = rest.strip_prefix("...:").or(rest.strip_prefix("... ")) {
        rest = if further.trim().is_empty() { rest } else { further };
    }
    let mut tokens = Vec::new();
    while let Some(first) = rest.chars().next() {
        let (token, after) = match first {
            '\\' => latex(&rest[1..]),
            _ if is_separator(first) => (punctuation(first), &rest[first.len_utf8()..]),
            _ => cell(rest, line),
        };
        tokens.extend(token);
        rest = after;
    }
    tokens
}

fn is_separator(c: char) -> bool {
    let is_drawn = matches!(c, '\u{239b}'..='\u{23b3}' | '\u{2500}'..='\u{257f}');
    c.is_whitespace() || is_drawn || "[]{}()=:;|,&\"'`$\\↪>\u{200b}".contains(c)
}

fn punctuation(c: char) -> Option<Token<'static>> {
    Some(match c {
        '[' | '{' => Token::Open,
        ']' | '}' => Token::Close,
        '=' | ':' => Token::Assign,
        ';' => Token::Semicolon,
        ')' => Token::EndOfRow,
        '|' | '│' => Token::Bar,
        ',' => Token::Comma,
        _ => return None,
    })
}

fn cell<'a>(text: &'a str, line: &str) -> (Option<Token<'a>>, &'a str) {
    let (word, rest) = text.split_at(text.find(is_separator).unwrap_or(text.len()));
    // A list of numpy's numbers prints as `[np.int64(1), …]`.
    let scalar = group(rest, '(', ')').filter(|(number, _)| bits(number).is_some());
    if let Some((number, rest)) = scalar.filter(|_| word.starts_with("np.") && is_wrapper(word)) {
        return (Some(Token::Cell(number)), rest);
    }
    let argument = rest.trim_start().strip_prefix('=').filter(|_| KEYWORDS.contains(&word));
    if let Some(argument) = argument {
        let ends: &[char] = if word == "shape" { &[')'] } else { &[',', ')'] };
        return (None, argument.split_once(ends).map_or("", |(_, rest)| rest));
    }
    // Where semicolons or tabs part the cells, a spreadsheet may write 1 as `1,00`.
    let decimals = rest.strip_prefix(",00").map(|rest| rest.trim_start_matches('0'));
    let has_decimal_comma = word.len() == 1 && line.contains([';', '\t']);
    (Some(Token::Cell(word)), decimals.filter(|_| has_decimal_comma).unwrap_or(rest))
}

/// `text` follows a backslash.
fn latex(text: &str) -> (Option<Token<'_>>, &str) {
    if let Some(rest) = text.strip_prefix('\\') {
        return (Some(Token::EndOfRow), group(rest, '[', ']').map_or(rest, |(_, rest)| rest));
    }
    let length = text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len());
    let (command, rest) = text.split_at(length);
    let (argument, after) = group(rest, '{', '}').unwrap_or(("", rest));
    let has_columns = matches!(argument, "array" | "tabular");
    let is_matrix = has_columns || argument.contains("matrix");
    match command {
        "begin" if has_columns => {
            (Some(Token::Begin), group(after, '{', '}').map_or(after, |(_, rest)| rest))
        }
        "begin" => (is_matrix.then_some(Token::Begin), after),
        "end" => (is_matrix.then_some(Token::Close), after),
        "label" | "tag" => (None, after),
        "mathbf" | "textbf" | "boldsymbol" | "bm" | "mathrm" => {
            (Some(Token::Cell(argument)), after)
        }
        // The next character is a bracket that only decorates, as in `\left[` and `\]`.
        "" | "left" | "right" => (None, rest.get(1..).unwrap_or(rest)),
        "hline" | "vline" | "quad" | "qquad" | "displaystyle" | "top" => (None, rest),
        _ => (Some(Token::Cell(command)), rest),
    }
}

/// What is between the brackets with which `text` starts, and what follows them.
fn group(text: &str, open: char, close: char) -> Option<(&str, &str)> {
    let (text, mut depth) = (text.trim_start().strip_prefix(open)?, 1);
    let end = text.find(|c| {
        depth += i32::from(c == open) - i32::from(c == close);
        depth == 0
    })?;
    Some((&text[..end], &text[end + 1..]))
}

/// The bits of a cell such as `1`, `1101`, `1.`, `1.0e+00` or `True`.
pub fn bits(cell: &str) -> Option<Vec<bool>> {
    match cell.trim_start_matches("np.").trim_end_matches('_').to_lowercase().as_str() {
        "" => None,
        "true" => Some(vec![true]),
        "false" => Some(vec![false]),
        cell if cell.contains(['.', 'e']) => {
            let number = cell.parse::<f64>().ok().filter(|&number| number == 0.0 || number == 1.0);
            number.map(|number| vec![number == 1.0])
        }
        cell => {
            let digits = cell.chars().filter(|&c| c != '_');
            digits.map(|digit| digit.to_digit(2).map(|bit| bit == 1)).collect()
        }
    }
}

/// As `np.array`, `uint8` and `.T` are.
pub fn is_wrapper(cell: &str) -> bool {
    let is_known = |part: &str| {
        let stem = part.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        part.is_empty() || WRAPPERS.contains(&part) || WRAPPERS.contains(&stem)
    };
    !cell.contains("..") && cell.to_lowercase().split('.').all(is_known)
}

/// Whether `tokens` have more bits in a row than prose has. `O` and `l` get typed for 0 and 1.
pub fn have_run_of_bits(tokens: &[Token<'_>]) -> bool {
    let mut run = 0;
    for cell in cells(tokens) {
        let digits = cell.matches(['0', '1']).count();
        let is_damaged = digits >= 4 && 2 * digits > cell.len() && !cell.contains(['-', '/']);
        run = match bits(cell) {
            Some(bits) => run + bits.len(),
            None if is_damaged => run + digits,
            None if cell.chars().all(|c| "01OolI".contains(c)) => run + cell.len(),
            None => 0,
        };
        if run >= 3 {
            return true;
        }
    }
    false
}

pub fn cells<'a>(tokens: &[Token<'a>]) -> impl DoubleEndedIterator<Item = &'a str> {
    tokens.iter().filter_map(|token| match token {
        Token::Cell(cell) => Some(*cell),
        _ => None,
    })
}
