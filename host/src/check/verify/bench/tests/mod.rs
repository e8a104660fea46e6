//! The protocols, the scoreboard and the causes, on gates that are built here.

mod cores;

use cores::{Fault, core};

use super::sequences::verify;
use super::traffic::Cue;
use super::{Bench, Context, Expected, Transfer, Violation, verify_inputs};
use crate::Word;
use crate::check::Request;
use crate::check::binding::Half;
use crate::check::contract::{Done, Gate, Interface, Protocol};
use crate::check::findings::Findings;
use crate::check::gates::{Builder, Machine, Signal, UNKNOWN};
use crate::check::plan::Evidence;
use crate::check::protocol::{self, Claim};
use crate::check::recognise::protocol::with_word_held;
use crate::check::sources::Sources;
use crate::check::verify::{BoundCore, Harnessed};
use crate::sweep::Case;

fn sources() -> Sources {
    let file = tempfile::Builder::new().suffix(".v").tempfile().unwrap();
    std::fs::write(&file, "module dec(input a); endmodule").unwrap();
    Sources::read(&Request::new([file.path()])).unwrap()
}

fn cases(core: &BoundCore) -> Vec<Case> {
    core.decoder_cases(&[0_u32, 1, 14].map(Word::from))
}

/// All that the bench says about `tested`, which is a decoder for the code of `core`.
fn findings_on(tested: &Harnessed, core: &BoundCore) -> Findings {
    let mut findings = tested.half.findings.clone();
    findings
        .append(verify(tested, &cases(core), Context { sources: &sources(), seed: 1 }).findings);
    findings
}

fn findings(decoder: Half) -> Findings {
    let core = core(&decoder);
    findings_on(core.decoder.as_ref().unwrap(), &core)
}

fn protocol(decoder: Half) -> Protocol {
    core(&decoder).decoder.unwrap().protocol
}

/// The findings on `decoder`, when it is held to `protocol`.
fn held_to(decoder: Half, protocol: &Protocol) -> Findings {
    findings_on(&Harnessed::new(decoder, protocol).unwrap(), &core(&cores::pipeline(Fault::None)))
}

fn ids(findings: &Findings) -> Vec<&str> {
    findings.list.iter().map(|finding| finding.id).collect()
}

const SOUND: [fn(Fault) -> Half; 5] =
    [cores::pipeline, cores::stream, cores::through, cores::command, cores::four_phase];

#[test]
fn a_sound_core_has_no_finding_and_a_bound() {
    for build in SOUND {
        let findings = findings(build(Fault::None));
        assert_eq!(findings.list, []);
        assert!(
            matches!(&findings.shown[0].evidence, Evidence::Bounded(bound) if bound.contains("clocks"))
        );
    }
}

#[test]
fn each_interface_is_recognised() {
    let [pipeline, stream, through, command, four_phase] =
        SOUND.map(|build| protocol(build(Fault::None)).interface);
    assert!(
        matches!(pipeline, Interface::FixedLatency(rules) if rules.latency == 2 && rules.enable == Gate::Stalls)
    );
    assert!(matches!([stream, through], [Interface::Stream(_), Interface::Stream(_)]));
    assert!(
        matches!(command, Interface::Command(rules) if rules.done == Done::Pulse && !rules.word_held)
    );
    assert!(matches!(four_phase, Interface::Command(rules) if rules.done == Done::Acknowledge));
}

#[test]
fn each_fault_gets_its_cause() {
    for (decoder, id, cause) in [
        (cores::pipeline(Fault::LateFlag), "out-of-step", "`single_error` comes one clock late"),
        (cores::pipeline(Fault::LateDataBit), "out-of-step", "`data[0]` comes one clock late"),
        (cores::pipeline(Fault::DataRunsOn), "takes-invalid-word", "even while `ce` says"),
        (cores::stream(Fault::DataRunsOn), "lost-in-stall", "is overwritten while `out_ready`"),
        (cores::stream(Fault::ValidSurvivesReset), "survives-reset", "a word from before it"),
        (cores::stream(Fault::CounterWraps), "wrong-in-stream", "`data[0]` is wrong for word 256"),
        (cores::stream(Fault::LocksAfterDouble), "word-lost", "2 flipped bits stops the stream"),
        (
            cores::through(Fault::NeverBusy),
            "lost-in-stall",
            "while `out_ready` holds the stream up",
        ),
        (cores::command(Fault::EarlyDone), "valid-early", "`done` rises one clock before its data"),
        (cores::command(Fault::NeverBusy), "busy-never", "`busy` does not show"),
    ] {
        let findings = findings(decoder);
        let first = findings.faults().next().unwrap_or_else(|| panic!("no fault for {cause}"));
        assert!(first.id == id && first.message.contains(cause), "{first}, not {cause}");
        assert_eq!(first.timing[0][0], "clock");
    }
}

#[test]
fn only_a_fault_beside_right_data_leaves_the_data_right() {
    let is_data_right = |fault| findings(cores::pipeline(fault)).list[0].leaves_data_right;
    assert!(is_data_right(Fault::LateFlag));
    assert!(!is_data_right(Fault::LateDataBit));
}

#[test]
fn a_lenient_protocol_leaves_a_note_and_the_strict_one_finds_a_fault() {
    type Build = fn(Fault) -> Half;
    for (build, fault, note) in [
        (cores::stream as Build, Fault::DropsDoubles, "drops-uncorrectable"),
        (cores::command, Fault::DropsDoubles, "drops-uncorrectable"),
        (cores::command, Fault::Unlatched, "input-held"),
        (cores::four_phase, Fault::ShortAcknowledge, "not-four-phase"),
    ] {
        assert_eq!(ids(&findings(build(fault))), [note]);
        let tested = core(&build(fault)).decoder.unwrap().protocol;
        assert_eq!(held_to(build(fault), &tested).list, [], "the user has said so");
        let strict = Protocol { capture: tested.capture, ..protocol(build(Fault::None)) };
        assert!(held_to(build(fault), &strict).faults().next().is_some(), "{fault:?}");
    }
}

#[test]
fn a_held_word_hides_a_late_bit_and_says_what_was_not_tried() {
    let decoder = cores::pipeline(Fault::LateDataBit);
    let held = with_word_held(&core(&decoder).decoder.unwrap());
    assert_eq!(ids(&held_to(decoder, &held)), ["timing-untried"]);
}

#[test]
fn a_protocol_is_read_back_from_toml() {
    for build in SOUND {
        let protocol = protocol(build(Fault::None));
        assert_eq!(
            toml::from_str::<Protocol>(&toml::to_string(&protocol).unwrap()).unwrap(),
            protocol
        );
    }
    let misspelt = toml::from_str::<Protocol>("interface = { kind = 'stream', enabel = 'loads' }");
    assert!(misspelt.unwrap_err().to_string().contains("enabel"));
}

const SERIAL: &str = r#"
    interface = { kind = "stream", enable = "slows" }
    capture = { start = "pulse", when = "first-valid", clocks = 24 }
    [serial]
    clocks = 11
    pace = "on-demand"
    gaps = true
    result = { marked-from = 8 }
    frame = { bits = 8, lines = ["b0..b7 0"], offer = "1*8 0", enable = "1" }
"#;

#[test]
fn a_serial_decoder_is_held_to_the_framing_that_a_person_wrote() {
    assert_eq!(held_to(cores::bit_serial(), &toml::from_str(SERIAL).unwrap()).list, []);
    let data_from = |order: &str| {
        let protocol = toml::from_str(&SERIAL.replace("b0..b7", order)).unwrap();
        let tested = Harnessed::new(cores::bit_serial(), &protocol).unwrap();
        tested.harness.run(&[Word::new(0b0111_0001)])[0][0]
    };
    assert_eq!(["b0..b7", "b7..b0"].map(data_from), [0b0001, 0b1110]);
}

#[test]
fn a_protocol_that_does_not_fit_is_refused() {
    let refusal = |decoder, text: &str| {
        Harnessed::new(decoder, &toml::from_str(text).unwrap()).unwrap_err().to_string()
    };
    for (text, problem) in [
        ("interface.kind = 'stream'", "needs an output that marks each result"),
        ("interface = { kind = 'held', start = 'reset' }", "needs a reset"),
        ("interface = { kind = 'fixed-latency', latency = 4000000000 }", "takes over 1024 clocks"),
        ("sticky = ['seen']", "calls `seen` sticky"),
    ] {
        assert!(refusal(cores::pipeline(Fault::None), text).contains(problem), "{text}");
    }
    for (right, wrong, problem) in [
        ("b0..b7", "b1..b8", "has to send each bit"),
        ("clocks = 11", "clocks = 0", "ends before"),
        ("1*8 0", "1 0", "no input that marks each bit"),
        ("bits = 8", "bits = 0", "no bits"),
    ] {
        assert!(
            refusal(cores::bit_serial(), &SERIAL.replace(right, wrong)).contains(problem),
            "{wrong}"
        );
    }
}

#[test]
fn inputs_that_a_solver_chose_are_judged_and_explained() {
    let judged = |fault| {
        let core = core(&cores::stream(fault));
        let cases = cases(&core);
        let offer = |case: &Case, take: bool| {
            let mut pins = [false, false, true, take, true, false].map(Word::from);
            pins[1] = case.inputs[0];
            Cue { request: protocol::Request { has_word: true, take, enable: true }, pins }
        };
        let other = cases.last().unwrap();
        let inputs = [offer(&cases[0], true), offer(other, false), offer(other, false)];
        verify_inputs(core.decoder.as_ref().unwrap(), &cases, &inputs)
    };
    assert!(judged(Fault::None).is_none());
    let evidence = judged(Fault::DataRunsOn).unwrap();
    assert_eq!(ids(&evidence.findings), ["lost-in-stall"]);
    assert!(evidence.recordings[0].fails);
}

/// Its output is its first input, or `x` while its second is high.
fn wire() -> Machine {
    let mut builder = Builder::default();
    let (value, is_unknown) = (builder.input("value", 4), builder.input("unknown", 1)[0]);
    let nets: Vec<_> = value.iter().map(|&net| builder.mux(is_unknown, net, UNKNOWN)).collect();
    builder.finish(vec![Signal::new("", nets)])
}

/// The first violation, when `owed` are owed in their low three bits. `None` is an `x`.
fn scored(owed: &[u32], clocks: &[(Claim, Option<u32>)]) -> Option<Violation> {
    let machine = wire();
    let mut bench = Bench::new(&machine);
    for &value in owed {
        let expected = vec![Expected { output: 0, value: value.into(), mask: Word::new(0b111) }];
        bench.owe(Transfer { expected, ..Transfer::default() });
    }
    for &(claim, value) in clocks {
        bench.tick(vec![value.unwrap_or(0).into(), value.is_none().into()]);
        bench.judge(claim);
    }
    bench.finish().failure.map(|failure| failure.violation)
}

#[test]
fn the_scoreboard_wants_each_result_once_and_in_order() {
    let out = |value| (Claim::Delivered, Some(value));
    assert_eq!(scored(&[1, 2], &[out(1), (Claim::Nothing, None), out(2 | 8)]), None);
    let swapped = Violation::Wrong { output: 0, bits: Word::new(3), expected: Word::ONE };
    assert_eq!(scored(&[1, 2], &[out(2), out(1)]), Some(swapped));
    assert_eq!(scored(&[1], &[out(1), out(1)]), Some(Violation::Extra));
    assert_eq!(scored(&[1, 2], &[out(1)]), Some(Violation::Lost));
    assert_eq!(scored(&[7], &[(Claim::Delivered, None)]), Some(Violation::Unknown(0)));
}

#[test]
fn the_scoreboard_wants_a_result_to_hold_still() {
    let [waits, out, kept, idle] = [Claim::Waiting, Claim::Delivered, Claim::Kept, Claim::Idle]
        .map(|claim| move |value| (claim, Some(value)));
    assert_eq!(scored(&[1], &[waits(1), out(1), kept(1), idle(1)]), None);
    assert_eq!(scored(&[1], &[out(1), idle(0), idle(0)]), None);
    for clocks in
        [[waits(1), out(2), kept(2)], [out(1), kept(1), kept(2)], [out(1), idle(0), idle(2)]]
    {
        assert_eq!(scored(&[1], &clocks), Some(Violation::Moved(0)));
    }
}
