"""A cocotb test with `Code` as its reference model. It needs cocotb 2 and Icarus Verilog.

Run it with `pytest examples/python/test_cocotb.py`.
"""

from pathlib import Path

import cocotb
from cocotb.triggers import Timer
from cocotb_tools.runner import get_runner

from hamming_hil import Code

CORES = Path(__file__).parent.parent / "cores"


@cocotb.test()
async def every_received_word(dut):
    model = Code("hamming-7-4")
    for received in range(2**model.n):
        dut.code.value = received
        await Timer(1, "ns")
        assert dut.data.value == model.decode(received).data


def simulate(module, directory):
    runner = get_runner("icarus")
    runner.build(
        sources=[CORES / f"{module}.v"],
        hdl_toplevel=module,
        build_dir=directory,
        timescale=("1ns", "1ns"),
    )
    runner.test(test_module=Path(__file__).stem, hdl_toplevel=module)


def test_the_decoder(tmp_path):
    simulate("decoder", tmp_path)
