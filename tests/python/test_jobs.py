import json
import os
import pickle
import signal
import threading

import pytest

import hamming_hil
from hamming_hil import BoardError, InputError, ToolError, check, sweep


def test_the_main_job_gives_the_programs_report(hil):
    report = sweep(virtual=True)
    assert report.passed and len(report.results) == 8
    assert (
        report.json["results"] == json.loads(hil("sweep", "--virtual", "--format=json"))["results"]
    )
    assert str(report) == hil("sweep", "--virtual")


def test_options_reach_the_sweep():
    (result,) = sweep("secded-8-4", errors=2, virtual=True).results
    assert (result.name, result.exhaustive, result.vectors) == ("secded-8-4", True, 16 + 592)


def test_a_failed_report_is_false_and_says_why(cores):
    files = [cores / "encoder.v", str(cores / "broken_decoder.v")]
    report = check(files, quick=True)
    assert not report
    assert [(it.id, it.severity) for it in report.findings] == [("not-corrected", "fault")]
    assert "repeat: with only=(0x0, 0x40)" in str(report)
    assert check(files, quick=True, only=(0x0, 0x40)).results[0].mismatches == 1


def test_a_fault_has_its_line_and_its_fix(cores, tmp_path):
    files, patch = [cores / "wrong_term.v", cores / "decoder.v"], tmp_path / "fix.diff"
    fault = check(files, quick=True, fix_timeout=600, patch=patch).findings[0]
    assert (fault.line, fault.places[0].column) == (7, 20)
    assert "+  wire p2 = d[0] ^ d[2] ^ d[3];" in fault.fix.diff
    assert patch.read_text().startswith(fault.fix.diff)
    assert check(files, quick=True, explain="line").findings[0].fix is None


def test_a_pass_says_what_it_left_out(cores):
    assert check(cores / "encoder.v", quick=True).unchecked == ["a decoder"]
    assert not check(cores / "encoder.v", quick=True, strict=True)
    assert check(cores / "encoder.v", quick=True, strict=True, allow="one-half")


def test_a_choice_is_offered_as_arguments(cores, tmp_path):
    sound = (cores / "decoder.v").read_text().replace("module decoder", "module corrector")
    rival = "module decoder(input [6:0] c, output [2:0] d); assign d = 0; endmodule"
    (tmp_path / "core.v").write_text(sound + rival)
    with pytest.raises(InputError) as caught:
        check([cores / "encoder.v", tmp_path / "core.v"], quick=True)
    assert 'encoder="encoder", decoder="corrector"' in caught.value.help


@pytest.mark.parametrize(
    "arguments",
    [{"param": {"K": "8; shell"}}, {"errors": 3}, {"port": "/dev/null"}, {"proof_timeout": -1}],
)
def test_bad_arguments(cores, arguments):
    with pytest.raises(InputError):
        check(cores / "secded.sv", quick=True, **arguments)


def test_no_board_is_no_verdict(tmp_path, monkeypatch):
    monkeypatch.setenv("HAMMING_HIL_PORT", str(tmp_path / "no-such-port"))
    with pytest.raises(BoardError, match="no-such-port") as caught:
        sweep()
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_no_ghdl_is_no_verdict(checkout, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ToolError, match="install GHDL"):
        check(checkout / "tests/cores/shapes/vhdl_plain.vhd", quick=True)


def endless_sweep():
    sweep("secded-39-32", words="all", virtual=True)


def long_transfer():
    hamming_hil.Coprocessor(virtual=True, baud=9600).encode(bytes(1 << 26))


@pytest.mark.parametrize("work", [endless_sweep, long_transfer])
def test_another_thread_runs_and_its_ctrl_c_stops_the_call(work):
    # With the GIL held, the timer's thread would never send the signal.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        work()
    signal.signal(signal.SIGINT, previous)


def test_a_class_is_marked(cores, tmp_path):
    reference = [cores / "encoder.v", cores / "decoder.v"]
    grades = hamming_hil.grade(cores.parent / "class", reference=reference, output=tmp_path)
    assert {it.submission: it.score for it in grades} == {"ana": 100, "bo": 82.5, "chen": 30}
    assert grades[1].findings[0].id == "not-corrected"
    assert (tmp_path / "grades.csv").exists()
