//! What a testbench has to know of an entity: its packages, its generics and the types of its ports.

use super::lexer::{group, text};
use super::units::{Kind, Unit};
use crate::check::Parameter;
use crate::check::sources::Sources;
use crate::check::sources::lexer::Token;

/// Subtypes that are nested deeper than this refer to each other.
const MOST_DEPTH: usize = 16;

#[derive(Default)]
pub struct Header {
    /// Those besides `ieee`, `std` and `work`.
    pub libraries: Vec<String>,
    /// Its `use` clauses.
    pub uses: Vec<String>,
    pub generics: Vec<Declaration>,
    pub ports: Vec<Declaration>,
}

pub struct Declaration {
    pub name: String,
    pub subtype: String,
    /// It may be empty.
    pub default: String,
    /// `None` for a type that is not understood, such as an array of vectors.
    pub leaves: Option<Vec<Leaf>>,
}

/// A port, or a field of a record, that is one word.
pub struct Leaf {
    /// As in `.status.single`. It is empty for a whole port.
    pub path: String,
    /// The name of its type.
    pub mark: String,
    pub encoding: Encoding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Logic,
    LogicVector,
    Bit,
    BitVector,
    Integer { is_signed: bool },
    Enumeration,
}

impl Header {
    /// The value of a generic as VHDL. On a command line, a string needs no quotes.
    pub fn literal(&self, Parameter { name, value }: &Parameter) -> String {
        let generic = self.generics.iter().find(|generic| generic.name.eq_ignore_ascii_case(name));
        let encoding = generic.and_then(|generic| Some(generic.leaves.as_ref()?.first()?.encoding));
        let is_string =
            generic.is_some_and(|generic| generic.subtype.to_lowercase().starts_with("string"));
        let bare = value.trim_matches(['"', '\'']);
        match encoding {
            Some(Encoding::Logic | Encoding::Bit) => format!("'{bare}'"),
            Some(Encoding::LogicVector | Encoding::BitVector) => format!("\"{bare}\""),
            _ if is_string => format!("\"{bare}\""),
            _ => bare.into(),
        }
    }
}

impl Sources {
    /// `None` for a Verilog module.
    pub fn vhdl_header(&self, entity: &str) -> Option<Header> {
        let design = self.is_vhdl(entity).then(|| self.design(entity))?;
        let entity = self.declared_name(entity);
        let is_own =
            |unit: &&Unit<'_>| unit.kind == Kind::Entity && unit.name.eq_ignore_ascii_case(entity);
        let unit = design.all_units().find(is_own)?;
        let packages = design.all_units().filter(|unit| unit.kind == Kind::Other);
        let types = Types(packages.flat_map(|package| package.tokens.iter().copied()).collect());

        let mut header = Header::default();
        for clause in unit.clauses.split_inclusive(|token| token.text == ";") {
            if clause[0].is("library") {
                let names = clause[1..].iter().filter(|name| !name.is(", ; ieee std work"));
                header.libraries.extend(names.map(|name| name.text.to_lowercase()));
            } else if clause[0].is("use") {
                header.uses.push(text(clause));
            }
        }
        let list = |keyword| {
            let at = unit.tokens.iter().position(|token| token.is(keyword))?;
            let [_, inside @ .., _] = group(&unit.tokens[at + 1..]) else { return None };
            Some(types.declarations(inside, 0))
        };
        (header.generics, header.ports) = (list("generic").unwrap_or_default(), list("port")?);
        Some(header)
    }
}

/// The tokens of all packages.
struct Types<'a>(Vec<Token<'a>>);

impl Types<'_> {
    /// Those of a list of ports, of generics or of a record's fields.
    fn declarations(&self, list: &[Token<'_>], depth: usize) -> Vec<Declaration> {
        let mut declarations = Vec::new();
        for item in list.split(|token| token.text == ";") {
            let mut parts = item.splitn(3, |token| token.text == ":");
            let (Some(names), Some([first, rest @ ..])) = (parts.next(), parts.next()) else {
                continue;
            };
            let subtype = match first.is("in out inout buffer") {
                true => rest.to_vec(),
                false => [&[*first], rest].concat(),
            };
            let default = text(parts.next().and_then(|value| value.get(1..)).unwrap_or_default());
            for name in names.iter().filter(|name| !name.is(", signal constant")) {
                let (subtype, leaves) = (text(&subtype), self.leaves(&subtype, depth));
                declarations.push(Declaration {
                    name: name.text.into(),
                    subtype,
                    default: default.clone(),
                    leaves,
                });
            }
        }
        declarations
    }

    fn leaves(&self, subtype: &[Token<'_>], depth: usize) -> Option<Vec<Leaf>> {
        let length = subtype.iter().position(|token| token.is("( range")).unwrap_or(subtype.len());
        let (mark, constraint) = subtype.split_at(length);
        let name = mark.last().filter(|_| depth < MOST_DEPTH)?;
        let is_signed = |range: &[Token<'_>]| {
            range.windows(2).any(|pair| pair[0].is("range to downto") && pair[1].text == "-")
        };
        let encoding = match self.definition(name) {
            Some([first, rest @ ..]) if first.is("record") => {
                let fields = &rest[..rest.iter().position(|token| token.is("end"))?];
                let mut leaves = Vec::new();
                for field in self.declarations(fields, depth + 1) {
                    let within =
                        |leaf: Leaf| Leaf { path: format!(".{}{}", field.name, leaf.path), ..leaf };
                    leaves.extend(field.leaves?.into_iter().map(within));
                }
                return Some(leaves);
            }
            Some(definition) => {
                match &definition[..definition.iter().position(|token| token.text == ";")?] {
                    [first, ..] if first.text == "(" => Encoding::Enumeration,
                    range @ [first, ..] if first.is("range") => {
                        Encoding::Integer { is_signed: is_signed(range) }
                    }
                    [first, .., element] if first.is("array") => match element {
                        _ if element.is("std_logic std_ulogic") => Encoding::LogicVector,
                        _ if element.is("bit") => Encoding::BitVector,
                        _ => return None,
                    },
                    base => return self.leaves(base, depth + 1),
                }
            }
            None if name.is("std_logic std_ulogic") => Encoding::Logic,
            None if name
                .is("std_logic_vector std_ulogic_vector unsigned signed u_unsigned u_signed") =>
            {
                Encoding::LogicVector
            }
            None if name.is("bit") => Encoding::Bit,
            None if name.is("bit_vector") => Encoding::BitVector,
            None if name.is("boolean") => Encoding::Enumeration,
            None if name.is("natural positive") => Encoding::Integer { is_signed: false },
            None if name.is("integer") => {
                Encoding::Integer { is_signed: constraint.is_empty() || is_signed(constraint) }
            }
            None => return None,
        };
        Some(vec![Leaf { path: String::new(), mark: text(mark), encoding }])
    }

    /// All that follows `type name is` or `subtype name is`.
    fn definition(&self, name: &Token<'_>) -> Option<&[Token<'_>]> {
        let declares = |run: &[Token<'_>]| {
            run[0].is("type subtype") && run[1].is(name.text) && run[2].is("is")
        };
        Some(&self.0[self.0.windows(3).position(declares)? + 3..])
    }
}

#[cfg(test)]
mod tests {
    use super::super::lexer::tokens;
    use super::*;

    #[test]
    fn a_port_is_followed_through_subtypes_and_records() {
        let types = Types(tokens(
            "subtype w is unsigned(3 downto 0); type e is (a, b); type m is array (0 to 1) of w;
             type r is record d : w; s, t : e; end record; subtype z is z;",
        ));
        let list = tokens("o : out r; n : in integer range -1 to 1 := 0; x : m; y : z");
        let ports = types.declarations(&list, 0);
        let leaves = |at: usize| {
            Some(Vec::from_iter(
                ports[at].leaves.as_ref()?.iter().map(|leaf| (&*leaf.path, leaf.encoding)),
            ))
        };
        let (vector, enumeration) = (Encoding::LogicVector, Encoding::Enumeration);
        assert_eq!(leaves(0), Some(vec![(".d", vector), (".s", enumeration), (".t", enumeration)]));
        assert_eq!(leaves(1), Some(vec![("", Encoding::Integer { is_signed: true })]));
        assert_eq!((&*ports[1].subtype, &*ports[1].default), ("integer range -1 to 1", "0"));
        assert_eq!((leaves(2), leaves(3)), (None, None));
    }
}
