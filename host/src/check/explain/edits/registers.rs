//! Edits that add a register, or take one away.

use std::ops::Range;

use super::{Draft, Editor, Splice};
use crate::check::explain::text::{Kind, Language, Statement};

impl Editor<'_> {
    pub(super) fn registers(&mut self) {
        if !matches!(self.statement.kind, Kind::Assignment | Kind::Condition | Kind::Connection) {
            return;
        }
        let Some(edge) = self.neighbours().find_map(|other| other.edge.clone()) else { return };
        let mut names: Vec<_> = self.plain_operands().iter().map(|operand| operand.start).collect();
        names.sort_by_key(|&at| &self.file.tokens[at].word);
        let same_name =
            |a: &usize, b: &usize| self.file.tokens[*a].word == self.file.tokens[*b].word;
        let (mut later, mut earlier) = (Vec::new(), Vec::new());
        for uses in names.chunk_by(same_name) {
            later.extend(self.delayed(uses, &edge));
            earlier.extend(self.undelayed(uses));
        }
        self.offer(2.5, later);
        self.offer(0.5, earlier);
        self.offer(1.0, self.other_assignment());
    }

    fn renamed(&self, uses: &[usize], name: &str) -> Vec<Splice> {
        uses.iter().map(|&at| self.splice(&(at..at + 1), name)).collect()
    }

    /// Reads a signal through a new register.
    fn delayed(&self, uses: &[usize], edge: &Range<usize>) -> Option<Draft> {
        let (file, name) = (self.file, self.file.source(&(uses[0]..uses[0] + 1)));
        let declaration = file.declaration(&self.statement.unit, &file.tokens[uses[0]].word)?;
        let is_free = |new: &String| !file.text.to_lowercase().contains(&new.to_lowercase());
        let new =
            ["q", "delayed"].map(|suffix| format!("{name}_{suffix}")).into_iter().find(is_free)?;
        let (edge, before) = (file.source(edge), (0..self.statement.whole.start).rev());
        let mut splices = self.renamed(uses, &new);
        let mut insert = |at: usize, lines: String| {
            splices.push(self.insert_before(file.tokens[at].span.start, &lines));
        };
        match file.language {
            Language::Verilog => {
                let range = declaration.value.clone().find(|&at| self.is(at, "["));
                let range = range.map(|open| file.source(&(open..declaration.value.end)));
                let range = range.map(|range| format!("{range} ")).unwrap_or_default();
                let opens_item = "always always_ff always_comb assign wire";
                let item = before.into_iter().find(|&at| self.is(at, opens_item))?;
                insert(item, format!("reg {range}{new};\nalways @({edge}) {new} <= {name};"));
            }
            Language::Vhdl => {
                let architecture = before.into_iter().find(|&at| self.is(at, "architecture"))?;
                let begin =
                    (architecture..self.statement.whole.start).find(|&at| self.is(at, "begin"))?;
                insert(begin, format!("  signal {new} : {};", file.source(&declaration.value)));
                insert(begin + 1, format!("{new} <= {name} when {edge};"));
            }
        }
        Some(Draft {
            splices,
            slip: format!("reads `{name}` a clock too early: a register is missing"),
        })
    }

    /// Reads what feeds a register, in place of the register.
    fn undelayed(&self, uses: &[usize]) -> Option<Draft> {
        let (file, name) = (self.file, self.file.source(&(uses[0]..uses[0] + 1)));
        let feeds = |other: &&Statement| {
            let is_clocked = other.kind == Kind::Assignment && other.edge.is_some();
            is_clocked && file.source(&other.target) == name && file.names(&other.value).count() > 0
        };
        let feed = self.neighbours().filter(feeds).last()?;
        let source = file.source(&feed.value);
        let text = if feed.value.len() == 1 { source.into() } else { format!("({source})") };
        let slip = format!("reads `{name}` a clock too late: that register is one too many");
        Some(Draft { splices: self.renamed(uses, &text), slip })
            .filter(|_| uses.len() == 1 || feed.value.len() == 1)
    }

    /// In a clocked block, `<=` makes a register and `=` makes none.
    fn other_assignment(&self) -> Option<Draft> {
        let assigns = self.statement.value.start - 1;
        let is_clocked = self.file.language == Language::Verilog && self.statement.edge.is_some();
        let (other, effect) = match self.file.tokens[assigns].word.as_str() {
            "=" => ("<=", "is assigned with `=`, so a register is missing: it needs `<=`"),
            "<=" => ("=", "is assigned with `<=`, so it is read a clock too late: it needs `=`"),
            _ => return None,
        };
        let splices = vec![self.splice(&(assigns..assigns + 1), other)];
        is_clocked.then(|| Draft { splices, slip: effect.into() })
    }
}
