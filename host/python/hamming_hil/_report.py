"""The report of a job, read from the JSON that the program prints."""

import json
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypeVar

Record = TypeVar("Record", "Finding", "Place", "Result")


@dataclass(frozen=True)
class Place:
    """A part of your source, and a sentence about it. Lines and columns count from 1."""

    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    source: str
    message: str


@dataclass(frozen=True)
class Fix:
    """Edits after which the whole check passed on a copy, and the same as a unified diff."""

    edits: tuple[Place, ...]
    diff: str


@dataclass(frozen=True)
class Finding:
    """A fault, which fails the core, or a note, which fails only a strict check."""

    id: str
    severity: Literal["fault", "note"]
    message: str
    file: str | None
    line: int | None
    allowed: bool = False
    places: tuple[Place, ...] = ()
    fix: Fix | None = None
    symptoms: tuple[str, ...] = ()
    same_cause: bool = False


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


@dataclass(frozen=True)
class Mark:
    """What one part of a submission has earned. The values of `max_score` add up to 100."""

    part: str
    score: float
    max_score: float


@dataclass(frozen=True)
class Grade:
    """The marks of one submission, and the reasons for them."""

    submission: str
    score: float
    marks: list[Mark]
    problems: list[str]
    findings: list[Finding]


def read_grades(document: str) -> list[Grade]:
    return [
        Grade(
            submission=grade["submission"],
            score=grade["score"],
            marks=[Mark(**mark) for mark in grade["marks"]],
            problems=grade["problems"],
            findings=[_finding(finding) for finding in grade["findings"]],
        )
        for grade in json.loads(document)
    ]


def read(document: str, text: str) -> Report:
    report = json.loads(document)
    return Report(
        passed=report["passed"],
        findings=[_finding(finding) for finding in report["findings"]],
        unchecked=report["unchecked"],
        results=[_record(Result, result) for result in report["results"]],
        json=report,
        text=text,
    )


def _finding(members: dict[str, Any]) -> Finding:
    def places(entries: list[dict[str, Any]]) -> tuple[Place, ...]:
        return tuple(_record(Place, entry) for entry in entries)

    fix = members.get("fix")
    nested = {
        "places": places(members.get("places", [])),
        "fix": fix and Fix(places(fix["edits"]), fix["diff"]),
        "symptoms": tuple(members.get("symptoms", [])),
    }
    return _record(Finding, members | nested)


def _record(kind: type[Record], members: dict[str, Any]) -> Record:
    return kind(**{it.name: members[it.name] for it in fields(kind) if it.name in members})
