"""Standard error: warnings, and how far a command is once it proves slow."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Self

from mixbounds.render.marks import printable

QUIET_SECONDS = 2.0
_TICK = 0.25
_LONGEST_SILENCE = 30
_ERASE = "\r\x1b[K"


class Meter:
    """One line that a terminal redraws. Elsewhere, a new line each time the wait has doubled."""

    def __init__(self) -> None:
        self._label, self._percent = "", 0
        self._paused = self._drawn = False
        self._printing = threading.Lock()

    def begin(self, label: str = "") -> Self:
        """Start on more work, perhaps under a new label. The work reports by calling the meter."""
        self._label, self._percent, self._paused = label or self._label, 0, False
        return self

    def __call__(self, done: int, total: int) -> None:
        self._percent = max(self._percent, 100 * done // max(total, 1))

    def pause(self) -> None:
        """Leave the terminal to other output, until `begin` is called again."""
        with self._printing:
            if self._drawn:
                print(_ERASE, end="", file=sys.stderr, flush=True)
            self._paused, self._drawn = True, False

    @contextmanager
    def shown(self) -> Iterator[None]:
        """Outside this, the meter prints nothing."""
        ended = threading.Event()
        thread = threading.Thread(target=self._run, args=(ended,), daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
            self.pause()

    def _run(self, ended: threading.Event) -> None:
        start, due = monotonic(), QUIET_SECONDS
        while not ended.wait(_TICK):
            elapsed = monotonic() - start
            with self._printing:
                if elapsed < due or self._paused:
                    continue
                share = f"{self._percent}% of the work" if self._percent else "working"
                line = f"{self._label}: {share}, {elapsed:.0f} s"
                if sys.stderr.isatty():
                    print(_ERASE + line, end="", file=sys.stderr, flush=True)
                    self._drawn = True
                else:
                    print(line, file=sys.stderr, flush=True)
                    due = min(2 * elapsed, elapsed + _LONGEST_SILENCE)


meter = Meter()


def tell(message: str) -> None:
    meter.pause()
    print(printable(message), file=sys.stderr)


def warn(message: str) -> None:
    tell(f"warning: {message}")
