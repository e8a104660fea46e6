//! What the names of a memory's ports say. To add a name, change this file.

use crate::check::binding::Name;
use crate::check::circuit::{Circuit, Port};
use crate::check::contract::memory::{Errors, Level, Memory, Read, Write};

/// The contract as far as names alone give it: the data, the resets and the levels at rest.
pub fn draft(circuit: &Circuit, data: &Port, result: &Port, is_reset_inverted: bool) -> Memory {
    let named = |test: &dyn Fn(&Port) -> bool| -> Vec<String> {
        let pins = own(&circuit.inputs).filter(|port| port.width == 1 && test(port));
        pins.map(Port::to_string).collect()
    };
    let is_for_all = |port: &Port| !port.says().has("*err *cnt *count *stat *log *flag");
    let mut resets =
        named(&|port| (port.says().is_reset() || port.resets_at_once) && is_for_all(port));
    if resets.is_empty() {
        resets = named(&|port| port.says().is_clear() && is_for_all(port));
    }
    let is_high = |port: &&Port| {
        let name = port.says();
        let is_on = name.has("*ecc *correct") && name.is_enable() && !is_scrub(&name);
        (name.is_active_low() != is_on) != (is_reset_inverted && resets.contains(&port.to_string()))
    };
    Memory {
        depth: 2,
        rest_high: own(&circuit.inputs)
            .filter(|port| *port != data)
            .filter(is_high)
            .map(Port::to_string)
            .collect(),
        resets,
        write: Write { data: data.to_string(), ..Write::default() },
        read: Read { data: result.to_string(), ..Read::default() },
        ..Memory::default()
    }
}

/// The user's own ports, and not those of the arrays.
pub fn own(ports: &[Port]) -> impl Iterator<Item = &Port> {
    ports.iter().filter(|port| !port.name.starts_with('$'))
}

/// An input that is no part of a request.
pub fn is_setting(name: &Name) -> bool {
    name.is_injection()
        || is_scrub(name)
        || name.has("*ecc *correct *err") && !name.has("we re wr rd write read")
}

pub fn is_scrub(name: &Name) -> bool {
    name.has("*scrub *patrol *refresh *sweep *repair")
}

/// Whether it may be byte enables. `Some(false)` if it is often something else.
pub fn promises_lanes(name: &Name) -> Option<bool> {
    match () {
        () if name.has("*addr *adr") || name.is_injection() => None,
        () if name.has("be ben bwe wbe *byte *strb *strobe *lane") => Some(true),
        () => name.has("we wen wea web *mask sel en").then_some(false),
    }
}

pub fn is_address(name: &Name) -> bool {
    name.has("*addr *adr a")
}

pub fn is_for_writes(name: &Name) -> bool {
    name.has("w wr write wready awready")
}

pub fn is_for_reads(name: &Name) -> bool {
    name.has("r rd read rready arready")
}

/// An output that says when a request is taken, with the level at which it is.
pub fn ready(port: &Port) -> Option<Level> {
    let name = port.says();
    let refuses = name.is_busy() || name.has("*full stall wait");
    let is_ready = refuses || name.is_ready() || name.has("*init") && name.is_done();
    (is_ready && is_marker(port)).then(|| level(port, !refuses))
}

/// Whether a request has to wait for this output, and may not be raised before it.
pub fn is_awaited(name: &Name) -> bool {
    name.has("*busy *full idle *init")
}

/// An output that says that a FIFO has no word, with the level at which it has one.
pub fn not_empty(port: &Port) -> Option<Level> {
    (port.says().has("*empty") && is_marker(port)).then(|| level(port, false))
}

/// An output that may mark the result of a read.
pub fn valid(port: &Port) -> Option<Level> {
    let name = port.says();
    let is_valid = (name.is_done() || name.has("*ready rdy *avail")) && !is_for_writes(&name);
    (is_valid && is_marker(port) && !name.has("*init")).then(|| level(port, true))
}

/// An output that tells a master when to go on, so that one request at a time is no surprise.
pub fn ends_request(name: &Name) -> bool {
    !name.is_valid()
}

fn is_marker(port: &Port) -> bool {
    let name = port.says();
    let is_early = name.has("*almost *alm *near *prog *half *thresh afull aempty pfull pempty");
    port.width == 1 && !is_early && !is_scrub(&name) && !name.has("*err *log *correct")
}

/// `is_high` is for a name with no negation in it.
pub fn level(port: &Port, is_high: bool) -> Level {
    let is_negated =
        port.says().is_active_low() || port.says().has("not nfull nempty *notfull *notempty");
    Level { port: port.to_string(), is_high: is_high != is_negated }
}

pub fn is_count(name: &Name) -> bool {
    name.has("*count *cnt num nb nr total level usedw used fill occupancy")
}

/// The errors that a counter or a log is named after, if it names a kind.
pub fn errors(name: &Name) -> Option<Errors> {
    if name.has("*uncor *doubl *multi *fatal ue due ded db dbe dbit *dberr derr") {
        return Some(Errors::Double);
    }
    name.has("*corr *single *fix ce sec sb sbe sbit *sberr serr").then_some(Errors::Single)
}
