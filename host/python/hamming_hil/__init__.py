"""Tests Hamming ECC cores on a Tang Nano 9K, real or virtual.

>>> Code("hamming-7-4").decode(0x45).data
11
>>> sweep("hamming-7-4", virtual=True).passed
True
"""

from ._errors import BoardError, DamagedError, Error, InputError, ToolError
from ._native import VERSION, Code, Coprocessor, Decoded, check, grade, sweep
from ._report import Finding, Fix, Grade, Mark, Place, Report, Result

__version__ = VERSION

__all__ = [
    "BoardError",
    "Code",
    "Coprocessor",
    "DamagedError",
    "Decoded",
    "Error",
    "Finding",
    "Fix",
    "Grade",
    "InputError",
    "Mark",
    "Place",
    "Report",
    "Result",
    "ToolError",
    "check",
    "grade",
    "sweep",
]
