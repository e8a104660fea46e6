//! Whether a RAM has a scrubber, and what makes it work. One is known by its going from row to
//! row, and not by its repairs, since a faulty one may make none.

use super::names;
use super::probe::{Prober, toggle_rest};
use crate::check::circuit::Port;
use crate::check::contract::memory::{Memory, Scrubber};
use crate::check::protocol::memory::{Drive, Driver, Patrol, writes_back};

/// The clocks to wait for it to move.
const PATIENCE: usize = 4096;

pub fn learn(prober: &Prober<'_>, start: &Driver<'_>, contract: &mut Memory) -> Option<()> {
    let spare = prober.spare_inputs(&prober.pins(contract)?, &prober.read_addresses());
    let repairs = writes_back(&prober.circuit.machine, prober.arrays);
    let mut choices = Vec::from_iter(repairs.then(Scrubber::default));
    let is_named = |port: &Port| names::is_scrub(&port.says());
    for port in spare.iter().filter(|port| {
        port.width == 1 && (repairs || is_named(port)) && !port.says().is_injection()
    }) {
        let is_pulsed = !port.says().is_enable() && !port.says().is_mode();
        choices.extend(
            [is_pulsed, !is_pulsed]
                .map(|is_pulsed| Scrubber { input: Some(port.to_string()), is_pulsed }),
        );
    }
    let moves = |scrubber: &&Scrubber| {
        let pins = prober.pins(&Memory { scrubber: Some((*scrubber).clone()), ..contract.clone() });
        pins.is_some_and(|pins| patrols(prober, start.with_pins(&pins)))
    };
    contract.scrubber = choices.iter().find(moves).cloned();
    // Its name promises a scrubber, and no other input can be what holds that up.
    if let (None, [only]) = (&contract.scrubber, &spare[..]) {
        contract.scrubber =
            choices.into_iter().find(|choice| choice.input.is_some() && is_named(only));
    }
    // Any other such enable turns on the repair of what is read.
    let input = contract.scrubber.as_ref().and_then(|scrubber| scrubber.input.clone());
    for port in
        names::own(&prober.circuit.inputs).filter(|port| is_named(port) && port.says().is_enable())
    {
        if Some(port.to_string()) != input {
            toggle_rest(contract, &port.to_string());
        }
    }
    heed_busy(prober, start, contract)
}

/// Whether a read address moves, or a timer is running that may move it.
fn patrols(prober: &Prober<'_>, mut run: Driver<'_>) -> bool {
    let (machine, mut patrol) = (&prober.circuit.machine, Patrol::default());
    run.settle(Drive::default());
    let mut before = Vec::new();
    for clock in 0..PATIENCE {
        run.restart();
        run.tick(Drive { scrub: patrol.wants_input(&run), ..Drive::default() });
        patrol.watch(&run);
        if patrol.moves > 1 || patrol.is_stuck {
            return patrol.moves > 1;
        } else if clock == PATIENCE / 2 {
            before = run.bench.recorder.simulator.state();
        }
    }
    let states = before.into_iter().zip(run.bench.recorder.simulator.state());
    let running = machine.registers.iter().zip(states).filter(|(_, (old, new))| old != new);
    let reached = machine.reach(running.map(|(register, _)| register.output));
    prober.read_addresses().into_iter().any(|net| reached[net])
}

/// An output such as `scrub_busy` may only inform. It bars requests if one is lost while it is
/// high, with no error anywhere.
fn heed_busy(prober: &Prober<'_>, start: &Driver<'_>, contract: &mut Memory) -> Option<()> {
    let pins = prober.pins(contract).filter(|_| contract.scrubber.is_some())?;
    let is_busy = |port: &Port| {
        port.width == 1
            && names::is_scrub(&port.says())
            && port.says().has("*busy *active *ing *progress")
    };
    let (output, port) =
        prober.circuit.outputs.iter().enumerate().find(|(_, port)| is_busy(port))?;
    let (level, [old, new]) = (names::level(port, false), prober.words(0));
    let (mut run, mut patrol) = (start.with_pins(&pins), Patrol::default());
    run.put(1, old)?;
    for _ in 0..64 {
        let scrub = patrol.wants_input(&run);
        if run.peek(&Drive { scrub, ..Drive::default() })[output].is_high() != level.is_high {
            let gives = |first: Drive, data| {
                let mut trial = run.clone();
                let taken = trial.request_alone(Drive { scrub, ..first });
                let taken = if first.write { trial.take(1) } else { taken };
                taken.and_then(|taken| trial.result(taken, contract.read.latency)) == Some(data)
            };
            if !gives(Drive::write(1, new), new) || !gives(Drive::read(1), old) {
                for request in [&mut contract.write.request, &mut contract.read.request] {
                    request.ready.push(level.clone());
                    request.waits = true;
                }
                break;
            }
        }
        run.tick(Drive { scrub, ..Drive::default() });
        patrol.watch(&run);
    }
    Some(())
}
