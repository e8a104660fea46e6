//! Small (8,4) decoders, built from gates. Each has the faults that a test asks for.

use crate::check::binding::{Half, Meaning, Output, Wiring, decoder_outputs};
use crate::check::circuit::{Circuit, Direction, Port};
use crate::check::gates::{Builder, HIGH, LOW, Net, Signal};
use crate::check::verify::BoundCore;

/// The data bits in each check bit.
const EQUATIONS: [[usize; 3]; 4] = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    None,
    /// The single-error flag has one register too many.
    LateFlag,
    /// So has data bit 0.
    LateDataBit,
    /// The enable or the stall does not hold the data.
    DataRunsOn,
    /// A reset leaves `valid` as it is.
    ValidSurvivesReset,
    /// Word 256 after a reset is wrong.
    CounterWraps,
    /// A word with two errors gets no result.
    DropsDoubles,
    /// Nor does any word after it.
    LocksAfterDouble,
    /// The word is read from the input, and not from its register.
    Unlatched,
    EarlyDone,
    NeverBusy,
    /// The acknowledge lasts two clocks, whatever the request does.
    ShortAcknowledge,
}

/// A module under construction.
#[derive(Default)]
struct Module {
    gates: Builder,
    outputs: Vec<Signal>,
}

impl Module {
    fn input(&mut self, name: &str) -> Net {
        self.gates.input(name, 1)[0]
    }

    fn output(&mut self, name: &str, nets: &[Net]) {
        self.outputs.push(Signal::new(name, nets));
    }

    fn registered(&mut self, nets: &[Net], load: Net) -> Vec<Net> {
        nets.iter().map(|&net| self.gates.sampled(net, load)).collect()
    }

    fn checks(&mut self, data: &[Net]) -> [Net; 4] {
        EQUATIONS.map(|terms| terms.iter().fold(LOW, |sum, &bit| self.gates.xor(sum, data[bit])))
    }

    /// The four data bits, the single-error flag and the double-error flag.
    fn decode(&mut self, code: &[Net]) -> Vec<Net> {
        let (checks, gates) = (self.checks(code), &mut self.gates);
        let syndrome: Vec<_> = (0..4).map(|bit| gates.xor(checks[bit], code[4 + bit])).collect();
        let mut result = Vec::new();
        for (bit, column) in [0b0111, 0b1011, 0b1101, 0b1110].into_iter().enumerate() {
            let is_wrong = gates.equals(&syndrome, column);
            result.push(gates.xor(code[bit], is_wrong));
        }
        let is_odd = syndrome.iter().fold(LOW, |sum, &net| gates.xor(sum, net));
        let is_damaged = gates.any(syndrome);
        result.extend([is_odd, gates.and_not(is_damaged, is_odd)]);
        result
    }

    fn circuit(self, name: &str) -> Circuit {
        let machine = self.gates.finish(self.outputs);
        let ports = |signals: &[Signal], direction| {
            signals
                .iter()
                .map(|signal| Port::new(&signal.name, direction, signal.width()))
                .collect()
        };
        Circuit {
            name: name.into(),
            modules: vec![name.into()],
            place: None,
            inputs: ports(&machine.inputs, Direction::Input),
            outputs: ports(&machine.outputs, Direction::Output),
            machine: machine.into(),
            members: Vec::new(),
            settled: Vec::new(),
            then: Vec::new(),
        }
    }

    fn decoder(mut self, result: &[Net]) -> Half {
        self.output("data", &result[..4]);
        self.output("single_error", &result[4..5]);
        self.output("double_error", &result[5..]);
        let circuit = self.circuit("dec");
        let wiring = Wiring::of(&circuit);
        wiring.half(wiring.payload[0].clone().into(), decoder_outputs(&wiring, 4, 8).unwrap())
    }
}

/// `decoder`, recognised beside a sound encoder.
pub fn core(decoder: &Half) -> BoundCore {
    let mut module = Module::default();
    let data = module.gates.input("data", 4);
    let codeword = [&data[..], &module.checks(&data)].concat();
    module.output("code", &codeword);
    let circuit = module.circuit("enc");
    let sent = Output::new(circuit.outputs[0].clone().into(), Meaning::Codeword);
    let encoder = Wiring::of(&circuit).half(circuit.inputs[0].clone().into(), vec![sent]);
    crate::check::recognise::recognised(Some(&encoder), Some(decoder), None).unwrap()
}

/// Two stages with a clock enable.
pub fn pipeline(fault: Fault) -> Half {
    let mut module = Module::default();
    let (enable, code) = (module.input("ce"), module.gates.input("code", 8));
    let word = module.registered(&code, if fault == Fault::DataRunsOn { HIGH } else { enable });
    let mut result = module.decode(&word);
    match fault {
        Fault::LateDataBit => result[0] = module.gates.sampled(result[0], enable),
        Fault::LateFlag => result[4] = module.gates.sampled(result[4], enable),
        _ => {}
    }
    let result = module.registered(&result, enable);
    module.decoder(&result)
}

/// One stage with `valid` and `ready`.
pub fn stream(fault: Fault) -> Half {
    let mut module = Module::default();
    let [reset, offer, take] = ["rst", "in_valid", "out_ready"].map(|name| module.input(name));
    let code = module.gates.input("code", 8);
    let (mut result, gates) = (module.decode(&code), &mut module.gates);
    let (valid, is_locked, count) =
        (gates.register(false), gates.register(false), gates.counter(255));
    let is_stalled = gates.and_not(valid, take);
    let ready = gates.not(is_stalled);
    let takes = gates.and(offer, ready);
    let takes_double = gates.and(takes, result[5]);
    gates.hold(is_locked, takes_double, reset);
    gates.count(&count, takes, reset);
    let is_dropped = match fault {
        Fault::DropsDoubles => result[5],
        Fault::LocksAfterDouble => gates.or(result[5], is_locked),
        _ => LOW,
    };
    let is_last = if fault == Fault::CounterWraps { gates.equals(&count, 255) } else { LOW };
    result[0] = gates.xor(result[0], is_last);
    let enters = gates.and_not(takes, is_dropped);
    let stays = if fault == Fault::ValidSurvivesReset {
        is_stalled
    } else {
        gates.and_not(is_stalled, reset)
    };
    let enters = gates.and_not(enters, reset);
    let next = gates.or(enters, stays);
    gates.feed(valid, next);
    let result = module.registered(&result, if fault == Fault::DataRunsOn { offer } else { takes });
    module.output("out_valid", &[valid]);
    module.output("in_ready", &[ready]);
    module.decoder(&result)
}

/// `valid` and `ready` go straight through, with no register at all.
pub fn through(fault: Fault) -> Half {
    let mut module = Module::default();
    let [offer, take] = ["in_valid", "out_ready"].map(|name| module.input(name));
    let code = module.gates.input("code", 8);
    let result = module.decode(&code);
    module.output("out_valid", &[offer]);
    module.output("in_ready", &[if fault == Fault::NeverBusy { HIGH } else { take }]);
    module.decoder(&result)
}

/// `start`, `busy`, and a pulse on `done` four clocks later.
pub fn command(fault: Fault) -> Half {
    let mut module = Module::default();
    let [reset, start] = ["rst", "start"].map(|name| module.input(name));
    let code = module.gates.input("code", 8);
    let (gates, mut steps) = (&mut module.gates, Vec::new());
    let first = gates.register(false);
    steps.push(first);
    for step in 0..3 {
        steps.push(gates.delayed(steps[step], reset));
    }
    let busy = gates.any(steps[..3].iter().copied());
    let takes = gates.and_not(start, busy);
    let next = gates.and_not(takes, reset);
    gates.feed(first, next);
    let word = if fault == Fault::Unlatched { code } else { module.registered(&code, takes) };
    let result = module.decode(&word);
    let result = module.registered(&result, steps[2]);
    let is_dropped = if fault == Fault::DropsDoubles { result[5] } else { LOW };
    let done =
        module.gates.and_not(steps[if fault == Fault::EarlyDone { 2 } else { 3 }], is_dropped);
    module.output("busy", &[if fault == Fault::NeverBusy { LOW } else { busy }]);
    module.output("done", &[done]);
    module.decoder(&result)
}

/// `ack` rises after `req`, and falls after it.
pub fn four_phase(fault: Fault) -> Half {
    let mut module = Module::default();
    let [reset, request] = ["rst", "req"].map(|name| module.input(name));
    let code = module.gates.input("code", 8);
    let (result, gates) = (module.decode(&code), &mut module.gates);
    let seen = gates.delayed(request, reset);
    let takes = gates.and_not(request, seen);
    let first = gates.delayed(takes, reset);
    let second = gates.delayed(first, reset);
    let ack = if fault == Fault::ShortAcknowledge { gates.or(first, second) } else { seen };
    let result = module.registered(&result, takes);
    module.output("ack", &[ack]);
    module.decoder(&result)
}

/// The word comes one bit at a time, bit 0 first. `done` follows the last.
pub fn bit_serial() -> Half {
    let mut module = Module::default();
    let [reset, is_bit, line] = ["rst", "in_valid", "line"].map(|name| module.input(name));
    let (gates, mut word) = (&mut module.gates, vec![line]);
    for _ in 0..8 {
        word.insert(0, gates.sampled(word[0], is_bit));
    }
    let count = gates.counter(7);
    gates.count(&count, is_bit, reset);
    let is_last = gates.all([is_bit].into_iter().chain(count));
    let done = gates.delayed(is_last, reset);
    let result = module.decode(&word[..8]);
    module.output("done", &[done]);
    module.decoder(&result)
}
