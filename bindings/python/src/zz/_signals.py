"""Python runs signal handlers inside our callbacks, where ctypes would drop what they raise.

The process's own handlers are never changed: other libraries, such as polars and faulthandler, install
theirs without telling Python.
"""

import ctypes
import importlib
import itertools
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Hold = Callable[[BaseException], None]

# The public functions make an enum of each handler, which for all signals takes longer than a step.
_raw: Any = importlib.import_module("_signal")
_SIGNALS = [int(number) for number in signal.valid_signals()]
_Answer = ctypes.CFUNCTYPE(ctypes.c_int32)


def interruption_check(raised: list[BaseException]) -> Any:
    """A progress callback that only lets handlers run. If one raises, it notes that and cancels.

    A function could be struck before its `try`. A generator is resumed inside it.
    """

    def answers() -> Iterator[bool]:
        try:
            for _ in itertools.repeat(None):
                yield False
        except GeneratorExit:
            return
        except BaseException as error:  # noqa: BLE001 (raised again after the call)
            # Unlike a call, this gives no second signal a turn.
            raised[:0] = [error]
        yield True

    started = answers()
    next(started)
    return _Answer(started.__next__)


if sys.platform == "win32":
    _system = ctypes.CDLL("ucrtbase")
    _system.signal.restype, _system.signal.argtypes = ctypes.c_void_p, [ctypes.c_int, ctypes.c_void_p]

    def _set_for_python(number: int, handler: Any) -> None:
        installed = _system.signal(number, int(signal.SIG_IGN))
        try:
            _raw.signal(number, handler)
        finally:
            _system.signal(number, installed)

else:
    _system = ctypes.CDLL(None)

    def _set_for_python(number: int, handler: Any) -> None:
        """Changes what Python calls. Python would also install its own C handler, with its own flags."""
        # It has room for a `struct sigaction` on any system.
        installed = (ctypes.c_uint64 * 64)()
        _system.sigaction(number, None, installed)
        try:
            _raw.signal(number, handler)
        finally:
            _system.sigaction(number, installed, None)


@contextmanager
def holding_exceptions(hold: Hold) -> Iterator[None]:
    """For the user's callbacks, which must not be cut short. Every handler runs, but what it raises goes to `hold`."""
    replaced: list[tuple[int, Any, Any]] = []
    is_holding = True

    def wrapped(handler: Callable[..., object]) -> Callable[..., None]:
        def run(*arguments: object) -> None:
            try:
                handler(*arguments)
            except BaseException as error:
                if not is_holding:
                    raise
                hold(error)

        return run

    try:
        if threading.current_thread() is threading.main_thread():
            for number, handler in zip(_SIGNALS, map(_raw.getsignal, _SIGNALS), strict=True):
                if callable(handler):
                    replaced.append((number, handler, wrapper := wrapped(handler)))
                    _set_for_python(number, wrapper)
        yield
    finally:
        # A handler that is back may raise at once. Those that are then left act as they did before.
        is_holding = False
        for number, handler, wrapper in replaced:
            if _raw.getsignal(number) is wrapper:
                _set_for_python(number, handler)
