"""Turn gowin_unpack's Verilog into a netlist in yosys's JSON format, with pins as ports.

The unpacker lists every switch of the chip, and leaves wires that are one piece of metal under
different names. This script joins them and follows each cell input back to its driver.

Usage: decode_bitstream.py UNPACKED.v NETLIST.json
"""

import json
import re
import sys
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from typing import Any

from apycula import chipdb

FAMILY = "GW1N-9C"
PART = "GW1NR-LV9QN88PC6/I5"
CONSTANTS = {"VCC": "1", "VSS": "0"}
# Every flip-flop is on this net once its clock is known to come from the global clock tree.
CLOCK = "clock"

CELL = re.compile(r"^(\w+) (R\d+C\d+\w+) \(\n(.*?)^\);", re.MULTILINE | re.DOTALL)
CONNECTION = re.compile(r"\.(\w+)\(`?(\w+)\)")
LUT_OUTPUT = re.compile(r"R\d+C\d+_F[0-7]")
CLOCK_TREE = re.compile(r"_(GB|GT|SPINE)")


def wire(row: int, column: int, name: str) -> str:
    """The database counts rows and columns from 0, the Verilog from 1."""
    return f"R{row + 1}C{column + 1}_{name}"


class Wiring:
    """Which wires are one piece of metal, and which wire each is switched to."""

    def __init__(self, database: Any, verilog: str) -> None:
        self.parent: dict[str, str] = {}
        for alias in re.findall(r"^`define (\w+) (\w+)", verilog, re.MULTILINE):
            self.join(alias)
        for _kind, members in database.nodes.values():
            self.join(wire(*member) for member in sorted(members))
        for (_row, column, index), segment in database.segments.items():
            self.join_segment(column, index, segment)
        switches = re.findall(r"^assign `?(\w+) = `?(\w+);", verilog, re.MULTILINE)
        self.source = {self.metal(sink): source for sink, source in switches}

    def metal(self, name: str) -> str:
        while name in self.parent:
            name = self.parent[name]
        return name

    def join(self, names: Iterable[str]) -> None:
        first, *others = dict.fromkeys(self.metal(name) for name in names)
        for other in others:
            self.parent[other] = first

    def join_segment(self, column: int, index: int, segment: dict[str, Any]) -> None:
        """Long wires, which the unpacker leaves open: a vertical trunk and a branch in each row."""
        rows = range(segment["min_y"], segment["max_y"] + 1)
        columns = range(segment["min_x"], segment["max_x"] + 1)
        self.join(
            [
                wire(segment["top_row"], column, segment["top_wire"]),
                wire(segment["bottom_row"], column, segment["bottom_wire"]),
                *(wire(row, column, "LT01" if index < 4 else "LT04") for row in rows),
            ]
        )
        for row in rows:
            branch = [wire(row, x, f"LB{index}1") for x in columns]
            self.join([wire(row, column, f"LBO{index // 4}"), *branch])

    def path(self, name: str) -> list[str]:
        """The wires from `name` back to the one that nothing is switched to."""
        path = [name]
        while (source := self.source.get(self.metal(path[-1]))) and source not in path:
            path.append(source)
        return path


class Netlist:
    """The cells and pins of the design, with a number for each driver."""

    def __init__(self, wiring: Wiring, verilog: str, pins: dict[str, str]) -> None:
        self.wiring = wiring
        self.pins = pins
        self.tables = dict(re.findall(r"^defparam (\w+)\.INIT = 16'h(\w+);", verilog, re.MULTILINE))
        self.numbers: dict[str, int] = {}
        self.ports: dict[str, Any] = {}
        self.cells: dict[str, Any] = {}
        found = CELL.findall(verilog)
        cells = [(kind, name, dict(CONNECTION.findall(body))) for kind, name, body in found]
        # In an I/O tile, a pin drives the wire that elsewhere is a LUT's output.
        self.pin_wires = {wires["O"] for kind, _name, wires in cells if kind == "IBUF"}
        for kind, name, wires in cells:
            self.add(kind, name, wires)

    def number(self, driver: str) -> int:
        return self.numbers.setdefault(driver, len(self.numbers) + 2)

    def net(self, name: str) -> int | str:
        driver = self.wiring.path(name)[-1]
        if driver in CONSTANTS:
            return CONSTANTS[driver]
        # A LUT that nobody programmed outputs 1.
        is_lut = LUT_OUTPUT.fullmatch(driver) and driver not in self.pin_wires
        if is_lut and driver.replace("_F", "_LUT4_") not in self.tables:
            return "1"
        return self.number(self.wiring.metal(driver))

    def add(self, kind: str, name: str, wires: dict[str, str]) -> None:
        # The unpacker lists these for every tile. If one is really used, its net is undriven.
        if kind == "MUX2":
            return
        if kind in ("IBUF", "OBUF"):
            if pin := self.pins.get(name.replace(f"_{kind}_", "_")):
                direction, port = ("input", "O") if kind == "IBUF" else ("output", "I")
                self.ports[f"pin{pin}"] = {"direction": direction, "bits": [self.net(wires[port])]}
            return
        if kind != "LUT4" and not kind.startswith("DFF"):
            sys.exit(f"ERROR: {name} is a {kind}; the virtual board runs only LUTs and flip-flops")

        connections = {port: [self.net(wires[port])] for port in sorted(wires)}
        if "CLK" in wires and any(map(CLOCK_TREE.search, self.wiring.path(wires["CLK"]))):
            connections["CLK"] = [self.number(CLOCK)]
        parameters = {"INIT": f"{int(self.tables[name], 16):016b}"} if kind == "LUT4" else {}
        self.cells[name] = {"type": kind, "parameters": parameters, "connections": connections}


def pin_sites(database: Any) -> dict[str, str]:
    """The package pin of each I/O site: `R29C2_A` is pin 17."""
    package, device, _speed = database.packages[PART]
    pins = {site: pin for pin, (site, _functions) in database.pinout[device][package].items()}
    return {
        wire(row, column, half): pins[site]
        for row in range(database.rows)
        for column in range(database.cols)
        if row in (0, database.rows - 1) or column in (0, database.cols - 1)
        for half in "AB"
        if (site := chipdb.loc2pin_name(database, row, column) + half) in pins
    }


def main(unpacked: Path, output: Path) -> None:
    database = chipdb.load_chipdb(str(files("apycula") / f"{FAMILY}.msgpack.xz"))
    verilog = unpacked.read_text()
    netlist = Netlist(Wiring(database, verilog), verilog, pin_sites(database))
    netlist.ports[CLOCK] = {"direction": "input", "bits": [netlist.number(CLOCK)]}
    top = {"attributes": {"top": "1"}, "ports": netlist.ports, "cells": netlist.cells}
    output.write_text(json.dumps({"modules": {"top": top}}, sort_keys=True), newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
