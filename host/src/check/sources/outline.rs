//! What a file declares, found without parsing it.

use std::collections::BTreeSet;
use std::ops::Range;

use super::lexer::{Token, after_group, is_identifier, tokens};

#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub modules: Vec<ModuleText>,
    pub packages: Vec<String>,
    /// Each `` `include ``, and each string that `$readmemb` or `$readmemh` opens, with its path.
    pub includes: Vec<(Range<usize>, String)>,
    /// The words outside every module, where a macro may name one.
    pub loose_words: BTreeSet<String>,
}

#[derive(Clone, Debug)]
pub struct ModuleText {
    /// An identifier, or perhaps a macro.
    pub name: String,
    pub span: Range<usize>,
    /// A testbench has none.
    pub has_ports: bool,
    pub parameters: BTreeSet<String>,
    pub words: BTreeSet<String>,
    /// Its tokens run together, which is the same for two copies.
    pub digest: String,
    /// It declares its ports and nothing else, like a lab's template or a vendor's black box.
    pub is_stub: bool,
}

impl Outline {
    pub fn of(source: &str) -> Self {
        let (tokens, mut outline) = (tokens(source), Self::default());
        for pair in tokens.windows(2) {
            match (pair[0].text, pair[1].text) {
                ("package", name) => outline.packages.push(name.into()),
                ("`include", path) if path.starts_with('"') => {
                    let span = pair[0].start..pair[1].span().end;
                    outline.includes.push((span, path.trim_matches('"').replace('\\', "/")));
                }
                _ => {}
            }
        }
        for call in
            tokens.windows(3).filter(|call| matches!(call[0].text, "$readmemb" | "$readmemh"))
        {
            let path = call[2].text.strip_prefix('"').map(|path| path.trim_end_matches('"'));
            outline.includes.extend(path.map(|path| (call[2].span(), path.replace('\\', "/"))));
        }
        let mut rest = &tokens[..];
        while let Some(first) = rest.first() {
            let length = module_length(rest);
            match length.and_then(|length| ModuleText::of(&rest[..length])) {
                Some(module) => outline.modules.push(module),
                None => drop(outline.loose_words.insert(first.text.into())),
            }
            rest = &rest[length.unwrap_or(1)..];
        }
        outline
    }

    /// Whether the file only makes sense as part of another.
    pub fn is_header(&self) -> bool {
        self.modules.is_empty() && self.packages.is_empty()
    }
}

/// A module with no `endmodule` runs up to the next one, and the parser will complain of it.
fn module_length(tokens: &[Token<'_>]) -> Option<usize> {
    let opens = |token: &Token<'_>| matches!(token.text, "module" | "macromodule" | "program");
    let closes = |token: &Token<'_>| matches!(token.text, "endmodule" | "endprogram");
    if !opens(&tokens[0]) {
        return None;
    }
    let end = (1..tokens.len()).find(|&i| tokens[i].text == "module" || closes(&tokens[i]));
    Some(match end.map(|end| (end, &tokens[end..])) {
        Some((end, [last, colon, _, ..])) if closes(last) && colon.text == ":" => end + 3,
        Some((end, [last, ..])) => end + usize::from(closes(last)),
        _ => tokens.len(),
    })
}

impl ModuleText {
    fn of(tokens: &[Token<'_>]) -> Option<Self> {
        let named =
            (1..tokens.len()).find(|&i| !matches!(tokens[i].text, "automatic" | "static"))?;
        let mut header = &tokens[named + 1..];
        while header.first()?.text == "import" {
            header = &header[header.iter().position(|token| token.text == ";")? + 1..];
        }
        if header.first()?.text == "#" {
            header = after_group(&header[1..], "(", ")");
        }
        let texts: Vec<_> = header.iter().take(2).map(|token| token.text).collect();
        Some(Self {
            name: tokens[named].name().into(),
            span: tokens[0].start..tokens.last()?.span().end,
            has_ports: !matches!(texts[..], [";", ..] | ["(", ")"]),
            parameters: parameters(&tokens[named + 1..]),
            words: tokens[named + 1..].iter().map(|token| token.name().into()).collect(),
            digest: tokens.iter().map(|token| token.text).collect(),
            is_stub: (header.split(|token| token.text == ";").skip(1))
                .filter_map(|statement| statement.first())
                .all(|first| matches!(first.text, "input" | "output" | "inout" | "endmodule")),
        })
    }
}

/// The names that are given a value after `parameter`, or in the module's `#(…)`.
fn parameters(tokens: &[Token<'_>]) -> BTreeSet<String> {
    let mut declaring = tokens.first().is_some_and(|token| token.text == "#");
    let mut names = BTreeSet::new();
    for pair in tokens.windows(2) {
        match (pair[0].text, pair[1].text) {
            ("parameter", _) => declaring = true,
            ("localparam" | ";" | "input" | "output", _) => declaring = false,
            (name, "=" | "," | ")") if declaring && is_identifier(name) => {
                names.insert(name.into());
            }
            _ => {}
        }
    }
    names
}

/// The offsets at which `name`, or a part of it, is on the left of `=` or `<=`.
pub fn assignments(source: &str, name: &str) -> Vec<usize> {
    let tokens = tokens(source);
    let assigns = |&index: &usize| {
        let mut rest = &tokens[index + 1..];
        while rest.first().is_some_and(|token| token.text == "[") {
            rest = after_group(rest, "[", "]");
        }
        let texts: Vec<_> = rest.iter().take(2).map(|token| token.text).collect();
        matches!(texts[..], ["=", next] if next != "=") || texts == ["<", "="]
    };
    let uses = (0..tokens.len()).filter(|&index| tokens[index].text == name);
    uses.filter(assigns).map(|index| tokens[index].start).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_testbench_is_told_from_a_module_with_ports() {
        let source =
            "module a import p::*; #(parameter W = f(2), localparam L = 1) (x); endmodule : a
                      module tb(); a u(); endmodule  module tb2; endmodule";
        let modules = Outline::of(source).modules;
        let found: Vec<_> = modules.iter().map(|m| (m.name.as_str(), m.has_ports)).collect();
        assert_eq!(found, [("a", true), ("tb", false), ("tb2", false)]);
        assert_eq!(modules[0].parameters, ["W".to_owned()].into());
        assert!(source[modules[0].span.clone()].ends_with("endmodule : a"));
    }

    #[test]
    fn a_comparison_is_no_assignment() {
        assert_eq!(assignments("y[a[0]] = y == 1; y <= 0;", "y"), [0, 18]);
    }

    proptest::proptest! {
        #[test]
        fn any_text_has_an_outline(
            words in proptest::collection::vec("module|endmodule|import|m|[#();:\"é/*`\\\\]", 0..12)
        ) {
            let source = words.join(" ");
            for module in Outline::of(&source).modules {
                assert!(source[module.span].starts_with("module"));
            }
        }
    }
}
