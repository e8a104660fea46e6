from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Final, Literal, Self, SupportsIndex, TypeAlias, final

from ._report import Grade, Report

__all__ = ["VERSION", "Code", "Coprocessor", "Decoded", "check", "grade", "run_program", "sweep"]

_Path: TypeAlias = str | PathLike[str]
_Code: TypeAlias = Code | _Path
_Bytes: TypeAlias = bytes | bytearray | memoryview

VERSION: Final[str]

@final
class Code:
    def __new__(cls, name: _Code) -> Self: ...
    @property
    def name(self) -> str: ...
    @property
    def n(self) -> int: ...
    @property
    def k(self) -> int: ...
    @property
    def distance(self) -> int: ...
    def encode(self, data: SupportsIndex) -> int: ...
    def decode(self, received: SupportsIndex) -> Decoded: ...

@final
class Decoded:
    @property
    def data(self) -> int: ...
    @property
    def syndrome(self) -> int: ...
    @property
    def status(self) -> Literal["clean", "corrected", "uncorrectable"]: ...
    @property
    def corrected(self) -> int: ...

@final
class Coprocessor:
    def __new__(
        cls,
        *,
        virtual: bool = False,
        port: str | None = None,
        baud: int | None = None,
        jtag: str | None = None,
        software: bool = False,
    ) -> Self: ...
    def encode(self, data: _Bytes, code: _Code = ...) -> bytes: ...
    def decode(self, container: _Bytes) -> bytes: ...
    def correct(self, container: _Bytes) -> bytes: ...
    def encode_words(self, words: Iterable[SupportsIndex], code: _Code) -> list[int]: ...
    def decode_words(self, words: Iterable[SupportsIndex], code: _Code) -> list[Decoded]: ...
    def close(self) -> None: ...
    def __enter__(self) -> Self: ...
    def __exit__(self, *_exception: object) -> None: ...

def sweep(
    code: _Code | Sequence[_Code] | None = None,
    *,
    lab: str | Sequence[str] | None = None,
    bitstream: _Path | None = None,
    errors: Literal[1, 2, "all"] | None = None,
    words: int | Literal["all"] | None = None,
    seed: int = 1,
    only: tuple[int, int] | None = None,
    on_chip: bool = False,
    virtual: bool = False,
    port: str | None = None,
    baud: int | None = None,
    jtag: str | None = None,
) -> Report: ...
def grade(
    submissions: _Path,
    *,
    reference: _Path | Sequence[_Path] | None = None,
    contract: _Path | None = None,
    output: _Path | None = None,
    param: Mapping[str, int | str] | None = None,
    include: _Path | Sequence[_Path] | None = None,
    fixes: bool = False,
    gradescope: bool = False,
    time_limit: float = 120.0,
) -> list[Grade]: ...
def check(
    files: _Path | Sequence[_Path],
    *,
    quick: bool = False,
    encoder: str | None = None,
    decoder: str | None = None,
    top: str | None = None,
    param: Mapping[str, int | str] | None = None,
    define: Mapping[str, int | str] | None = None,
    include: _Path | Sequence[_Path] | None = None,
    bind: Mapping[str, str] | None = None,
    tie: Mapping[str, int | str] | None = None,
    code: _Code | None = None,
    vectors: _Path | None = None,
    strict: bool = False,
    allow: str | Sequence[str] | None = None,
    contract: _Path | None = None,
    save_contract: _Path | None = None,
    corrects: int | None = None,
    require_proof: bool = False,
    testbench: _Path | None = None,
    profile: bool = False,
    size: bool = False,
    proof_timeout: float | None = ...,
    errors: Literal[1, 2, "all"] | None = None,
    words: int | Literal["all"] | None = None,
    seed: int = 1,
    only: tuple[int, int] | None = None,
    on_chip: bool = False,
    virtual: bool = False,
    port: str | None = None,
    baud: int | None = None,
    jtag: str | None = None,
    explain: Literal["none", "line", "fix"] = "fix",
    fix_timeout: float | None = None,
    patch: _Path | None = None,
) -> Report: ...
def run_program(words: Sequence[str]) -> int: ...
