//! Tokens as an edit needs them: a number or an operator is one token, in either language.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Verilog,
    Vhdl,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Name,
    Keyword,
    Number,
    Symbol,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub class: Class,
    /// In lower case for VHDL, which has no case.
    pub word: String,
    pub span: Range<usize>,
}

const VERILOG_KEYWORDS: &str = "always always_comb always_ff always_latch assign automatic begin \
    bit case casex casez default else end endcase endfunction endgenerate endinterface endmodule \
    endpackage endtask for function generate genvar if initial inout input inside int integer \
    interface localparam logic module negedge or output package parameter posedge priority reg \
    return signed task typedef unique unsigned var while wire";
const VHDL_KEYWORDS: &str = "and architecture begin block body buffer case component constant \
    downto else elsif end entity for function generate generic if impure in inout is library loop \
    map mod nand nor not of or others out package port procedure process pure range rem return \
    select signal sll srl subtype then to type use variable when while with xnor xor";
/// Each comes before those that it starts with.
const VERILOG_SYMBOLS: &str = "=== !== <<< >>> == != <= >= << >> && || ~^ ^~ ~& ~| ^= |= &= += -= \
    ++ -- +: -: :: **";
const VHDL_SYMBOLS: &str = "<= >= /= := => **";

impl Language {
    pub fn tokens(self, text: &str) -> Vec<Token> {
        let (mut tokens, mut start) = (Vec::new(), 0);
        while start < text.len() {
            let (length, class) = self.first(&text[start..], &text[..start]);
            let span = start..start + length;
            let word = self.fold(&text[span.clone()]);
            let is_keyword = class == Some(Class::Name) && self.is_keyword(&word);
            let class = if is_keyword { Some(Class::Keyword) } else { class };
            tokens.extend(class.map(|class| Token { class, word, span }));
            start += length;
        }
        tokens
    }

    /// The spelling by which two names are compared.
    pub fn fold(self, name: &str) -> String {
        self.pick(name.to_owned(), name.to_lowercase())
    }

    pub fn pick<T>(self, verilog: T, vhdl: T) -> T {
        match self {
            Self::Verilog => verilog,
            Self::Vhdl => vhdl,
        }
    }

    fn is_keyword(self, word: &str) -> bool {
        is_among(word, self.pick(VERILOG_KEYWORDS, VHDL_KEYWORDS))
    }

    /// The length of what `rest` starts with, and its class unless it is a space or a comment.
    fn first(self, rest: &str, before: &str) -> (usize, Option<Class>) {
        let first = rest.chars().next().unwrap_or_default();
        let through = |skip: usize, end: &str| {
            rest[skip..].find(end).map_or(rest.len(), |at| skip + at + end.len())
        };
        let word_from = |skip: usize| {
            skip + rest[skip..].find(|next| !is_word_part(next)).unwrap_or(rest.len() - skip)
        };
        let quoted_from = |skip: usize| through(skip + 1, "\"").min(through(skip + 1, "\n"));
        let is_vhdl = self == Self::Vhdl;
        match first {
            _ if first.is_whitespace() => (first.len_utf8(), None),
            _ if rest.starts_with(self.pick("//", "--")) => (through(2, "\n"), None),
            _ if rest.starts_with("/*") => (through(2, "*/"), None),
            '(' if !is_vhdl && rest.starts_with("(* ") => (through(2, "*)"), None),
            '"' => (quoted_from(0), Some(self.pick(Class::Symbol, Class::Number))),
            'x' | 'X' | 'b' | 'B' if is_vhdl && rest[1..].starts_with('"') => {
                (quoted_from(1), Some(Class::Number))
            }
            '\'' if is_vhdl => {
                let is_character = rest.as_bytes().get(2) == Some(&b'\'')
                    && !(rest.starts_with("'('") && before.ends_with(is_word_part));
                if is_character { (3, Some(Class::Number)) } else { (1, Some(Class::Symbol)) }
            }
            '\'' if word_from(1) > 1 => (word_from(1), Some(Class::Number)),
            '0'..='9' => {
                let size = word_from(0);
                let has_base = rest[size..].starts_with('\'') && word_from(size + 1) > size + 1;
                (if has_base { word_from(size + 1) } else { size }, Some(Class::Number))
            }
            _ if is_word_part(first) || first == '`' => (word_from(1), Some(Class::Name)),
            _ => {
                let mut symbols = self.pick(VERILOG_SYMBOLS, VHDL_SYMBOLS).split(' ');
                let symbol = symbols.find(|symbol| rest.starts_with(symbol));
                (symbol.map_or(first.len_utf8(), str::len), Some(Class::Symbol))
            }
        }
    }
}

impl Token {
    /// Whether it is one of `words`, which have spaces between them.
    pub fn is(&self, words: &str) -> bool {
        is_among(&self.word, words)
    }
}

pub fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|other| other == word)
}

fn is_word_part(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_' || letter == '$'
}

/// The first of `words` in `within` that is in no bracket, or else the end of `within`.
pub fn find(tokens: &[Token], within: Range<usize>, words: &str) -> usize {
    let mut at = within.start;
    while at < within.end && !tokens[at].is(words) {
        at = after(tokens, at);
    }
    at.min(within.end)
}

/// The token after that at `at`, or after the whole group that it opens.
pub fn after(tokens: &[Token], at: usize) -> usize {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().skip(at) {
        depth += i32::from(token.is("( [ {")) - i32::from(token.is(") ] }"));
        if depth <= 0 {
            return index + 1;
        }
    }
    tokens.len().max(at + 1)
}

/// What is between the brackets of the group that opens at `at`.
pub fn inside(tokens: &[Token], at: usize) -> Range<usize> {
    let start = (at + 1).min(tokens.len());
    start..(after(tokens, at) - 1).clamp(start, tokens.len())
}

/// The parts of `within` between those `separators` that are in no bracket. None is empty.
pub fn split(tokens: &[Token], within: Range<usize>, separators: &str) -> Vec<Range<usize>> {
    let (mut parts, mut start) = (Vec::new(), within.start);
    while start < within.end {
        let end = find(tokens, start..within.end, separators);
        parts.extend((end > start).then_some(start..end));
        start = end + 1;
    }
    parts
}
