//! Finds the matrices in text as numpy, MATLAB, Octave, sympy, LaTeX or a spreadsheet prints it.
//!
//! A line is a title or a part of a matrix. Whatever could be a damaged row is taken for a row, and
//! then refused, since a row that is dropped would leave another code that is just as valid.

use std::mem::take;

use super::block::{Block, Label, Row, not_a_bit};
use super::on_line;
use super::tokens::{self, Comments, Token, cells, have_run_of_bits, is_wrapper};
use crate::error::CodeError;

/// The matrices of `text`. None is empty.
pub fn blocks(text: &str) -> Result<Vec<Block>, CodeError> {
    let (mut reader, mut comments) = (Reader::default(), Comments::default());
    // The braces of a JSON object are not those of a matrix.
    let is_object =
        text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    let text = if is_object { text.replace(['{', '}'], " ") } else { text.into() };
    for (number, line) in (1..).zip(text.lines()) {
        reader.line = number;
        // Octave's `save` puts the name into a comment.
        let name = line.strip_prefix("# name:").map(|name| format!("{name} ="));
        match name.unwrap_or_else(|| comments.strip(line)) {
            _ if line.trim().is_empty() => reader.follows_gap = true,
            text => reader.read_line(&text)?,
        }
    }
    if let Some(line) = reader.opened_on {
        return Err(on_line(line, "this bracket is never closed"));
    }
    reader.end_block();
    match reader.formula_on {
        Some(line) => Err(computed(line)),
        None => Ok(reader.blocks),
    }
}

fn computed(line: usize) -> CodeError {
    on_line(line, "this matrix is computed; print it, and give what is printed")
}

#[derive(Default)]
struct Reader {
    line: usize,
    blocks: Vec<Block>,
    block: Block,
    row: Row,
    /// The brackets that are open, and the line of the outermost.
    depth: usize,
    opened_on: Option<usize>,
    rows_before_bracket: usize,
    is_in_latex: bool,
    /// Whether there has been an empty line since the last row.
    follows_gap: bool,
    is_double_spaced: bool,
    /// In a matrix that is printed in slices of columns, how many rows have been continued.
    continued: Option<usize>,
    /// The line of a `G = …` that no matrix has followed yet.
    formula_on: Option<usize>,
}

impl Reader {
    fn read_line(&mut self, text: &str) -> Result<(), CodeError> {
        let typed = tokens::after_prompt(text);
        let text = typed.unwrap_or(text).trim();
        let is_rule = text.contains("--") && text.chars().all(|c| "-+|: ".contains(c));
        if is_rule || text.starts_with("sep=") {
            return Ok(());
        }
        // sympy marks the further slices of a wide matrix.
        if text.starts_with(['↪', '>']) && !self.block.rows.is_empty() {
            self.continued.get_or_insert(0);
        }
        // MATLAB continues a row after `...`.
        let continued = text.strip_suffix("...").filter(|start| !start.trim().is_empty());
        let mut tokens = tokens::of(continued.unwrap_or(text));
        if self.depth == 0 && typed.is_some() && !has_matrix(&tokens) {
            // What was typed names what is printed next only if it is that name alone.
            let words: Vec<_> = cells(&tokens).filter(|&word| word != "print").collect();
            self.end_block();
            self.block =
                Block { label: Label::of(&words).filter(|_| words.len() == 1), ..Block::default() };
            return Ok(());
        }
        // Between single bits, semicolons part the cells of one row.
        let is_one_cell = |part: &[Token]| {
            let mut bits = cells(part).map(|cell| tokens::bits(cell).map_or(1, |bits| bits.len()));
            bits.next().is_none_or(|length| length <= 2) && bits.next().is_none()
        };
        if self.depth == 0 && tokens.split(|token| *token == Token::Semicolon).all(is_one_cell) {
            tokens.retain(|token| *token != Token::Semicolon);
        }

        let mut rest = &tokens[..];
        while !rest.is_empty() {
            if self.depth == 0 && self.row.cells.is_empty() {
                rest = self.read_start(rest, text)?;
            }
            rest = self.read_rows(rest)?;
        }
        if self.depth < 2 && !self.is_in_latex && continued.is_none() {
            self.end_row();
        }
        Ok(())
    }

    /// Takes a name or a title, and returns the rows that follow it.
    fn read_start<'a, 'b>(
        &mut self,
        tokens: &'a [Token<'b>],
        text: &str,
    ) -> Result<&'a [Token<'b>], CodeError> {
        if self.read_column_heading(tokens)? {
            return Ok(&[]);
        }
        let is_assign = |index: &usize| tokens[*index] == Token::Assign;
        let ends_name = |index: &usize| !have_run_of_bits(&tokens[..*index]);
        let assigns: Vec<_> =
            (0..tokens.len()).filter(is_assign).take(8).filter(ends_name).collect();
        let (name, body) = match assigns[..] {
            // As in `n = 7; G = [`.
            [.., last]
                if matches!(
                    tokens[..last],
                    [.., Token::Comma | Token::Semicolon, Token::Cell(_)]
                ) =>
            {
                (&tokens[last - 1..last], &tokens[last + 1..])
            }
            // As in `G = [I | P] = [`.
            [first, ..] => (&tokens[..first], &tokens[assigns[assigns.len() - 1] + 1..]),
            [] => (&[][..], tokens),
        };
        let name: Vec<_> = cells(name).collect();
        let is_named = name.iter().any(|word| word.contains(char::is_alphabetic));
        let body = if is_named { body } else { tokens };
        let has_matrix = has_matrix(body) || self.is_among_rows(body);
        if is_named {
            self.read_name(&name, has_matrix);
            let is_formula = !has_matrix && text.contains('=') && !cells(body).all(is_wrapper);
            if is_formula && Label::of(&name).is_some() && !text.contains("Primitive") {
                if text.ends_with('(') {
                    return Err(computed(self.line));
                }
                self.formula_on = Some(self.line);
            }
        } else if !has_matrix {
            self.read_title(&cells(body).collect::<Vec<_>>());
        }
        if !has_matrix {
            return Ok(&[]);
        }
        let start = body.iter().position(|token| matches!(token, Token::Open | Token::Begin));
        let (call, rows) = body.split_at(start.unwrap_or(0));
        match cells(call).find(|cell| !is_wrapper(cell)) {
            Some(cell) => Err(not_a_bit(self.line, cell)),
            None => Ok(rows),
        }
    }

    fn read_name(&mut self, name: &[&str], has_matrix: bool) {
        let is_numbered =
            name.last().is_some_and(|word| word.ends_with(|c: char| c.is_ascii_digit()));
        let label = Label::of(name);
        // As in `row 2: 0110100`.
        if has_matrix && is_numbered && (label.is_none() || label == self.block.label) {
            return;
        }
        self.end_block();
        // "Array elements =" comes between a label and its matrix.
        let is_variable = name.len() == 1;
        self.block.label = label.or(self.block.label.filter(|_| !is_variable || name == ["ans"]));
        self.block.is_named = true;
    }

    fn read_title(&mut self, words: &[&str]) {
        if let Some(label) = Label::of(words) {
            self.end_block();
            // Below `G =`, a remark about H changes nothing.
            if !self.block.is_named || self.block.label.is_none() {
                self.block.label = Some(label);
            }
        }
    }

    /// Whether these are numbers where rows or the value of a name would be.
    fn is_among_rows(&self, tokens: &[Token<'_>]) -> bool {
        let is_expected =
            !self.block.rows.is_empty() && !self.follows_gap || self.continued.is_some();
        is_expected
            && cells(tokens).any(|cell| tokens::bits(cell).is_some())
            && cells(tokens).all(|cell| cell.chars().count() <= 2)
    }

    /// As in "Columns 14 through 15", "Columns 14 and 15:" and "Column 15".
    fn read_column_heading(&mut self, tokens: &[Token<'_>]) -> Result<bool, CodeError> {
        let (first, last) = match cells(tokens).collect::<Vec<_>>()[..] {
            ["Column", only] => (only, only),
            ["Columns", first, "through" | "and" | "to", last] => (first, last),
            _ => return Ok(false),
        };
        let (Ok(first), Ok(last)) = (first.parse::<usize>(), last.parse()) else {
            return Ok(false);
        };
        if first == 1 {
            self.end_block();
        } else if self.block.announced_width.is_some_and(|(_, before)| before + 1 == first)
            && !self.block.rows.is_empty()
        {
            self.continued = Some(0);
        } else {
            return Err(on_line(self.line, format!("the columns before {first} are missing")));
        }
        self.block.announced_width = Some((self.line, last));
        Ok(true)
    }

    /// Reads up to the end of the line or of the matrix, and returns any further statement.
    fn read_rows<'a, 'b>(&mut self, tokens: &'a [Token<'b>]) -> Result<&'a [Token<'b>], CodeError> {
        for (index, &token) in tokens.iter().enumerate() {
            match token {
                Token::Cell(cell) => {
                    if self.row.cells.is_empty() {
                        self.row.line = self.line;
                    }
                    self.row.cells.push(cell.into());
                }
                Token::Open | Token::Begin => {
                    if let Some(cell) = self.row.cells.first() {
                        return Err(not_a_bit(self.line, cell));
                    }
                    if self.opened_on.is_none() {
                        (self.opened_on, self.rows_before_bracket) =
                            (Some(self.line), self.block.rows.len());
                    }
                    self.is_in_latex |= token == Token::Begin;
                    self.depth += 1;
                }
                Token::Close if self.depth == 0 => {
                    return Err(on_line(self.line, "this closes a bracket that is not open"));
                }
                Token::Close => {
                    self.end_row();
                    self.depth -= 1;
                    if self.depth == 0 {
                        return self.read_end(&tokens[index + 1..]);
                    }
                }
                Token::Semicolon if self.depth > 1 => return Err(computed(self.line)),
                Token::Semicolon => self.end_row(),
                Token::EndOfRow if self.depth < 2 || self.is_in_latex => self.end_row(),
                Token::Bar => self.row.has_bar = true,
                Token::Comma => self.row.has_comma = true,
                Token::EndOfRow | Token::Assign => (),
            }
        }
        Ok(&[])
    }

    /// Takes what follows the last bracket, such as `, int)`, and returns any further statement.
    fn read_end<'a, 'b>(&mut self, tokens: &'a [Token<'b>]) -> Result<&'a [Token<'b>], CodeError> {
        (self.opened_on, self.is_in_latex) = (None, false);
        // Sage and sympy put each row into brackets of its own.
        if self.block.rows.len() > self.rows_before_bracket + 1 {
            self.end_block();
        }
        let next = tokens.iter().position(|token| *token == Token::Assign);
        let next = next.map(|assign| assign.saturating_sub(1));
        let (arguments, statement) = tokens.split_at(next.unwrap_or(tokens.len()));
        // An index, as in `[:, ::-1]`.
        if arguments.contains(&Token::Open) || matches!(statement, [Token::Open, ..]) {
            return Err(computed(self.line));
        }
        // The 1 is that of MATLAB's `gf([…], 1)`.
        let is_field = matches!(arguments, [Token::Comma, Token::Cell("1"), Token::EndOfRow, ..]);
        match cells(arguments).skip(is_field.into()).find(|cell| !is_wrapper(cell)) {
            Some(cell) if tokens::bits(cell).is_none() => Err(not_a_bit(self.line, cell)),
            Some(_) => Err(computed(self.line)),
            None => Ok(statement),
        }
    }

    fn end_row(&mut self) {
        let row = take(&mut self.row);
        if row.cells.is_empty() {
            return;
        }
        let follows_gap = take(&mut self.follows_gap);
        self.formula_on = None;
        if let Some(count) = &mut self.continued {
            let index = *count % self.block.rows.len();
            self.block.rows[index].cells.extend(row.cells);
            *count += 1;
            return;
        }
        let is_in_bracket = self.depth > 0 && self.block.rows.len() > self.rows_before_bracket;
        match self.block.rows.len() {
            0 => (),
            _ if is_in_bracket => (),
            _ if self.block.is_scalar() || self.block.label == Some(Label::Offset) => {
                self.end_block()
            }
            1 => self.is_double_spaced = follows_gap,
            _ if follows_gap && !self.is_double_spaced => self.end_block(),
            _ => (),
        }
        self.block.rows.push(row);
    }

    /// A block with no rows stays, so that its label holds.
    fn end_block(&mut self) {
        if !self.block.rows.is_empty() {
            let block = take(&mut self.block);
            self.blocks.extend((!block.is_scalar()).then_some(block));
            (self.continued, self.is_double_spaced, self.rows_before_bracket) = (None, false, 0);
        }
    }
}

/// Whether `tokens` are rows or open a matrix, and are not prose.
fn has_matrix(tokens: &[Token<'_>]) -> bool {
    let count = |wanted: &[Token]| tokens.iter().filter(|token| wanted.contains(token)).count();
    let bits = cells(tokens).filter(|cell| tokens::bits(cell).is_some()).count();
    let is_all_numbers = cells(tokens).all(|cell| cell.parse::<f64>().is_ok());
    have_run_of_bits(tokens)
        || 2 * bits > cells(tokens).count()
        || is_all_numbers && cells(tokens).count() > 2
        || count(&[Token::Open, Token::Begin]) != count(&[Token::Close])
        || cells(tokens).any(|cell| cell.chars().all(|c| ".…⋮⋯".contains(c)) && cell != ".")
}
