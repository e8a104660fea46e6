//! What a file declares, found without parsing it.

use std::collections::BTreeSet;
use std::ops::Range;

use super::lexer::{Token, after_group, is_identifier, tokens};

/// The words that open and close each kind of design unit.
const UNITS: [(&str, &str); 8] = [
    ("module", "endmodule"),
    ("macromodule", "endmodule"),
    ("package", "endpackage"),
    ("interface", "endinterface"),
    ("program", "endprogram"),
    ("primitive", "endprimitive"),
    ("class", "endclass"),
    ("checker", "endchecker"),
];

#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// In Verilog, every design unit: packages, interfaces and classes too.
    pub modules: Vec<ModuleText>,
    /// Those of VHDL.
    pub packages: Vec<String>,
    /// The words outside every unit that may name one.
    pub loose_words: BTreeSet<String>,
    /// The types, constants and functions that are declared outside every unit.
    pub loose_names: BTreeSet<String>,
    /// Each `bind` outside every unit. It only adds a checker to a module.
    pub binds: Vec<Range<usize>>,
}

#[derive(Clone, Debug)]
pub struct ModuleText {
    /// An identifier, or perhaps a macro.
    pub name: String,
    pub span: Range<usize>,
    /// A testbench has none, and neither has a unit that is no module.
    pub has_ports: bool,
    pub parameters: BTreeSet<String>,
    /// Those that may name another unit.
    pub words: BTreeSet<String>,
    /// Its tokens run together, which is the same for two copies.
    pub digest: String,
    /// It declares and does nothing, like a lab's template or a vendor's black box.
    pub is_stub: bool,
}

impl Outline {
    /// `code` is Verilog with no `` `define `` and no `` `ifdef `` in it.
    pub fn of(code: &str) -> Self {
        let (tokens, mut outline, mut loose) = (tokens(code), Self::default(), Vec::new());
        let mut at = 0;
        while let Some(first) = tokens.get(at) {
            let rest = &tokens[at..];
            if let Some(length) = unit_length(rest) {
                outline.modules.extend(ModuleText::of(&rest[..length]));
                at += length;
            } else if matches!(first.text, "bind" | "extern" | "typedef") {
                // `typedef class c;` and `extern module m (…);` open no unit.
                let length = rest.iter().position(|token| token.text == ";").unwrap_or(0) + 1;
                match first.text {
                    "bind" => outline.binds.push(first.start..rest[length - 1].span().end),
                    _ => loose.extend(&rest[..length]),
                }
                at += length;
            } else {
                loose.push(*first);
                at += 1;
            }
        }
        let (loose_words, mut loose_names) = (unit_names(&loose), declared_names(&loose));
        // A package that its own file imports gives its names to the files that follow.
        for unit in outline.modules.iter().filter(|unit| loose_words.contains(&unit.name)) {
            if closing_word(&code[unit.span.clone()]) == Some("endpackage") {
                let start = tokens.partition_point(|token| token.start < unit.span.start);
                let end = tokens.partition_point(|token| token.start < unit.span.end);
                loose_names.extend(declared_names(&tokens[start..end]));
            }
        }
        Self { loose_words, loose_names, ..outline }
    }
}

/// The word that has to end the unit which `text` starts with.
pub fn closing_word(text: &str) -> Option<&'static str> {
    let text = text.strip_prefix("virtual").unwrap_or(text).trim_start();
    UNITS.iter().find(|(opening, _)| text.starts_with(opening)).map(|(_, closing)| *closing)
}

/// A unit with no closing word runs up to the next module or package.
fn unit_length(tokens: &[Token<'_>]) -> Option<usize> {
    let (keyword, name) = match tokens {
        [prefix, class, name, ..] if class.text == "class" => {
            (matches!(prefix.text, "virtual" | "interface").then_some(class)?, name)
        }
        [keyword, name, ..] => (keyword, name),
        _ => return None,
    };
    let (_, closing) = UNITS.iter().find(|(opening, _)| *opening == keyword.text)?;
    for (at, token) in tokens.iter().enumerate().skip(2) {
        let next = tokens.get(at + 1).map_or("", |next| next.text);
        if token.text == *closing {
            return Some(if next == ":" { tokens.len().min(at + 3) } else { at + 1 });
        }
        // The two branches of an `ifdef` may each have a header for one body.
        let starts_another = token.text == "module" && next != name.text
            || token.text == "package" && tokens.get(at + 2).is_some_and(|end| end.text == ";");
        if starts_another {
            return Some(at);
        }
    }
    Some(tokens.len())
}

impl ModuleText {
    fn of(tokens: &[Token<'_>]) -> Option<Self> {
        let is_name = |token: &Token<'_>| !matches!(token.text, "automatic" | "static" | "class");
        let named = 1 + tokens[1..].iter().position(is_name)?;
        let mut header = &tokens[named + 1..];
        while header.first()?.text == "import" {
            header = &header[header.iter().position(|token| token.text == ";")? + 1..];
        }
        if header.first()?.text == "#" {
            header = after_group(&header[1..], "(", ")");
        }
        let texts: Vec<_> = header.iter().take(2).map(|token| token.text).collect();
        let is_module = tokens[0].text.ends_with("module");
        let mut statements = header.split(|token| token.text == ";").skip(1);
        Some(Self {
            name: tokens[named].name().into(),
            span: tokens[0].start..tokens.last()?.span().end,
            has_ports: is_module && !matches!(texts[..], [";", ..] | ["(", ")"]),
            parameters: parameters(&tokens[named + 1..]),
            words: unit_names(&tokens[named + 1..]),
            digest: tokens.iter().map(|token| token.text).collect(),
            is_stub: is_module && statements.all(only_declares),
        })
    }
}

fn only_declares(statement: &[Token<'_>]) -> bool {
    match statement.first().map(|first| first.text) {
        None | Some("parameter" | "localparam" | "endmodule") => true,
        Some("input" | "output" | "inout" | "wire" | "reg" | "logic" | "integer") => {
            statement.iter().all(|token| token.text != "=")
        }
        Some(_) => false,
    }
}

/// The names that stand where that of a module, a package, an interface or a class could.
fn unit_names(tokens: &[Token<'_>]) -> BTreeSet<String> {
    let (mut names, mut macro_end) = (BTreeSet::new(), 0);
    let text = |at: usize| tokens.get(at).map_or("", |token| token.text);
    for (at, token) in tokens.iter().enumerate() {
        if token.text.starts_with('`') && at >= macro_end {
            macro_end = tokens.len() - after_group(&tokens[at + 1..], "(", ")").len();
        }
        let (before, after) = (text(at.wrapping_sub(1)), text(at + 1));
        let is_placed = match after {
            "#" => true,
            ":" => text(at + 2) == ":",
            // An interface with its modport, or an instance with no name.
            "." => is_identifier(text(at + 3)),
            "(" => matches!(before, ";" | "begin" | "end"),
            _ => is_identifier(after) || after.starts_with(['`', '\\']) || before == "extends",
        };
        let is_name = is_identifier(token.text) || token.text.starts_with('\\');
        // A macro may do anything with its arguments.
        if is_name && (is_placed && before != "." || at < macro_end) {
            names.insert(token.name());
        }
    }
    names.into_iter().map(String::from).collect()
}

/// The modules that `code` certainly instantiates: those with named parameters or ports.
pub fn instantiated(code: &str) -> Vec<&str> {
    let texts: Vec<_> = tokens(code).iter().map(|token| token.text).collect();
    let instances = texts.windows(4).filter_map(|words| match *words {
        [module, _, "(", "."] if is_identifier(module) => Some(module),
        _ => None,
    });
    instances.collect()
}

/// The names that `typedef`, `parameter`, `function` and the like declare.
fn declared_names(tokens: &[Token<'_>]) -> BTreeSet<String> {
    let (mut names, mut keyword, mut is_in_body) = (BTreeSet::new(), "", false);
    for pair in tokens.windows(2) {
        let (name, next) = (pair[0].text, pair[1].text);
        let is_declared = match (keyword, name) {
            (_, "endfunction" | "endtask") => {
                (keyword, is_in_body) = ("", false);
                false
            }
            _ if is_in_body => false,
            (_, "typedef" | "enum" | "parameter" | "localparam" | "function" | "task") => {
                keyword = name;
                false
            }
            // The members of a struct end with `;` too, and its name follows its brace.
            (_, "}") => {
                keyword = if keyword.contains("param") { keyword } else { "typedef" };
                false
            }
            (_, ";") => {
                keyword = "";
                false
            }
            ("typedef", _) => next == ";",
            ("enum", _) => matches!(next, "," | "=" | "}"),
            ("parameter" | "localparam", _) => next == "=",
            ("function" | "task", _) => {
                is_in_body = matches!(next, "(" | ";") && is_identifier(name);
                is_in_body
            }
            _ => false,
        };
        names.extend((is_declared && is_identifier(name)).then(|| name.into()));
    }
    names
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
    fn a_port_or_an_instance_with_the_name_of_a_module_is_no_use_of_it() {
        let source =
            "module m (input a, bus.out b); c #(1) d (.e(f)); wire g = h::i; `M(j) endmodule";
        let words = &Outline::of(source).modules[0].words;
        let letters: Vec<_> = words.iter().filter(|word| word.len() <= 3).collect();
        assert_eq!(letters, ["bus", "c", "h", "j"]);
    }

    #[test]
    fn declarations_outside_every_unit_are_found() {
        let source = "parameter K = f(W), L = 2; typedef enum {A, B = 1} e_t; typedef class c;
            function g(input x); localparam Y = 1; endfunction virtual class c; int z; endclass";
        let Outline { loose_names, modules, .. } = Outline::of(source);
        assert_eq!(Vec::from_iter(loose_names), ["A", "B", "K", "L", "c", "e_t", "g"]);
        assert_eq!((modules.len(), modules[0].has_ports), (1, false));
    }

    #[test]
    fn a_comparison_is_no_assignment() {
        assert_eq!(assignments("y[a[0]] = y == 1; y <= 0;", "y"), [0, 18]);
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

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
