"""The report of a job, read from the JSON that the program prints."""

import json
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypeVar

Record = TypeVar("Record", "Finding", "Result")


@dataclass(frozen=True)
class Finding:
    """A fault, which fails the core, or a note, which fails only a strict check."""

    id: str
    severity: Literal["fault", "note"]
    message: str
    file: str | None
    line: int | None
    allowed: bool = False


@dataclass(frozen=True)
class Result:
    """The counts for one code or core."""

    name: str
    exhaustive: bool
    proved: bool
    vectors: int
    mismatches: int


@dataclass(frozen=True)
class Report:
    """What a job found. `str` gives the text that the program prints."""

    passed: bool
    findings: list[Finding]
    unchecked: list[str]
    results: list[Result] = field(repr=False)
    json: dict[str, Any] = field(repr=False)
    text: str = field(repr=False)

    def __bool__(self) -> bool:
        # Otherwise `assert check(...)` would pass for any core.
        return self.passed

    def __str__(self) -> str:
        return self.text


def read(document: str, text: str) -> Report:
    report = json.loads(document)
    return Report(
        passed=report["passed"],
        findings=[_record(Finding, finding) for finding in report["findings"]],
        unchecked=report["unchecked"],
        results=[_record(Result, result) for result in report["results"]],
        json=report,
        text=text,
    )


def _record(kind: type[Record], members: dict[str, Any]) -> Record:
    return kind(**{it.name: members[it.name] for it in fields(kind) if it.name in members})
