"""What stops a call. A core that fails its test is a report, and none of these."""


class Error(Exception):
    """The base of all of them. `help` is the next step, if there is a usual one."""

    def __init__(self, message: str, help: str | None = None) -> None:
        super().__init__(message, help)
        self.message = message
        self.help = help

    def __str__(self) -> str:
        return f"{self.message}\nhelp: {self.help}" if self.help else self.message


class InputError(Error, ValueError):
    """An argument or a file cannot be used, or a core cannot be compiled or connected."""


class BoardError(Error):
    """The board cannot be found, loaded or reached, or it stopped answering."""


class ToolError(Error):
    """A tool such as yosys or GHDL is missing, or failed."""


class DamagedError(Error):
    """A container has damage beyond repair."""
