//! A fault's line, and its fix.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::cli::{Hil, hil};
use crate::support::repository;

/// A sound core with slips in it, in a directory of its own.
struct Faulty {
    directory: TempDir,
    name: String,
    sound: Vec<u8>,
}

impl Faulty {
    fn new(style: &str, slips: &[(&str, &str)]) -> Self {
        Self::saved(style, slips, |text| text.into())
    }

    fn saved(style: &str, slips: &[(&str, &str)], save: fn(&str) -> Vec<u8>) -> Self {
        let sound = fs::read_to_string(repository(&format!("tests/cores/styles/{style}"))).unwrap();
        let mut text = sound.clone();
        for (right, wrong) in slips {
            assert!(text.contains(right), "no {right} in {style}");
            text = text.replacen(right, wrong, 1);
        }
        let (directory, name) = (tempfile::tempdir().unwrap(), format!("my {style}"));
        fs::write(directory.path().join(&name), save(&text)).unwrap();
        Self { directory, name, sound: save(&sound) }
    }

    fn check(&self, options: &str) -> Hil {
        let mut check = hil(&format!("check --quick --fix-timeout 120 {options}")).arg(&self.name);
        check.command.current_dir(&self.directory);
        check
    }

    fn report(&self, options: &str) -> Value {
        self.check(&format!("--format json {options}")).exits(1).json()
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.directory.path().join(name)).unwrap()
    }

    /// Asserts that the patch restores the sound core, and gives the sentences of its edits.
    #[track_caller]
    fn is_restored(&self) -> Vec<String> {
        let faulty = self.read(&self.name);
        let report = self.report("--patch fix.diff");
        assert_eq!(self.read(&self.name), faulty);
        let mut git = Command::new("git");
        assert!(
            git.args(["apply", "fix.diff"])
                .current_dir(&self.directory)
                .status()
                .unwrap()
                .success()
        );
        assert!(self.read(&self.name) == self.sound, "{}", report["findings"][0]["fix"]["diff"]);
        let edits = report["findings"][0]["fix"]["edits"].as_array().unwrap();
        edits.iter().map(|edit| edit["message"].as_str().unwrap().into()).collect()
    }
}

const WRONG_TERM: (&str, &str) = ("p2 = d[0] ^ d[2]", "p2 = d[0] ^ d[1]");
const SENTENCE: &str = "`p2` should be `d[0] ^ d[2] ^ d[3]`: it has `d[1]` in place of `d[2]`";

#[test]
fn a_patch_fits_a_file_that_windows_saved() {
    let save = |text: &str| {
        let text = text.replace('\n', "\r\n").replace("p1, p2, p4;", "p1, p2, p4; // parit\u{e9}");
        text.chars().map(|letter| letter as u8).collect()
    };
    assert_eq!(Faulty::saved("equations.v", &[WRONG_TERM], save).is_restored(), [SENTENCE]);
}

#[test]
fn a_mask_a_loop_an_instance_and_vhdl_are_restored() {
    let slips = [
        ("masks.sv", "13'h088E", "13'h088F", "`Row3` should be `13'h088E`"),
        ("loops.v", "p < 16", "p < 15", "the loop over `p`"),
        ("instances.v", ".b(data[2])", ".b(data[1])", "the connection of `b` should be `data[2]`"),
        ("process.vhd", "p4 <= d(1) xor d(2)", "p4 <= d(1) xor d(5)", "`d(5)` in place of `d(2)`"),
    ];
    for (style, right, wrong, sentence) in slips {
        let sentences = Faulty::new(style, &[(right, wrong)]).is_restored();
        assert!(sentences[0].contains(sentence), "{sentences:?}");
    }
}

#[test]
fn two_mistakes_get_two_edits() {
    let slips =
        [("s1 = code[0] ^ code[2]", "s1 = code[0] ^ code[3]"), ("s1 | s2 | s4", "s1 | s2 & s4")];
    assert_eq!(Faulty::new("equations.v", &slips).is_restored().len(), 2);
}

#[test]
fn a_missing_register_is_found() {
    let core = Faulty::new("pipeline.sv", &[("valid_out <= valid_q", "valid_out <= valid_in")]);
    assert!(core.is_restored()[0].starts_with("`valid_out` should be `valid_q`"));
}

#[test]
fn the_line_alone_gives_no_fix_away_and_changes_no_result() {
    let core = Faulty::new("equations.v", &[WRONG_TERM]);
    let (plain, located) = (core.report(""), core.report("--explain line"));
    let fault = &located["findings"][0];
    assert_eq!((&fault["line"], &fault["places"][0]["column"]), (&5.into(), &15.into()));
    assert!(fault["fix"].is_null() && !fault.to_string().contains("should be"));
    assert!(plain["findings"][0]["places"].is_null());
    for key in ["passed", "results", "diagnosis", "unchecked"] {
        assert_eq!(plain[key], located[key]);
    }
    let ids = |report: &Value| {
        std::collections::BTreeSet::from_iter(
            super::ids(report, "fault").into_iter().map(String::from),
        )
    };
    assert_eq!(ids(&plain), ids(&located));
}

#[test]
fn two_sound_codes_are_both_shown_until_one_is_demanded() {
    let core = Faulty::new("equations.v", &[("p2 = d[0]", "p2 = ~d[0]")]);
    let places = |options| core.report(options)["findings"][0]["places"].to_string();
    assert!(places("--explain line").contains("in the encoder does not agree with the decoder"));
    assert!(!places("--explain line --code hamming-7-4").contains("decoder"));
}

#[test]
fn the_verdict_comes_first_and_each_report_has_the_fix() {
    let core = Faulty::new("equations.v", &[WRONG_TERM]);
    let check =
        core.check("--explain fix --junit r.xml --html r.html").env("GITHUB_ACTIONS", "true");
    let text = check.exits(1).stdout();
    let annotation = "::error file=my equations.v,line=5,col=22,endColumn=25,";
    let order = ["FAILED", "fault:", "--> my equations.v:5:15", SENTENCE, annotation];
    let order = order.map(|part| text.find(part).unwrap_or_else(|| panic!("no {part} in {text}")));
    assert!(order.is_sorted() && text.matches("fault:").count() == 1, "{text}");

    let [junit, page] = ["r.xml", "r.html"].map(|name| String::from_utf8(core.read(name)).unwrap());
    assert!(junit.contains(r#"file="my equations.v" line="5""#) && junit.contains(SENTENCE));
    assert!(page.contains("<mark>d[1]</mark>") && page.contains("<ins>+  assign p2 = d[0] ^ d[2]"));
}

#[test]
fn with_no_fix_an_old_patch_goes() {
    let core = Faulty::new("equations.v", &[WRONG_TERM]);
    core.report("--patch fix.diff");
    let mut check = hil("check --quick --fix-timeout 0.001 --patch fix.diff").arg(&core.name);
    check.command.current_dir(&core.directory);
    check.exits(1).says("fix.diff was not written");
    assert!(!core.directory.path().join("fix.diff").exists());
}
