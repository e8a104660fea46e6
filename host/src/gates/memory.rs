//! yosys's memories, as registers.

use hamming_hil_gateware::yosys::{Bit, Cell, Module};

use super::{Builder, Depth, LOW, Net, Register, Signal, UNKNOWN};

/// An input with a bit for each of the few words. While it is high the word takes [`POKED`].
pub const POKE: &str = "$poke";
/// An input as wide as the words of all memories side by side.
pub const POKED: &str = "$poked";
/// The outputs that show the few words. Each name ends in the word's address.
pub const STORED: &str = "$stored";

pub struct Memories<'a> {
    memories: Vec<Memory<'a>>,
    pokes: Option<(Vec<Net>, Vec<Net>)>,
}

struct Memory<'a> {
    cell: &'a Cell,
    /// Each address with its registers, or with constants if nothing writes there.
    words: Vec<(u64, Vec<Net>)>,
    is_sampled: bool,
}

impl<'a> Memories<'a> {
    pub fn declare(module: &'a Module, depth: Depth, builder: &mut Builder) -> Self {
        let cells = || module.cells.values().filter(|cell| cell.is_memory());
        let deepest = cells().filter(|it| it.is_written()).map(|it| it.number("SIZE")).max();
        let memories: Vec<_> = cells()
            .map(|cell| {
                let is_deepest = cell.is_written() && Some(cell.number("SIZE")) == deepest;
                Memory::declare(cell, depth == Depth::Few && is_deepest, builder)
            })
            .collect();
        let sampled = || memories.iter().filter(|it| it.is_sampled);
        let pokes = sampled().next().map(|first| {
            let width = sampled().map(|it| it.cell.number("WIDTH") as u32).sum();
            (builder.input(POKE, first.words.len() as u32), builder.input(POKED, width))
        });
        Self { memories, pokes }
    }

    /// The address of the read port that has `output`.
    pub fn read_address(cell: &Cell, output: Bit) -> &[Bit] {
        let at = cell.connections["RD_DATA"].iter().position(|&bit| bit == output).unwrap_or(0);
        port(cell, "RD_ADDR", "ABITS", at / cell.number("WIDTH") as usize)
    }

    pub fn read(
        &self,
        builder: &mut Builder,
        cell: &Cell,
        output: Bit,
        net: &dyn Fn(Bit) -> Net,
    ) -> Net {
        let Some(memory) = self.memories.iter().find(|it| std::ptr::eq(it.cell, cell)) else {
            return UNKNOWN;
        };
        let at = cell.connections["RD_DATA"].iter().position(|&bit| bit == output).unwrap_or(0);
        let address: Vec<_> = Self::read_address(cell, output).iter().map(|&it| net(it)).collect();
        let elsewhere = if memory.is_sampled { LOW } else { UNKNOWN };
        memory.words.iter().fold(elsewhere, |other, (own, word)| {
            let is_chosen = builder.equals(&address, *own);
            builder.mux(is_chosen, other, word[at % word.len()])
        })
    }

    /// Feeds the registers. It gives the outputs that show the few words.
    pub fn write(&self, builder: &mut Builder, net: &dyn Fn(Bit) -> Net) -> Vec<Signal> {
        let mut stored: Vec<Signal> = Vec::new();
        for memory in self.memories.iter().filter(|it| it.cell.is_written()) {
            for (slot, (address, word)) in memory.words.iter().enumerate() {
                let mut next = memory.written(builder, *address, word, net);
                if let Some((poke, poked)) = self.pokes.as_ref().filter(|_| memory.is_sampled) {
                    if stored.len() == slot {
                        stored.push(Signal::new(format!("{STORED}{address}"), []));
                    }
                    for (next, &value) in next.iter_mut().zip(&poked[stored[slot].nets.len()..]) {
                        *next = builder.mux(poke[slot], *next, value);
                    }
                    stored[slot].nets.extend(word);
                }
                word.iter().zip(next).for_each(|(&register, next)| builder.feed(register, next));
            }
        }
        stored
    }
}

impl<'a> Memory<'a> {
    fn declare(cell: &'a Cell, is_sampled: bool, builder: &mut Builder) -> Self {
        let (size, width) = (cell.number("SIZE"), cell.number("WIDTH") as usize);
        let mut indices: Vec<_> = match is_sampled {
            true => [0, 1, size / 2, size - 1].into_iter().filter(|&it| it < size).collect(),
            false => (0..size).collect(),
        };
        indices.sort_unstable();
        indices.dedup();
        let contents = cell.parameters.get("INIT").map_or(&[][..], |digits| digits.as_bytes());
        let mut bit = |at: usize| {
            let digit = contents.len().checked_sub(at + 1).map(|index| contents[index]);
            let initial = digit.filter(|it| b"01".contains(it)).map(|it| it == b'1');
            match cell.is_written() {
                true => builder.register_like(&Register {
                    output: LOW,
                    next: LOW,
                    initial,
                    origin: None,
                }),
                false => initial.map_or(UNKNOWN, super::constant),
            }
        };
        let mut word = |index: u64| (0..width).map(|at| bit(index as usize * width + at)).collect();
        let words = indices.iter().map(|&it| (cell.number("OFFSET") + it, word(it))).collect();
        Self { cell, words, is_sampled }
    }

    /// The next value of one word. A later port wins.
    fn written(
        &self,
        builder: &mut Builder,
        own: u64,
        word: &[Net],
        net: &dyn Fn(Bit) -> Net,
    ) -> Vec<Net> {
        let mut next = word.to_vec();
        for index in 0..self.cell.number("WR_PORTS") as usize {
            let nets = |name, width| port(self.cell, name, width, index).iter().map(|&it| net(it));
            let is_chosen = builder.equals(&nets("WR_ADDR", "ABITS").collect::<Vec<_>>(), own);
            let bits = nets("WR_EN", "WIDTH").zip(nets("WR_DATA", "WIDTH"));
            for (next, (enable, value)) in next.iter_mut().zip(bits) {
                let is_written = builder.and(is_chosen, enable);
                *next = builder.mux(is_written, *next, value);
            }
        }
        next
    }
}

/// One port's share of a connection that all ports of its kind have side by side.
fn port<'a>(cell: &'a Cell, connection: &str, width: &str, index: usize) -> &'a [Bit] {
    let width = cell.number(width) as usize;
    &cell.connections[connection][index * width..][..width]
}
