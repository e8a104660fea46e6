//! Every kind of finding. To add a cause, add a row here; docs/findings.md is made from the table.

use crate::check::plan::Property;
use crate::sweep::Severity;

/// Whether `--allow` can accept a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Waiver {
    Never,
    Always,
    /// Only where the data still comes out right.
    IfDataIsRight,
}

pub struct Row {
    pub name: &'static str,
    pub severity: Severity,
    pub waiver: Waiver,
    /// What a fault of this kind refutes, or a note of this kind leaves open.
    pub property: Property,
    #[cfg(test)]
    pub help: &'static str,
}

macro_rules! table {
    ($($id:ident $name:literal $severity:ident $waiver:ident $property:ident $help:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        pub enum Id { $(#[serde(rename = $name)] $id),* }

        impl Id {
            pub const ALL: &[Self] = &[$(Self::$id),*];

            pub fn row(self) -> Row {
                match self {
                    $(Self::$id => Row {
                        name: $name,
                        severity: Severity::$severity,
                        waiver: Waiver::$waiver,
                        property: Property::$property,
                        #[cfg(test)]
                        help: $help,
                    }),*
                }
            }
        }
    };
}

table! {
    // The source, and the structure of its gates.
    ConflictingDrivers "conflicting-drivers" Fault Never Structure "Two statements drive one signal"
    Undriven "undriven" Fault Never Structure "Nothing drives a signal that an output needs"
    Latch "latch" Fault Never Structure "A `case` or an `if` does not always assign a signal"
    CombinationalLoop "combinational-loop" Fault Never Structure "A signal depends on itself, with no register between"
    UnknownValue "unknown-value" Fault Never Structure "A checked output is `x` or `z`"
    BoardDiffers "board-differs" Fault Never Structure "The board does not do what the simulated gates do"
    SensitivityList "sensitivity-list" Note Always Structure "A sensitivity list lacks a signal, so a simulator and the chip differ"
    ReadBeforeAssignment "read-before-assignment" Note Always Structure "A variable is read before it is assigned"
    InitialiserReadsSignal "initialiser-reads-signal" Note Always Structure "An initial value reads a signal, which a simulator does only once"
    SimulationDiffers "simulation-differs" Note Always Structure "GHDL's simulator and the chip differ"
    Unconfirmed "unconfirmed" Note Always Structure "GHDL's simulator could not repeat the test of a VHDL core"
    NoTestbench "no-testbench" Note Always Structure "`--testbench` cannot drive this core, or cannot show its fault"
    SimulationModel "simulation-model" Note Always Structure "Synthesis skips all of a module, so its simulation model was used"
    ReadsOutside "reads-outside" Note Always Structure "The core reads a file outside the directories that were given"
    MissingReset "missing-reset" Note Always Structure "A register needs a reset, and has none"

    // The code.
    NotLinear "not-linear" Fault Never Encoding "The encoder breaks its own equations for some words"
    LowDistance "low-distance" Fault Always Distance "The code cannot correct or detect the errors that the core promises"
    OtherCode "other-code" Fault Always Encoding "The code is not the one that `--code` or the contract demands"

    // One word at a time.
    RareWord "rare-word" Fault Never SingleErrors "The decoder is wrong for a few data words only"
    EquationsDiffer "equations-differ" Fault Never CleanWords "The encoder and the decoder have different parity equations"
    BitOrder "bit-order" Fault Never CleanWords "The encoder and the decoder number their bits from different ends"
    NotCorrected "not-corrected" Fault Never SingleErrors "The data or the corrected word is wrong"
    WrongSyndrome "wrong-syndrome" Fault Always SingleErrors "A syndrome or a position does not tell which bit is wrong"
    WrongFlag "wrong-flag" Fault Always SingleErrors "A flag does not do what its name says"
    PositionReversed "position-reversed" Note Always SingleErrors "A position has its bits in the wrong order"
    PartialFlag "partial-flag" Note Always SingleErrors "A flag reports only some of the errors that its name covers"
    NearFit "near-fit" Note Always Ports "An output whose name says little is almost a flag or a syndrome, but not quite"
    MissingPort "missing-port" Fault Never Ports "A module or a port of the contract is not there, or has another width"
    WeakPromise "weak-promise" Note Always MoreErrors "The code could correct more errors than the decoder does"
    MisleadingName "misleading-name" Note Always Ports "A port works at the other level than its name says"

    // The whole design.
    TopMiswired "top-miswired" Fault Always Wiring "The parts are right, but the module around them joins them wrongly"
    WrongDigit "wrong-digit" Fault Always Wiring "A seven-segment digit shows another value, or a shape that is no digit"
    OtherMode "other-mode" Fault Always Modes "The core is wrong at another level of a mode input"

    // Clock by clock.
    ValidNever "valid-never" Fault Always Sequences "The output that marks a result never does"
    ValidEarly "valid-early" Fault IfDataIsRight Sequences "The output that marks a result comes before the result"
    ValidLate "valid-late" Fault IfDataIsRight Sequences "The output that marks a result comes after the result"
    ReadyNever "ready-never" Fault Always Sequences "The core never says that it can take a word"
    BusyNever "busy-never" Fault Always Sequences "The core never says that it is busy"
    OutOfStep "out-of-step" Fault IfDataIsRight Sequences "A bit, a flag or the syndrome belongs to another word"
    MixesWords "mixes-words" Fault IfDataIsRight Sequences "A result depends on two words that follow each other"
    StaleState "stale-state" Fault IfDataIsRight Sequences "Something of an earlier word stays behind"
    StickyFlag "sticky-flag" Fault Always Sequences "A flag stays raised for later words"
    FirstWordOnly "first-word-only" Fault Always Sequences "Only the first word after a reset is corrected. Allow it for a packet header"
    SurvivesReset "survives-reset" Fault Always Sequences "A reset does not clear everything"
    LostInStall "lost-in-stall" Fault IfDataIsRight Sequences "A stall loses or overwrites a word"
    UnstableInStall "unstable-in-stall" Fault IfDataIsRight Sequences "A result changes while it waits"
    TakesInvalidWord "takes-invalid-word" Fault IfDataIsRight Sequences "The core takes a word that is not marked as valid"
    WordLost "word-lost" Fault IfDataIsRight Sequences "A word goes in, and no result comes out"
    WordRepeated "word-repeated" Fault IfDataIsRight Sequences "More results come out than words went in"
    WrongInStream "wrong-in-stream" Fault IfDataIsRight Sequences "A word is right alone, and wrong among others"
    NoBackToBack "no-back-to-back" Note Always Sequences "The core needs a pause between words, and no output says so"
    InputHeld "input-held" Note Always Sequences "The core works only if its word, or its `start`, holds still until it is done"
    NotFourPhase "not-four-phase" Note Always Sequences "An acknowledge does not stay high for just as long as its request"
    DropsUncorrectable "drops-uncorrectable" Note Always Sequences "A word with two errors gets no result"
    SerialOrder "serial-order" Note Always Ports "A serial result has its bits neither lowest first nor highest first"

    // Memories.
    WriteLost "write-lost" Fault IfDataIsRight Sequences "A memory loses a write"
    WrongRead "wrong-read" Fault IfDataIsRight Sequences "A read gives another word than was written"
    ByteEnable "byte-enable" Fault IfDataIsRight Sequences "A write of some bytes leaves the word wrong"
    WrongAddress "wrong-address" Fault Never Sequences "An address has no word of its own, or a read fetches another"
    StaleRead "stale-read" Fault Always Sequences "A read just after a write gives the old word. Allow it if your design never does that"
    WrongRepair "wrong-repair" Fault Never Sequences "A scrubber or a write-back damages a word, or hides a double error"
    NotScrubbed "not-scrubbed" Fault Always Sequences "A scrubber never repairs some words"
    WrongStatus "wrong-status" Fault Always Sequences "An error counter, a logged address or a FIFO's level is wrong"
    Overflow "overflow" Fault Never Sequences "A FIFO takes more words than it can hold"
    Unguarded "unguarded" Fault Always Sequences "A write to a full FIFO, or a read of an empty one, does harm. Allow it if your design never does that"
    ShortFifo "short-fifo" Note Always Sequences "A FIFO uses only a part of its array"

    // The pin file, and the bitstream of `build`.
    PinSyntax "pin-syntax" Fault Always Wiring "A line of the pin file is not written as the tools need it"
    PinMissing "pin-missing" Fault Always Wiring "A port of the top has no pin"
    PinName "pin-name" Fault Always Wiring "A name in the pin file is misspelt"
    PinTwice "pin-twice" Fault Always Wiring "Two ports have one pin, or one port has two"
    PinUnusable "pin-unusable" Fault Always Wiring "A pin does not exist, or is not on the board's headers"
    PinConfiguration "pin-configuration" Fault Always Wiring "A pin is one of those that configure the chip"
    PinDirection "pin-direction" Fault Always Wiring "An output is on the clock or a button, or an input is on an LED"
    PinVoltage "pin-voltage" Fault Always Wiring "A pin of the 1.8 V bank is given another voltage"
    PinLowVoltage "pin-low-voltage" Note Always Wiring "A header pin has 1.8 V, and must not meet 3.3 V"
    PinIoType "pin-io-type" Note Always Wiring "A 3.3 V pin has no `IO_TYPE`, or another one"
    PinLeftover "pin-leftover" Note Always Wiring "The pin file names a port that the top does not have"
    PinUnchecked "pin-unchecked" Note Always Wiring "A pin file, or one of its lines, was not checked"
    PowerUpValue "power-up-value" Note Always Structure "The chip starts a register at its reset value, and not at its initial value"
    TooSlow "too-slow" Fault Always Structure "The routed design is too slow for the board's 27 MHz clock"
    BitstreamUnchecked "bitstream-unchecked" Note Always Structure "The bitstream has cells or clocks that cannot be simulated"

    // What was left out.
    UncheckedOutput "unchecked-output" Note Always Ports "An output has no role, and was not checked"
    UncheckedInput "unchecked-input" Note Always Ports "An input was held at one level"
    SkippedModule "skipped-module" Note Always Wiring "A module among the files was not tested"
    UnreadFile "unread-file" Note Always Wiring "A source in a directory could not be read"
    OneHalf "one-half" Note Always Wiring "There is only an encoder, or only a decoder"
    DoublesUntried "doubles-untried" Note Always DoubleErrors "The code or a flag could report double errors, but none was tried"
    TimingUntried "timing-untried" Note Always Sequences "Some sequences of words were not tried"
    SeveralClocks "several-clocks" Note Always Sequences "Several clocks were driven as one"
    Unproved "unproved" Note Always SingleErrors "Only a sample of the data words was tried"
    Untested "untested" Note Always Wiring "No test reached an item of the test plan"
}

impl Id {
    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|id| id.name() == name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Set `WRITE_DOCS` to write the table, where it would be compared.
    #[test]
    fn the_manual_lists_every_finding() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/findings.md");
        let (page, rule) = (std::fs::read_to_string(path).unwrap(), "|---|---|---|---|\n");
        let line = |id: &Id| {
            let Row { name, severity, waiver, help, .. } = id.row();
            let kind = if severity == Severity::Fault { "fault" } else { "note" };
            let allowed = match waiver {
                Waiver::Never => "no",
                Waiver::Always => "yes",
                Waiver::IfDataIsRight => "if the data is right",
            };
            format!("| `{name}` | {kind} | {allowed} | {help} |\n")
        };
        let rows: String = Id::ALL.iter().map(line).collect();
        let wanted = format!("{}{rule}{rows}", page.split(rule).next().unwrap());
        match std::env::var_os("WRITE_DOCS") {
            Some(_) => std::fs::write(path, wanted).unwrap(),
            None => assert!(page == wanted, "run this test with WRITE_DOCS=1"),
        }
    }
}
