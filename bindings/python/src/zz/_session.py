"""An engine's handle, with its callbacks and Ctrl-C."""

import ctypes
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._native import BarCallback, Handle, ProgressCallback, ZZError, check, lib
from ._result import Bar, Barcode

OnProgress = Callable[[str, int, int], object]


class Listener:
    """No exception may pass through C, so one is held, cancels the work, and is raised afterwards."""

    def __init__(self, on_bar: Callable[[Bar], object] | None, on_progress: OnProgress | None) -> None:
        self.on_bar, self.on_progress = on_bar, on_progress
        self.raised: BaseException | None = None

    def attempt(self, function: Callable[[], object]) -> bool:
        """Whether the work must stop."""
        try:
            return self.raised is not None or bool(function())
        except BaseException as error:  # noqa: BLE001 (raised again after the call)
            self.raised = error
            return True

    def bar(self, _user: int, result: int) -> None:
        on_bar = self.on_bar
        if on_bar is not None:
            self.attempt(lambda: on_bar(Barcode(Handle.make(lib.zz_result_free, lib.zz_result_clone, result))[0]))

    def progress(self, _user: int, stage: int, done: int, total: int) -> bool:
        return self.attempt(lambda: self.on_progress and self.on_progress(("steps", "finish")[stage], done, total))

    @contextmanager
    def holding_interrupts(self) -> Iterator[None]:
        """Ctrl-C may strike on entry to a callback, where ctypes would drop its exception."""
        handler = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or not callable(handler):
            yield
            return
        signal.signal(signal.SIGINT, lambda number, frame: self.attempt(lambda: handler(number, frame)))
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, handler)


class Session:
    def __init__(self, options: Handle, listener: Listener, keep_bars: bool) -> None:
        self.handle: Handle | None = Handle.make(lib.zz_free, lib.zz_new, options)
        self.listener, self.busy = listener, threading.Lock()
        self.bar, self.progress = BarCallback(listener.bar), ProgressCallback(listener.progress)
        if listener.on_bar is not None:
            check(lib.zz_on_bar(self.handle, self.bar, None, keep_bars))

    def call(self, function: Any, *arguments: Any, quick: bool = False) -> None:
        """Calls a function of the engine. A quick one is not worth making interruptible."""
        handle, listener = self.handle, self.listener
        if handle is None:
            raise ZZError("the engine has been closed", "finished")
        if not self.busy.acquire(blocking=False):
            raise ZZError("the engine is in another call", "busy")
        try:
            pointers = [item.ctypes.data if isinstance(item, np.ndarray) else item for item in arguments]
            if quick and listener.on_bar is None and listener.on_progress is None:
                return check(function(handle, *pointers))
            with listener.holding_interrupts():
                lib.zz_on_progress(handle, self.progress, None)
                try:
                    check(function(handle, *pointers))
                finally:
                    lib.zz_on_progress(handle, None, None)
        finally:
            raised, listener.raised = listener.raised, None
            self.busy.release()
            if raised is not None:
                raise raised from None

    def value(self, kind: Any, function: Any, *arguments: Any) -> Any:
        out = kind()
        self.call(function, *arguments, ctypes.byref(out))
        return out.value

    def barcode(self, function: Any) -> Barcode:
        result = Handle(lib.zz_result_free)
        self.call(function, result.out)
        return Barcode(result)
