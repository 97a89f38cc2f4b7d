"""The `shopsim` command."""

import signal
import sys

from . import _core


def main() -> None:
    # The command sees to Ctrl-C itself, and Python's handler would only swallow it.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.command(["shopsim", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
