import doctest
import importlib.metadata
import signal
import subprocess
import sys

import pytest

import hamming_hil


def test_the_wheel_serves_later_pythons():
    assert "Tag: cp311-abi3-" in importlib.metadata.distribution("hamming-hil").read_text("WHEEL")


def test_the_program(hil, cores):
    assert "PASSED on a virtual board" in hil("sweep", "--virtual")
    assert "PASSED" in hil("check", "--quick", cores / "encoder.v", cores / "decoder.v")
    hil("check", "--quick", cores / "broken_decoder.v", status=1)
    assert '"passed": false' in hil("check", "--format", "json", status=2)
    assert hil("--version") == f"hamming-hil {hamming_hil.__version__}\n"


def test_ctrl_c_leaves_the_programs_results_so_far():
    command = ["hamming-hil", "sweep", "--virtual", "--code=secded-39-32", "--words=all"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as program:
        assert "will take about" in program.stderr.readline()
        program.send_signal(signal.SIGINT)
        printed, said = program.communicate()
    assert program.returncode == 130 and "INCOMPLETE" in printed and "Traceback" not in said


def test_the_types_are_those_of_the_native_module(tmp_path):
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "hamming_hil"], cwd=tmp_path, check=True)


def test_the_examples_in_the_docs(checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    page = (checkout / "docs/python.md").read_text().replace("```", "")
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    examples = doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0)
    for failed, attempted in [runner.run(examples), doctest.testmod(hamming_hil)]:
        assert attempted and not failed


def test_the_cocotb_example_can_fail(checkout, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(checkout / "examples/python")
    with pytest.raises(SystemExit):
        importlib.import_module("test_cocotb").simulate("broken_decoder", tmp_path)
    assert "<failure" in "".join(it.read_text() for it in tmp_path.glob("*.xml"))
