"""These test the installed wheel. `tests/toolchain/install.rs` installs it, and runs them."""

import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def cores(checkout):
    return checkout / "examples/cores"


@pytest.fixture
def hil(tmp_path):
    """Runs the program, asserts its exit status, and gives what it printed."""

    def run(*words, status=0):
        command = ["hamming-hil", *map(str, words)]
        ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert ran.returncode == status, ran.stdout + ran.stderr
        return ran.stdout

    return run
