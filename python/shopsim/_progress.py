"""One line that tells how far a long run has got."""

import sys
import time
from contextlib import AbstractContextManager

QUIET_SECONDS = 1.0


class Progress(AbstractContextManager["Progress"]):
    def __init__(self, is_shown: bool) -> None:
        self._is_shown, self._began, self._line = is_shown and sys.stderr is not None, time.monotonic(), ""

    def show(self, done: float) -> None:
        seconds = time.monotonic() - self._began
        line = f"shopsim: {int(100 * done)}% after {int(seconds)} s"
        if self._is_shown and seconds >= QUIET_SECONDS and line != self._line:
            self._line = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def __exit__(self, *_: object) -> None:
        if self._line:
            print(f"\r{' ' * len(self._line)}\r", end="", file=sys.stderr, flush=True)
