"""What happens on the calling thread while the library works."""
import sys
import threading
import time
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

News = TypeVar("News")
Outcome = TypeVar("Outcome")

# A run that is over sooner would only make the line flicker.
_QUIET_SECONDS = 0.2


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, where raise_on_interrupt was asked for. `result` is what the call would have returned."""

    def __init__(self, result: object) -> None:
        super().__init__("the result so far is this exception's attribute 'result'")
        self.result = result


class Watch(Generic[News]):
    """Passes on the library's news, keeps a line of progress on standard error, and tells the library when to stop."""

    def __init__(self, describe: Callable[[News], str], callback: Callable[[News], object] | None,
                 progress: bool | None, stop: threading.Event | None) -> None:
        if callback is not None and not callable(callback):
            raise TypeError(f"a callback must be a function, not {type(callback).__name__}")
        self._describe = describe
        self._callback = callback
        self._stop = stop
        is_terminal = getattr(sys.stderr, "isatty", lambda: False)
        self._shows = is_terminal() if progress is None else progress
        self._begun = time.monotonic()
        self._width = 0

    def __enter__(self) -> "Watch[News]":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)

    def poll(self, news: Sequence[News]) -> bool:
        """Whether to stop."""
        if self._callback is not None:
            for one in news:
                self._callback(one)
        if news and self._shows and time.monotonic() - self._begun >= _QUIET_SECONDS:
            line = self._describe(news[-1])[:79]
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = max(self._width, len(line))
        return self._stop is not None and self._stop.is_set()


def ending(outcome: Outcome, was_interrupted: bool, raise_on_interrupt: bool) -> Outcome:
    if was_interrupted and raise_on_interrupt:
        raise Interrupted(outcome)
    return outcome
