//! What the name of a port or a module says about it.

use crate::check::circuit::Port;

/// Words that give a port's direction or its module, and not its meaning.
const NOISE: &[&str] = &[
    "i", "o", "in", "out", "input", "output", "io", "enc", "dec", "encoder", "decoder", "coder",
    "rx", "tx", "received", "recv", "reg", "bit", "bits",
];

/// A name cut into lower-case words and numbers: `rxData_o2` is `rx`, `data`, `o`, `2`.
#[derive(Clone, Debug)]
pub struct Name {
    words: Vec<String>,
    /// The words run together, to find `rstn` in `rst_n`.
    joined: String,
}

impl Port {
    /// What its name says.
    pub fn says(&self) -> Name {
        Name::of(self.meaning())
    }
}

impl Name {
    pub fn of(text: &str) -> Self {
        let (mut words, mut previous) = (Vec::<String>::new(), '_');
        for c in text.chars() {
            let starts_word = !previous.is_ascii_alphanumeric()
                || previous.is_ascii_digit() != c.is_ascii_digit()
                || previous.is_ascii_lowercase() && c.is_ascii_uppercase();
            match words.last_mut() {
                _ if !c.is_ascii_alphanumeric() => {}
                Some(word) if !starts_word => word.push(c.to_ascii_lowercase()),
                _ => words.push(c.to_ascii_lowercase().into()),
            }
            previous = c;
        }
        Self { joined: words.concat(), words }
    }

    /// Whether it has one of `patterns`: a whole word, or any part if the pattern starts with `*`.
    pub fn has(&self, patterns: &str) -> bool {
        patterns.split(' ').any(|pattern| match pattern.strip_prefix('*') {
            Some(part) => self.has_part(part),
            None => self.words.iter().any(|word| word == pattern),
        })
    }

    /// A part that spans words has to end with one: `use_received` has no `user`.
    fn has_part(&self, part: &str) -> bool {
        let mut end = 0;
        self.words.iter().any(|word| {
            end += word.len();
            word.contains(part) || self.joined[..end].ends_with(part)
        })
    }

    /// The name less its direction and its numbers, which is what the ports of a family share.
    pub fn stem(&self) -> String {
        let is_part = |word: &&String| !NOISE.contains(&word.as_str()) && rank(word).is_none();
        self.words.iter().filter(is_part).map(String::as_str).collect()
    }

    /// Its place in a family: its last number, or 0 for `lo` and 1 for `hi`.
    pub fn rank(&self) -> Option<i64> {
        self.words.iter().rev().find_map(|word| rank(word))
    }

    pub fn is_active_low(&self) -> bool {
        self.has("n ni no nrst nreset *rstn *resetn *rstb *resetb")
    }

    pub fn is_clock(&self) -> bool {
        self.has("*clk *clock ck") && !self.is_enable()
    }

    pub fn is_reset(&self) -> bool {
        self.has("*rst *reset") && !self.has("*first *burst")
    }

    /// A reset, or beside one a way to clear a part of the state.
    pub fn is_clear(&self) -> bool {
        self.has("clr sclr aclr *clear flush")
    }

    pub fn is_enable(&self) -> bool {
        self.has("en ena *enable") || self.is_clock_enable()
    }

    /// An input that promises to stop every register.
    pub fn is_clock_enable(&self) -> bool {
        self.has("*clken *clkena *clkenable *clocken *clockenable ce cen cke") || self.is_stall()
    }

    pub fn is_stall(&self) -> bool {
        self.has("stall hold freeze pause")
    }

    /// An input that says that a word is there, for one clock.
    pub fn is_valid(&self) -> bool {
        self.has("*valid vld val dv strobe stb push") && !self.has("*err invalid *correct")
    }

    /// An input that starts the work on one word.
    pub fn is_start(&self) -> bool {
        (self.has("*start go load ld send *trig begin wr we write") || self.is_request())
            && !self.is_valid()
    }

    pub fn is_request(&self) -> bool {
        self.has("req *request")
    }

    /// An output that says that the result may be read.
    pub fn is_done(&self) -> bool {
        self.has("*done *finish *complete ack") || self.is_valid()
    }

    pub fn is_ready(&self) -> bool {
        self.has("*ready rdy idle gnt") || self.is_busy()
    }

    pub fn is_busy(&self) -> bool {
        self.has("*busy full *waitreq *waitrequest")
    }

    /// Which of the signals that travel beside a word it is.
    pub fn side_signal(&self) -> Option<SideSignal> {
        let kinds = [
            ("*last eop eof eol", SideSignal::Last),
            ("*first sop sof sol", SideSignal::First),
            ("*keep *strb", SideSignal::Keep),
            ("*user", SideSignal::Tag("user")),
            ("*dest", SideSignal::Tag("dest")),
            ("id tid", SideSignal::Tag("id")),
            ("*tag meta *sideband", SideSignal::Tag("tag")),
            ("addr address", SideSignal::Tag("address")),
            ("chan channel", SideSignal::Tag("channel")),
        ];
        kinds.into_iter().find(|(words, _)| self.has(words)).map(|(_, kind)| kind)
    }

    /// An input that damages the word on purpose.
    pub fn is_injection(&self) -> bool {
        self.has("*inject inj *noise *upset *flip *invert *corrupt")
    }

    /// The same, or one that is named for the damage.
    pub fn is_damage(&self) -> bool {
        self.is_injection() || self.has("*err *mask *fault")
    }

    /// The level at which this input says that errors are left as they are.
    pub fn stops_correction(&self) -> Option<bool> {
        let when_active = self.has("*bypass *disable dis raw only *passthr skip off no");
        let when_inactive = self.is_enable() || self.has("*correct *fix *repair ecc");
        (when_active || when_inactive).then(|| when_active != (self.has("n") && !self.has("no")))
    }

    /// A flag for the errors that are not corrected, however many that takes.
    pub fn is_beyond_repair(&self) -> bool {
        !self.has("*doubl *doble dbl db two *2bit *err2 *error2 *multi")
    }

    /// An input that chooses what the module does.
    pub fn is_mode(&self) -> bool {
        self.has("*mode sel *select op *type odd even *bypass")
    }

    pub fn is_check_bits(&self) -> bool {
        // `ecc_en` and `check_off` only speak of them.
        let is_switch = self.is_enable() || self.has("on off *disable dis *bypass *mode");
        self.has("*parit *parid par p *check chk ecc cb *redund") && !is_switch
    }

    pub fn is_data(&self) -> bool {
        self.has("*dat d din dout *msg *message m q *info *payload *decoded")
    }

    pub fn is_codeword(&self) -> bool {
        self.has("*code *word cw c r *received *ham") && !self.has("*decode")
    }

    pub fn is_position(&self) -> bool {
        self.has("pos *posi loc *locat *index idx *addr")
    }

    pub fn is_syndrome(&self) -> bool {
        self.has("*synd *sindr syn s") && !self.has("*axis")
            || self.is_position()
            || self.has("*err")
                && !self.is_data()
                && !self.has("*count *cnt *correc *flag *stat *type *free")
    }

    /// If it is as wide as a word, it has a bit set for each bit in error.
    pub fn is_error_mask(&self) -> bool {
        self.has("*mask") || self.has("*err") && self.has("*vec bits *pattern")
    }

    /// An output that stays raised until it is cleared.
    pub fn is_sticky(&self) -> bool {
        self.has("*stick *latch seen ever *occur irq intr *interrupt *logged *history")
    }

    /// An output for people or for a debugger, or one that the user has set aside.
    pub fn is_aside(&self) -> bool {
        self.has("*seg *disp *digit hex anode an oe dbg *debug *count *cnt ignore unchecked")
    }

    /// A module that may be an encoder or a decoder, though its name does not say which.
    pub fn names_code(&self) -> bool {
        self.has("*ham *ecc *secded *edac *hsiao")
    }

    /// A module that only stands beside a core: a testbench, a display, a source of clocks.
    pub fn names_accessory(&self) -> bool {
        self.names_testbench()
            || self.has("*seg *display bcd clk clock baud pattern *stimul *random lfsr noise")
    }

    pub fn names_testbench(&self) -> bool {
        self.has("tb *testbench")
    }

    pub fn names_encoder(&self) -> bool {
        self.has("*enc *codif *gen coder tx") && !self.has("*dec *errorgen *errgen *synd")
    }

    /// With the very word, and not one like `check`.
    pub fn says_decoder(&self) -> bool {
        self.names_decoder() && self.has("*dec")
    }

    /// Whether a module of this name may be the other half of `other`: nothing in it speaks of another job.
    pub fn is_akin_to(&self, other: &Self) -> bool {
        let is_plain = |word: &String| {
            let name = Self::of(word);
            let is_general = name.has("top module my lab unit core v ver main")
                || word.len() < 3
                || NOISE.contains(&&**word);
            is_general || name.names_encoder() || name.names_decoder() || other.words.contains(word)
        };
        self.names_code() || self.has("*parit *synd *err") || self.words.iter().all(is_plain)
    }

    pub fn names_decoder(&self) -> bool {
        self.has("*dec *correc *fix *check *detec rx") && !self.has("*enc *gen *codec")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SideSignal {
    Last,
    First,
    /// Says which bytes count. All do.
    Keep,
    /// Any value, which the core only carries.
    Tag(&'static str),
}

fn rank(word: &str) -> Option<i64> {
    match word {
        "lo" | "low" | "lower" | "lsb" | "lsbs" => Some(0),
        "hi" | "high" | "upper" | "msb" | "msbs" => Some(1),
        _ => word.parse().ok(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_family_shares_a_stem_across_directions() {
        let names = ["o_parity2", "rxParity_2_i", "PARITY_IN2"].map(Name::of);
        assert!(names.iter().all(|name| name.stem() == "parity" && name.rank() == Some(2)));
    }

    #[test]
    fn controls_are_told_apart() {
        let [enable, first, reset] = ["clkena_i", "i_first", "aresetn"].map(Name::of);
        assert!(enable.is_enable() && !enable.is_clock() && !first.is_reset());
        assert!(Name::of("in_valid").is_valid() && Name::of("use_rx").side_signal().is_none());
        assert!(reset.is_reset() && reset.is_active_low());
    }
}
