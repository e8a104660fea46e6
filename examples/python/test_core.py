"""Checks a core from pytest. Run it with `pytest examples/python/test_core.py`."""

from pathlib import Path

import pytest

import hamming_hil

CORES = Path(__file__).parent.parent / "cores"


@pytest.mark.parametrize("width", [8, 32])
def test_the_core_corrects_one_error_and_detects_two(width):
    # With a board, leave `quick` out. `strict` also fails on anything that was not checked.
    report = hamming_hil.check(CORES / "secded.sv", param={"K": width}, quick=True, strict=True)
    assert report.passed, str(report)


def test_a_broken_decoder_is_caught():
    report = hamming_hil.check([CORES / "encoder.v", CORES / "broken_decoder.v"], quick=True)
    assert not report.passed
    assert [finding.id for finding in report.findings] == ["not-corrected"]
