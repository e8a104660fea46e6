//! Sweeps on the chip, on the virtual board.

use std::sync::LazyLock;

use hamming_hil::board::unit::Unit;
use hamming_hil::design::Core;
use hamming_hil::gateware::{Design, Image};
use hamming_hil::sweep::on_chip::{Lanes, OnChip, Plan};
use hamming_hil::sweep::{Coverage, Outcome, Reference, Report, Words};
use hamming_hil::{Board, Code, Error, Options, Target, Word};
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::cli::{Ran, hil, signal};
use crate::support::lanes::{image, lanes};
use crate::support::rig::{self, damaged, held, on_tcp, on_tcp_until, running, watched};

const SWEEP: &str = "sweep --on-chip --code secded-22-16 --timeout 60 --format json";
const WHOLE: u64 = 65_536 * 23;
/// More than the trial of the lanes takes, and less than the whole sweep.
const PART_WAY_BYTES: usize = 9000;

static NARROW: LazyLock<Image> =
    LazyLock::new(|| image(&lanes(Core::built_in(Code::Secded22_16)).design()));

fn replace(design: &mut Design, file: &str, sound: &str, faulty: &str) {
    let text = design.files.get_mut(file).unwrap();
    assert_eq!(text.matches(sound).count(), 1, "{file}");
    *text = text.replace(sound, faulty);
}

async fn sweep(code: Code, lanes: &Lanes, image: &Image) -> Result<Report, Error> {
    let plan = Plan::new(&code, &Coverage::default(), None)?;
    let (mut sweep, mut boards) =
        (OnChip::new("core", &code, lanes, plan), [rig::open(running(image)).await]);
    sweep.run(&mut boards, &|_| ()).await.map(|()| sweep.report(&boards))
}

/// The model of `secded-22-16`, but for one data word's codeword, or for its data with bit 0 flipped.
struct Disagreeing {
    encodes: Option<u128>,
    decodes: Option<u128>,
}

impl Reference for Disagreeing {
    fn encoder(&self) -> Unit {
        Code::Secded22_16.encoder()
    }

    fn decoder(&self) -> Unit {
        Code::Secded22_16.decoder()
    }

    fn codeword(&self, data: Word) -> Word {
        Code::Secded22_16.codeword(data ^ u128::from(self.encodes == Some(data.as_u128())))
    }

    fn decoded(&self, data: Word, error: Word) -> Vec<Option<Word>> {
        let mut outputs = Code::Secded22_16.decoded(data, error);
        if self.decodes == Some(data.as_u128()) && error == 1 {
            outputs[0] = Some(data ^ 1);
        }
        outputs
    }
}

async fn sweep_narrow(model: &dyn Reference, coverage: &Coverage) -> Outcome {
    let lanes = lanes(Core::built_in(Code::Secded22_16));
    let mut sweep = OnChip::new("core", model, &lanes, Plan::new(model, coverage, None).unwrap());
    let mut boards = [rig::open(running(&NARROW)).await];
    sweep.run(&mut boards, &|_| ()).await.unwrap();
    sweep.report(&boards).results.remove(0)
}

fn counts(report: &Value) -> (bool, u64) {
    let result = &report["results"][0];
    (result["exhaustive"] == true, result["vectors"].as_u64().unwrap())
}

#[test]
fn secded_22_16_completes_exhaustively() {
    let report = hil(SWEEP).arg("--virtual").exits(0).json();
    assert_eq!((counts(&report), &report["on_chip"]["lanes"]), ((true, WHOLE), &json!(4)));
}

#[test]
fn any_number_of_words_and_any_shard_is_counted_exactly_even_on_a_damaged_link() {
    let port = on_tcp(damaged(running(&NARROW), 1000, 1));
    let shard = |index| {
        let flags = format!("{SWEEP} --port {port} --words 13 --shard {index}/3");
        counts(&hil(&flags).exits(0).json())
    };
    assert_eq!([1, 2, 3].map(shard), [(false, 99), (false, 100), (false, 100)]);
}

#[test]
fn after_ctrl_c_or_an_unplug_the_printed_command_does_the_rest() {
    // The board waits there, or it could finish before the signal comes.
    let (board, _go_on) = held(running(&NARROW), PART_WAY_BYTES + 1);
    let (board, under_way) = watched(board, PART_WAY_BYTES - 62);
    let sweep = hil(SWEEP).arg("--port").arg(on_tcp(board)).spawn();
    under_way.recv().unwrap();
    signal(&sweep, Signal::INT);
    let interrupted =
        Ran::of(sweep, 130).says("to go on from here: hamming-hil sweep --on-chip --resume");

    let port = on_tcp_until(PART_WAY_BYTES, running(&NARROW));
    let unplugged = hil(SWEEP).arg("--port").arg(port).exits(3).says("--resume");

    for first in [interrupted.json(), unplugged.json()] {
        let resume = first["on_chip"]["resume"].as_str().unwrap();
        let flags = resume.strip_prefix("hamming-hil ").unwrap().split_once("--port").unwrap().0;
        let (before, after) =
            (counts(&first), counts(&hil(flags).arg("--virtual").exits(0).json()));
        assert!(before.1 > 0 && !before.0 && !after.0);
        assert_eq!(before.1 + after.1, WHOLE);
    }
}

#[test]
fn another_board_takes_over() {
    // The second is held back, or it could finish before the first is cut off.
    let (first, is_nearly_cut) = watched(running(&NARROW), PART_WAY_BYTES - 62);
    let (second, go_on) = held(running(&NARROW), 500);
    let ports = [on_tcp_until(PART_WAY_BYTES, first), on_tcp(second)];
    let sweep = hil(&format!("{SWEEP} --port {} --port {}", ports[0], ports[1])).spawn();
    is_nearly_cut.recv().unwrap();
    drop(go_on);
    let report = Ran::of(sweep, 0).json();
    assert_eq!(counts(&report), (true, WHOLE));
    assert!(report["boards"][0]["error"].is_string());
}

#[tokio::test]
async fn a_core_that_fails_for_one_data_word_is_caught_and_the_word_is_named() {
    let code = Code::Secded22_16;
    let lanes = lanes(Core::built_in(code));
    let mut design = lanes.design();
    let sound = "data_position(Layout, i)];";
    let faulty = "data_position(Layout, i)] ^ (i == 3 && corrected_o[15:0] == 16'hbeef);";
    replace(&mut design, "rtl/ecc/hamming_decoder.sv", sound, faulty);

    let image = image(&design);
    let report = sweep(code, &lanes, &image).await.unwrap();
    let result = serde_json::to_value(&report.results[0]).unwrap();
    assert_eq!((report.passed, &result["mismatches"]), (false, &json!(23)));
    let first = &result["failures"][0];
    assert_eq!([&first["data"], &first["got"]["data"]], ["0xbeef", "0xbee7"]);

    // The same on hundreds of boards at once.
    let target = Target::VirtualWith(image);
    let mut boards = [Board::open(&target, Options::default()).await.unwrap()];
    let plan = Plan::new(&code, &Coverage::default(), None).unwrap();
    let mut shared = OnChip::new("core", &code, &lanes, plan);
    shared.run(&mut boards, &|_| ()).await.unwrap();
    assert_eq!(serde_json::to_value(&shared.report(&boards).results[0]).unwrap(), result);
}

#[tokio::test]
async fn a_mismatch_in_the_trial_fails_a_sweep_that_does_not_run_that_vector() {
    let (model, mut coverage) =
        (Disagreeing { encodes: None, decodes: Some(0) }, Coverage::default());
    coverage.only = Some((Word::new(9), Word::ZERO));
    let result = sweep_narrow(&model, &coverage).await;
    assert_eq!((result.vectors, result.mismatches, result.failures[0].error), (1, 4, Word::ONE));
}

#[tokio::test]
async fn a_lane_that_cannot_see_one_bit_stops_the_run() {
    let code = Code::Hamming7_4;
    let lanes = lanes(Core::built_in(code));
    let mut design = lanes.design();
    let sound = ".expected_i    (expected),";
    let faulty = ".expected_i(i == 2 ? expected & ~16'h20 : expected),";
    replace(&mut design, "rtl/lanes/lane_units.sv", sound, faulty);
    let blind = sweep(code, &lanes, &image(&design)).await.unwrap_err().to_string();
    assert!(blind.contains("lane 2 accepted a deliberately wrong bit 1 of `syndrome`"), "{blind}");
}

#[tokio::test]
async fn each_lanes_encoder_is_held_to_the_model() {
    let (model, mut coverage) =
        (Disagreeing { encodes: Some(0xaaa9), decodes: None }, Coverage::default());
    coverage.words = Words::Count(4);
    let result = sweep_narrow(&model, &coverage).await;
    assert_eq!((result.mismatches, &*result.failures[0].unit), (1, "encoder of lane 1"));
}

#[test]
fn mistakes_are_refused_before_the_build() {
    for (flags, status, said) in [
        ("--virtual", 2, "give --code once"),
        ("--virtual --code secded-72-64 --words all", 2, "2^32"),
        ("--virtual --code secded-8-4 --errors all", 2, "1 or 2"),
        ("--virtual --code secded-8-4 --resume 144", 2, "cannot resume"),
        ("--code secded-72-64", 3, "no board"),
    ] {
        hil(&format!("sweep --on-chip {flags}"))
            .env("HAMMING_HIL_CACHE", "/dev/null")
            .exits(status)
            .says(said);
    }
}
