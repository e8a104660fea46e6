"""The `hamming-hil` program."""

import signal
import sys

from ._native import run_program


def main() -> int:
    # Python's handler would only note Ctrl-C until the program returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_program(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
