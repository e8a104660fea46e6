//! The members of a port that is a packed struct. yosys shows only one vector.

use super::file::File;
use super::lexer::{Token, after_group, is_identifier, tokens};
use super::outline::ModuleText;
use super::staging::Edit;

/// Starts the name of a wire as wide as one member: `member$port$rank$name`, top member first.
pub const MEMBER: &str = "member$";

/// An edit that declares those wires in `module`, so that slang works out the widths.
pub fn member_wires<'a>(
    file: &File,
    module: &ModuleText,
    compiled: impl Iterator<Item = &'a File>,
) -> Option<Edit> {
    let codes = compiled.map(|file| &file.directives.code).filter(|code| code.contains("struct"));
    let types: Vec<_> = codes.flat_map(|code| structs(&tokens(code))).collect();
    let own = tokens(file.code(&module.span));
    let own = &own[..own.iter().rposition(|token| token.text == "endmodule")? + 1];
    let header = own.split(|token| matches!(token.text, "function" | "task")).next()?;

    let mut wires = String::new();
    for declaration in header.split(|token| matches!(token.text, "," | ";" | ")")) {
        let [.., kind, port] = declaration else { continue };
        let is_port = declaration.iter().any(|token| matches!(token.text, "input" | "output"));
        let mut fitting = types.iter().filter(|(name, _)| is_port && *name == kind.text);
        // Two packages may each have a type of that name.
        let (Some((_, members)), None) = (fitting.next(), fitting.next()) else { continue };
        for (rank, name) in members.iter().enumerate() {
            let (port, value) = (port.text, format!("{}.{name}", port.text));
            wires += &format!("wire [$bits({value})-1:0] {MEMBER}{port}${rank}${name} = {value}; ");
        }
    }
    let end = module.span.start + own.last()?.start;
    (!wires.is_empty()).then_some((end..end, wires))
}

/// Each packed struct that has a name, with the names of its members.
fn structs<'a>(tokens: &[Token<'a>]) -> Vec<(&'a str, Vec<&'a str>)> {
    let read = |at: usize| {
        let [typedef, kind, packed, body @ ..] = &tokens[at..] else { return None };
        ((typedef.text, kind.text, packed.text) == ("typedef", "struct", "packed")).then_some(())?;
        let after = after_group(body, "{", "}");
        let inside = body[..body.len() - after.len()].get(1..)?;
        let is_plain = inside.iter().all(|token| token.text != "{" && !token.text.starts_with('`'));
        let names = inside
            .windows(2)
            .filter(|pair| matches!(pair[1].text, "," | ";") && is_identifier(pair[0].text));
        is_plain.then_some((after.first()?.text, names.map(|pair| pair[0].text).collect()))
    };
    (0..tokens.len()).filter_map(read).collect()
}
